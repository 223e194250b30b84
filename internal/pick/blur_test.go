package pick

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// blurBytes reports whether the blur ran in fixed point.
func blurBytes(t *testing.T, sigma float64, dst, src grid.Grid) (fixed bool) {
	t.Helper()
	spec := Gaussian([]float64{sigma}, Fastest).Spec()
	plan := spec.Plan
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		out := plan(in)
		fixed = out.Form == simd.Uint8
		return out
	}
	conformance.Must(t, sweep.New(spec).Apply(t.Context(), dst, src, nil))
	return fixed
}

func noisyBytes(channels int, shape ...int) reference.Array {
	a, r := reference.New(channels, shape...), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = float64(r.IntN(256))
	}
	return a
}

func TestABlurLeavesFixedPointWhereItsRoundingAddsUp(t *testing.T) {
	for _, c := range []struct {
		shape []int
		sigma float64
		fixed bool
	}{{[]int{40, 70}, 2.2, true}, {[]int{9, 9, 9, 40}, 2.5, true}, {[]int{9, 9, 9, 40}, 4, false}} {
		a := noisyBytes(1, c.shape...)
		out, what := make([]uint8, len(a.Data)), fmt.Sprint("σ ", c.sigma, " on ", c.shape)
		fixed := blurBytes(t, c.sigma, reference.View(a, out), reference.View(a, reference.Samples[uint8](a)))
		if want := c.fixed && simd.Current() != simd.Go; fixed != want {
			t.Errorf("%s: in fixed point %v, want %v", what, fixed, want)
		}
		conformance.Near(t, what, reference.With(a, out).Data, a.Gaussian(c.sigma).Data, 1.499)
	}
}

// Half of the source's colours lie above their alpha.
func TestABlurInFixedPointLimitsColourToAlpha(t *testing.T) {
	a, bounds := noisyBytes(4, 40, 70), image.Rect(0, 0, 70, 40)
	src, dst := image.NewRGBA(bounds), image.NewRGBA(bounds)
	copy(src.Pix, reference.Samples[uint8](a))
	for _, sigma := range []float64{1, 2.5} {
		if fixed := blurBytes(t, sigma, grid.FromImage(dst), grid.FromImage(src)); !fixed && simd.Current() != simd.Go {
			t.Errorf("σ %v is not in fixed point", sigma)
		}
		want := a.Gaussian(sigma).Data
		for i, value := range dst.Pix {
			if value > dst.Pix[i|3] {
				t.Fatalf("σ %v: sample %d is %d, above its alpha of %d", sigma, i, value, dst.Pix[i|3])
			}
			want[i] = min(want[i], want[i|3])
		}
		conformance.Near(t, fmt.Sprint("σ ", sigma), reference.With(a, dst.Pix).Data, want, 1.499)
	}
}
