package sweep_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/pick"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestVolumesOfBytesInBlocksOfFixedPoint(t *testing.T) {
	if simd.Current() == simd.Go {
		t.Skip("fixed point needs vector code")
	}
	r := rand.New(rand.NewPCG(1, 2))
	a := reference.New(1, 50, 60, 300)
	for i := range a.Data {
		a.Data[i] = float64(150*(i/7000%2) + 40*(i%300/110) + r.IntN(25))
	}
	src := reference.View(a, reference.Samples[uint8](a))
	for sigma, border := range map[float64]grid.Border{
		1: grid.Clamp, 1.2: grid.Constant, 1.5: grid.Wrap, 2.5: grid.Reflect, 7: grid.Wrap, 7.5: grid.Constant,
	} {
		a.Border, a.Fill = border, 90
		spec := pick.Gaussian([]float64{sigma}, pick.Fastest).Spec()
		plan, fixed := spec.Plan, false
		spec.Plan = func(in sweep.Signal) sweep.Signal {
			out := plan(in)
			fixed = out.ReadsFixedPoint()
			return out
		}
		whole, inBlocks := make([]uint8, len(a.Data)), make([]uint8, len(a.Data))
		conformance.Must(t, sweep.New(spec).Apply(t.Context(), reference.View(a, whole), src, a.Options()))
		restore := sweep.UseBlocksOf(150_000)
		conformance.Must(t, sweep.New(spec).Apply(t.Context(), reference.View(a, inBlocks), src, a.Options()))
		restore()

		what := fmt.Sprint("σ ", sigma, ", ", a.Border)
		if !fixed || !slices.Equal(whole, inBlocks) {
			t.Errorf("%s: in fixed point %v, equal in blocks %v", what, fixed, slices.Equal(whole, inBlocks))
		}
		if !testing.Short() {
			conformance.Near(t, what, reference.With(a, whole).Data, a.Gaussian(sigma).Data, 1.499)
		}

		// A region of columns has its halo along X in scratch too.
		low, high := []int{0, 0, 3}, []int{50, 60, 120}
		part, err := reference.View(a, inBlocks).Sub(low, high)
		conformance.Must(t, err)
		conformance.Must(t, sweep.New(spec).Apply(t.Context(), part, src, a.Options()))
		if !slices.Equal(whole, inBlocks) {
			t.Errorf("%s: a region differs from the whole", what)
		}
	}
}
