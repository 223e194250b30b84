package pick

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func made[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func floats(shape ...int) sweep.Source {
	return sweep.Source{
		Meaning: raster.Meaning{Channels: 1}, Format: simd.Float32, Dims: len(shape), Size: raster.Pad(shape, 1), Step: raster.Pad(nil, 1),
	}
}

func random(shape ...int) *kernel.Kernel {
	r := rand.New(rand.NewPCG(1, 2))
	return made(kernel.FromFunc(func([]int) float64 { return r.Float64() }, shape...))
}

// forColours is k for an array whose last axis has the colours.
func forColours(k *kernel.Kernel) *kernel.Kernel {
	return made(kernel.New(k.Weights(), append(k.Shape(), 1)...))
}

func TestEveryEngineIsPickedAndExact(t *testing.T) {
	defer simd.Use(simd.Go)() // the level that every machine has
	gabor := made(kernel.Gabor(kernel.Wave{Sigma: 2, Wavelength: 5, Angle: 0.5}, 11))
	for _, c := range []struct {
		want  string
		k     *kernel.Kernel
		shape []int
	}{
		{"fir direct 3×3", random(3, 3), []int{60, 70}},
		{"fir separable 5×5×5", made(kernel.Sinc(0.25, 5, 5, 5)), []int{12, 20, 30}},
		{"fir separable 11×11 of rank 2", gabor, []int{60, 70}},
		{"fir separable 11×11×1 of rank 2", forColours(gabor), []int{60, 70, 3}},
		{"fir separable 11×11 of rank 2", made(kernel.Edge(2, 0.5, 11)), []int{60, 70}},
		{"reshuffle single output 11×11", made(kernel.Disk(5)), []int{60, 70}},
		{"reshuffle single output 11×11×1", forColours(made(kernel.Disk(5))), []int{60, 70, 3}},
		{"fft 21×21", random(21, 21), []int{60, 70}},
		{"fft 21×21×1", forColours(random(21, 21)), []int{40, 40, 3}},
		{"fft 301", random(301), []int{5000}},
		// Folded to the grid, little is left of the kernel.
		{"fir direct 3×5", random(63, 63), []int{1, 2}},
	} {
		w := made(sweep.Summands(c.k))
		got := NewPlanner(w).Pick(floats(c.shape...), false).Name
		if got != c.want {
			t.Errorf("picked %s on %v, want %s", got, c.shape, c.want)
		}
		a, r := reference.New(1, c.shape...), rand.New(rand.NewPCG(3, 4))
		for i := range a.Data {
			a.Data[i] = float64(r.Float32())
		}
		a.Data[len(a.Data)/2+len(a.Data)/100] = math.NaN()
		s := conformance.Correlating(sweep.New(Correlation(w)), c.k)
		conformance.Near(t, c.want, made(a.Through(s.Filter)).Data, s.Exact(a).Data, s.Tolerance)
	}
}

func TestThePickFollowsTheGrid(t *testing.T) {
	p := NewPlanner(made(sweep.Summands(random(19, 19))))
	for want, src := range map[string]sweep.Source{"fft": floats(2000, 2000), "fir direct": floats(4, 4)} {
		got := p.Pick(src, false)
		if !strings.HasPrefix(got.Name, want) {
			t.Errorf("picked %s on %v, want %s", got.Name, src.Size, want)
		}
		if p.Pick(src, false) != got {
			t.Errorf("%s was planned again", want)
		}
	}
}

// Terms that cancel in a kernel's holes are safe only where rounding hides what they leave.
func TestHolesRuleOutTermsExceptForBytes(t *testing.T) {
	zeroOnTheDiagonal := func(at []int) float64 { return float64(at[0]-at[1]) * math.Exp(-float64(at[0]*at[0]+at[1]*at[1])/30) }
	w := made(sweep.Summands(made(kernel.FromFunc(zeroOnTheDiagonal, 11, 11))))
	for _, bytes := range []bool{false, true} {
		_, ok := separable.Factored(w, separable.Factoring{Layout: geom.Natural, ToBeat: math.Inf(1), Bytes: bytes})
		if ok != bytes {
			t.Errorf("for bytes %v, factored is %v", bytes, ok)
		}
	}
}

// Whatever it costs, a factored plan must keep the promises.
func TestFactoredPlansKeepFaultsLocal(t *testing.T) {
	sums := 0
	conformance.Local(t, func(_ *rapid.T, k *kernel.Kernel) grid.Filter {
		w := made(sweep.Summands(k))
		spec, ok := separable.Factored(w, separable.Factoring{Layout: geom.Natural, ToBeat: math.Inf(1)})
		if !ok {
			spec = separable.DirectSpec(w)
		}
		if strings.Contains(spec.Name, "of rank") {
			sums++
		}
		return compose.Linear(spec)
	})
	if sums == 0 {
		t.Error("no kernel was run as a sum of products")
	}
}
