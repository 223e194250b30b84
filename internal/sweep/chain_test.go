package sweep_test

import (
	"fmt"
	"image"
	"image/color"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// These tests see in which formats the passes of real chains run.

func made[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func watchedChain(parts ...grid.Filter) (grid.Filter, map[sweep.Formats]bool) {
	return sweep.Watched(made(sweep.SpecOf(made(imfilter.Chain(parts...)))))
}

func blurs(sigmas ...float64) (parts []grid.Filter) {
	for _, sigma := range sigmas {
		parts = append(parts, made(imfilter.Gaussian(sigma)))
	}
	return parts
}

// blurredInTurn has the border rule before each blur.
func blurredInTurn(a reference.Array, sigmas []float64) reference.Array {
	for _, sigma := range sigmas {
		a.Data = a.Gaussian(sigma).Data
	}
	return a
}

func needVectors(t *testing.T) {
	t.Helper()
	if simd.Current() == simd.Go {
		t.Skip("fixed point needs vector code")
	}
}

func ranInFixedPoint(ran map[sweep.Formats]bool) bool {
	return ran[sweep.Formats{In: simd.Uint8, Out: simd.Fixed16}] && ran[sweep.Formats{In: simd.Fixed16, Out: simd.Uint8}]
}

func ranInFloats(ran map[sweep.Formats]bool) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(ran)), func(f sweep.Formats) bool { return f.In.Floating() || f.Out.Floating() })
}

func TestAChainOfRanksKeepsTheStoredType(t *testing.T) {
	ranksIn[uint8](t, simd.Uint8)
	ranksIn[uint16](t, simd.Uint16)
	ranksIn[int16](t, simd.Int16)
	ranksIn[float64](t, simd.Float64)
}

func ranksIn[T grid.Number](t *testing.T, format simd.Format) {
	r, square, disk := rand.New(rand.NewPCG(1, 2)), made(kernel.Box(3, 3)), made(kernel.Disk(2))
	a := reference.New(2, 20, 70)
	low, high, _ := reference.Limits[T]()
	for i := range a.Data {
		a.Data[i] = low + (high-low)*r.Float64()
	}
	a = reference.With(a, reference.Samples[T](a))
	a.Fill = a.Data[0]
	for a.Border = range grid.Ignore + 1 {
		f, ran := watchedChain(made(imfilter.Percentile(square, 100)), made(imfilter.Opening(disk)), made(imfilter.Erode(square)))
		want := a.Dilate(square, reference.Flat).Erode(disk, reference.Flat).Dilate(disk, reference.Flat).Erode(square, reference.Flat)
		what := fmt.Sprintf("%T under %v", T(0), a.Border)
		conformance.Near(t, what, conformance.Filtered[T, T](t, f, a), want.Data, 0)
		if len(ran) != 1 || !ran[sweep.Formats{In: format, Out: format}] {
			t.Errorf("%s ran in %v", what, ran)
		}
	}
}

// chainSigmas have direct and decimating blurs in each place.
var chainSigmas = [][]float64{{1, 1}, {0.5, 2}, {2.3, 0.7}, {3, 6}, {9, 2.5}, {1, 1.5, 0.8}, {0.6, 3, 0.6}}

// withinALevel checks a chain of blurs on bytes, and that it runs in fixed point alone.
func withinALevel(t *testing.T, what string, a reference.Array, sigmas []float64) {
	t.Helper()
	what = fmt.Sprint(what, ", σ ", sigmas, ", ", a.Border)
	want := reference.With(a, reference.Samples[uint8](blurredInTurn(a, sigmas)))
	for _, level := range simd.Levels() {
		restore := simd.Use(level)
		f, ran := watchedChain(blurs(sigmas...)...)
		got := conformance.Filtered[uint8, uint8](t, f, a)
		restore()
		conformance.Near(t, what, got, want.Data, 1)
		if level != simd.Go && (!ranInFixedPoint(ran) || ranInFloats(ran)) {
			t.Errorf("%s, %v: it ran in %v", what, level, ran)
		}
	}
}

func TestAChainOfBlursInFixedPointOnSquares(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, sigmas := range chainSigmas {
		for _, side := range []int{1, 2, 5, 13, 45} { // the last makes steps
			a := reference.New(1, 70, 90)
			a.Border, a.Fill = grid.Border(r.IntN(5)), conformance.Pick(r, 0., 90, 255)
			reference.Each(a.Shape, func(index int, at []int) { a.Data[index] = float64(255 * ((at[0]/side + at[1]/side) % 2)) })
			withinALevel(t, fmt.Sprint("squares of ", side), a, sigmas)
		}
	}
}

func TestAChainOfBlursInFixedPointOnPhotographs(t *testing.T) {
	for i, a := range conformance.Photos(t) {
		for j, v := range a.Data {
			a.Data[j] = math.Round(255 * v)
		}
		withinALevel(t, reference.Photographs[i], a, chainSigmas[[]int{0, 3, 6, 2}[i]])
	}
}

func TestChainsThatWouldStrayUseFloats(t *testing.T) {
	needVectors(t)
	a := reference.New(1, 40, 70)
	recursive := made(iir.Gaussian(iir.Deriche2, 2))
	for name, parts := range map[string][]grid.Filter{
		"eight blurs":       blurs(1, 1, 1, 1, 1, 1, 1, 1),
		"three wide blurs":  blurs(2, 4, 9),
		"a recursion first": slices.Insert(blurs(1, 1), 0, grid.Filter(recursive)),
		"a recursion last":  append(blurs(1), recursive),
	} {
		f, ran := watchedChain(parts...)
		conformance.Filtered[uint8, uint8](t, f, a)
		for formats := range ran {
			if !formats.Out.Floating() {
				t.Errorf("%s: a pass ran in %v", name, formats)
			}
		}
		if len(ran) == 0 {
			t.Errorf("%s: no pass ran", name)
		}
	}
}

// The picture has two areas on each axis. Its only green is hidden, in one of them.
func TestAChainOfBlursOnStraightAlpha(t *testing.T) {
	needVectors(t)
	bounds, r := image.Rect(0, 0, 1100, 200), rand.New(rand.NewPCG(1, 2))
	for i, sigmas := range [][]float64{{1, 1.5}, {3, 1}, {1, 0.7, 1}} {
		src := image.NewNRGBA(bounds)
		for p := 0; p < len(src.Pix); p += 4 {
			copy(src.Pix[p:], []byte{byte(r.Uint32()), 0, byte(255 * (p / 28 % 2)), 255})
		}
		holed := i > 0
		for x := 980; holed && x < 996; x++ {
			src.SetNRGBA(x, 100, color.NRGBA{G: 255})
		}
		f, ran := watchedChain(blurs(sigmas...)...)
		whole := image.NewNRGBA(bounds)
		conformance.Must(t, imfilter.Draw(whole, src, f, &grid.Options{Workers: 1}))
		if !ranInFixedPoint(ran) || ranInFloats(ran) != holed {
			t.Errorf("σ %v, with a hole %v: it ran in %v", sigmas, holed, ran)
		}
		if !testing.Short() {
			a := reference.With(reference.New(4, bounds.Dy(), bounds.Dx()), src.Pix)
			a.White = 255
			want := blurredInTurn(conformance.Premultiplied(a), sigmas).Data
			for p := range want { // alpha is each pixel's last
				if p%4 != 3 {
					want[p] *= 255 / want[p|3]
				}
				want[p] = math.Round(want[p])
			}
			conformance.Near(t, fmt.Sprint("σ ", sigmas), reference.With(a, whole.Pix).Data, want, 1)
		}
		for j, part := range []image.Rectangle{bounds, image.Rect(901, 23, 1100, 90), image.Rect(300, 131, 407, 190), image.Rect(990, 100, 1060, 170)} {
			got := &image.NRGBA{Pix: slices.Clone(whole.Pix), Stride: whole.Stride, Rect: bounds}
			region := conformance.SubImage(got, part)
			conformance.Paint(r, conformance.SubImage(region, image.Rect(0, 0, 1100, 140)))
			conformance.Must(t, imfilter.Draw(region, src, f, &grid.Options{Workers: 4 - j}))
			if !slices.Equal(got.Pix, whole.Pix) {
				t.Errorf("σ %v: %v differs from the whole", sigmas, part)
			}
		}
	}
}

func TestARegionOfAFixedPointChainHasTheBitsOfTheWhole(t *testing.T) {
	needVectors(t)
	r := rand.New(rand.NewPCG(1, 2))
	a := reference.New(3, 300, 400)
	src := make([]uint8, len(a.Data))
	for i := range src {
		src[i] = uint8(r.Uint32())
	}
	for _, sigmas := range chainSigmas {
		f, ran := watchedChain(blurs(sigmas...)...)
		opts, whole := &grid.Options{Border: grid.Border(r.IntN(5)), Fill: 90, Workers: 1}, make([]uint8, len(src))
		conformance.Must(t, f.Apply(t.Context(), reference.View(a, whole), reference.View(a, src), opts))
		for _, opts.Workers = range []int{1, 2, 7} {
			low, high := []int{r.IntN(50), r.IntN(50)}, []int{300 - r.IntN(50), 400 - r.IntN(50)}
			got := slices.Clone(whole)
			region := made(reference.View(a, got).Sub(low, high))
			conformance.Must(t, grid.Copy(region, made(reference.View(a, src).Sub(low, high))))
			restore := sweep.UseBlocksOf(conformance.Pick(r, 6e4, 1e7))
			err := f.Apply(t.Context(), region, reference.View(a, src), opts)
			restore()
			if err != nil || !slices.Equal(got, whole) || !ranInFixedPoint(ran) {
				t.Errorf("σ %v, %+v, from %v to %v: error %v, the same bits %v, ran in %v", sigmas, *opts, low, high, err, slices.Equal(got, whole), ran)
			}
		}
	}
}
