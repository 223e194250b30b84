package multirate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/internal/conformance"
	"github.com/imfilter/imfilter/internal/reference"
	"github.com/imfilter/imfilter/multirate"
)

func TestGaussian(t *testing.T) {
	conformance.Gaussian(t, multirate.Gaussian, conformance.FrontDoor)
}

// The worst data for an output is 1 wherever its weight is too large, so its error is half
// the distance between its weights and the exact ones. Impulses at every phase of the
// coarse lattice, each in a channel of its own, reveal those weights.
func TestWorstCaseOfEveryDesign(t *testing.T) {
	for _, axes := range []int{1, 2, 3, 8} {
		for sigma := 1.0; sigma < 600; sigma *= 1.004 + min(sigma, 100)/200 {
			if testing.Short() && sigma > 6 {
				break
			}
			f, err := multirate.Gaussian(sigma)
			conformance.Must(t, err)
			// Every factor divides 192, and none is above σ.
			phases, exact := min(192, 12*int(1+sigma/12)), reference.Bell(sigma)
			for 192%phases != 0 || sigma > 12 && phases%16 != 0 || sigma > 32 && phases%64 != 0 {
				phases += 12
			}
			a := reference.New(phases, append(slices.Repeat([]int{1}, axes-1), len(exact)+phases)...)
			for c := range phases {
				a.Data[(len(exact)/2+c)*phases+c] = 1
			}
			got, err := a.Through(f)
			conformance.Must(t, err)
			distance := make([]float64, phases)
			for c := range phases {
				for i, w := range exact {
					distance[(c+i)%phases] += math.Abs(got.Data[(c+i)*phases+c]-w) / 2
				}
			}
			if worst, lowest := slices.Max(distance), slices.Min(got.Data); worst > 1e-3/float64(axes) || lowest < 0 {
				t.Errorf("σ %v on %d axes: error %.3g on one, lowest weight %v", sigma, axes, worst, lowest)
			}
		}
	}
}
