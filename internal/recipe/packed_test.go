package recipe_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func unpacked(stored reference.Array, scale, offset float64) reference.Array {
	values := stored.Blank()
	for i, sample := range stored.Data {
		values.Data[i] = sample*scale + offset
	}
	return values
}

func TestUnpackedAcceptsExactlyWhatIsRight(t *testing.T) {
	stored := noisy(5, 7, 9)
	all := append(everyKind(t),
		recipe.Recipe{Kind: recipe.Percentile, Percent: 50, Values: []float64{1, 0, 1, 1}, Shape: []int{4}, Anchor: []int{1}},
		recipe.Recipe{Kind: recipe.Percentile, Percent: 50, Values: []float64{1, 0, 1}, Shape: []int{3}, Anchor: []int{1}},
		recipe.Recipe{Kind: recipe.Gaussian, Values: []float64{1}, LinearLight: true},
	)
	for _, r := range all {
		for _, packing := range [][2]float64{{1, 0}, {2, 3}, {-2, 3}} {
			scale, offset := packing[0], packing[1]
			gain, err := r.Unpacked(scale, offset)
			ofValues := r
			ofValues.Tolerance *= math.Abs(scale)
			if r.Threshold != nil {
				ofValues.Threshold = new(*r.Threshold * math.Abs(scale))
			}
			want := through(t, unpacked(stored, scale, offset), ofValues)
			got := unpacked(through(t, stored, r), scale, offset*gain)
			if right := floats.EqualApprox(got.Data, want.Data, 1e-3); right != (err == nil) {
				t.Errorf("%+v under %v: right is %v, but the error is %v", r, packing, right, err)
			}
		}
	}
}

// An offset times −0 would be written as "-0".
func TestAGainOfZeroHasNoSign(t *testing.T) {
	r := recipe.WithKernel(recipe.Convolve, conformance.Kernel(t, []float64{-0.1, -0.2, 0.3}, 3))
	if gain := r.Gain(); gain != 0 || math.Signbit(gain) {
		t.Errorf("the gain is %v", gain)
	}
}
