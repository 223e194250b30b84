package multirate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/internal/engine/multirate"
	"github.com/imfilter/imfilter/internal/pick"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// The worst data for an output is 1 wherever its weight is too large, so its error is half
// the distance between its weights and the exact ones. Impulses at every phase of the
// coarse lattice, each in a channel of its own, reveal those weights.
func worstCase(t *testing.T, sigma, tolerance float64, down bool) (worst, lowest float64) {
	// Every factor divides 192, and none is above σ.
	phases, exact := min(192, 12*int(1+sigma/12)), reference.Bell(sigma)
	for 192%phases != 0 || sigma > 12 && phases%16 != 0 || sigma > 32 && phases%64 != 0 {
		phases += 12
	}
	// Enough channels keep a column from being taken for a row.
	a, sigmas := reference.New(max(phases, 48), len(exact)+phases), []float64{sigma}
	if down {
		a.Shape, sigmas = append(a.Shape, 1), []float64{sigma, 0}
	}
	for c := range phases {
		a.Data[(len(exact)/2+c)*a.Channels+c] = 1
	}
	got, err := a.Through(sweep.New(multirate.Blur(sigmas, tolerance)))
	conformance.Must(t, err)
	distance := make([]float64, phases)
	for c := range phases {
		for i, w := range exact {
			distance[(c+i)%phases] += math.Abs(got.Data[(c+i)*a.Channels+c]-w) / 2
		}
	}
	return slices.Max(distance), slices.Min(got.Data)
}

// Down the columns a spline runs as a cascade, and across the rows in one step. Each axis gets
// an equal share of the tolerance. Fixed point takes a fifth of a level more from bytes.
func TestWorstCaseOfEveryDesign(t *testing.T) {
	for tolerance, promise := range map[float64]float64{pick.FineTolerance: 1e-3, pick.ByteTolerance: 0.81 / 255} {
		for _, axes := range []float64{1, 2, 3, 8} {
			for sigma := 1.0; sigma < 600 && (sigma < 6 || !testing.Short()); sigma *= 1.004 + min(sigma, 100)/200 {
				for _, down := range []bool{false, true} {
					worst, lowest := worstCase(t, sigma, tolerance/axes, down)
					if worst > promise/axes || lowest < 0 {
						t.Errorf("σ %v on %v axes, down %v: error %.3g on one, lowest weight %v", sigma, axes, down, worst, lowest)
					}
				}
			}
		}
	}
}
