package fft_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func TestNew(t *testing.T) { conformance.Linear(t, fft.New) }

func made[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func noise(shape ...int) reference.Array {
	a, r := reference.New(1, shape...), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = float64(r.Float32())
	}
	return a
}

func dense(shape ...int) *kernel.Kernel {
	return made(made(kernel.New(noise(shape...).Data, shape...)).Normalize())
}

// Each grid has several tiles on each axis. Between other stages, the source is held in part.
func TestARegionHasTheBitsOfTheWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ grid, kernel []int }{
		{[]int{500, 900}, []int{9, 12}}, {[]int{90000}, []int{60}}, {[]int{50, 60, 150}, []int{3, 4, 5}}, {[]int{300, 400, 3}, []int{9, 9, 1}},
	} {
		a, alone := noise(c.grid...), made(fft.New(dense(c.kernel...)))
		shift := made(fir.New(made(kernel.New([]float64{1, 0, 0}, 3))))
		for i, f := range []grid.Filter{alone, made(imfilter.Chain(shift, alone, shift))} {
			for _, border := range []grid.Border{grid.Reflect, grid.Wrap} {
				opts, samples := &grid.Options{Border: border}, reference.Samples[float32](a)
				whole := make([]float32, len(samples))
				conformance.Must(t, f.Apply(t.Context(), reference.View(a, whole), reference.View(a, samples), opts))
				low, high := make([]int, len(c.grid)), slices.Clone(c.grid)
				for axis, length := range c.grid {
					low[axis] = r.IntN(length) * r.IntN(2)
					high[axis] -= r.IntN(length - low[axis])
				}
				want := slices.Clone(samples)
				conformance.Must(t, grid.Copy(made(reference.View(a, want).Sub(low, high)), made(reference.View(a, whole).Sub(low, high))))
				inPlace := reference.View(a, samples)
				conformance.Must(t, f.Apply(t.Context(), made(inPlace.Sub(low, high)), inPlace, opts))
				if !slices.Equal(samples, want) {
					t.Errorf("filter %d on %v, %v: the region from %v to %v differs", i, c.grid, border, low, high)
				}
			}
		}
	}
}

func TestInfinitiesKeepTheirSigns(t *testing.T) {
	k := made(kernel.FromFunc(func(at []int) float64 { return float64(at[1] % 3) }, 7, 7))
	for _, side := range []int{1, 25} { // few are added directly, and many by transforms
		a := noise(70, 100)
		for i, value := range []float64{math.Inf(1), math.Inf(-1), math.NaN()} {
			reference.Each([]int{side, side}, func(_ int, at []int) { a.Data[(20+at[0])*100+10+i*(side+1)+at[1]] = value })
		}
		s := conformance.Correlating(made(fft.New(k)), k)
		conformance.Near(t, fmt.Sprint("squares of ", side), made(a.Through(s.Filter)).Data, s.Exact(a).Data, s.Tolerance)
	}
}

// Stars of every magnitude leave no gap at which to cut.
func TestAStarFieldLeavesTheSkyAlone(t *testing.T) {
	k, a, r := dense(9, 9), noise(120, 120), rand.New(rand.NewPCG(3, 4))
	for range 700 {
		a.Data[r.IntN(len(a.Data)/2)] = float64(float32(math.Pow(1e9, r.Float64())))
	}
	s, sky := conformance.Correlating(made(fft.New(k)), k), 70*120
	conformance.Near(t, "the sky", made(a.Through(s.Filter)).Data[sky:], s.Exact(a).Data[sky:], s.Tolerance)
}

func TestSamplesAndWeightsOfAnySize(t *testing.T) {
	for _, c := range [][2]float64{{1e-36, 1}, {1e37, 1e-3}, {1e-30, 1e30}, {1e30, 1e-30}, {1e-20, 1e-15}} {
		a, weights := noise(50, 60), dense(7, 7).Weights()
		floats.Scale(c[0], a.Data)
		floats.Scale(c[1], weights)
		k := made(kernel.New(weights, 7, 7))
		s := conformance.Correlating(made(fft.New(k)), k)
		conformance.Near(t, fmt.Sprint(c), made(a.Through(s.Filter)).Data, s.Exact(a).Data, s.Tolerance*c[0])
	}
}

func TestSkipMissingLeavesWhatIsOutOfReach(t *testing.T) {
	k, a := made(kernel.Disk(6)), noise(80, 90)
	reference.Each([]int{40, 40}, func(_ int, at []int) { a.Data[(20+at[0])*90+20+at[1]] = math.NaN() })
	weights := k.Weights()
	want := a.Windows(k.Shape(), k.Anchor(), func(window []float64) float64 {
		sum, count := 0.0, 0.0
		for i, value := range window {
			if weights[i] != 0 && !math.IsNaN(value) {
				sum, count = sum+value, count+1
			}
		}
		return sum / count
	})
	got := made(a.Through(made(imfilter.SkipMissing(made(fft.New(k))))))
	// A single valid sample has a weight of 1/113, which magnifies the error as much.
	conformance.Near(t, "the filled hole", got.Data, want.Data, 113*1e-5)
}
