package imfilter_test

import (
	"context"
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/runsum"
)

var nan = math.NaN()

func TestSkipMissing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		shape := conformance.Pick(r, []int{1 + r.IntN(300)}, []int{1 + r.IntN(60), 1 + r.IntN(90)}, []int{9, 12, 20}, []int{9, 12, 20}, []int{250, 280})
		a := reference.New(conformance.Pick(r, 1, 3), shape...)
		mark := conformance.Pick(r, -9999, -3.4e38, nan)
		a.Border, a.Fill = grid.Border(r.IntN(6)), conformance.Pick(r, 0.5, -9999)
		values, weights, holes := a.Blank(), a.Blank(), drawMask(r, a.Channels, shape)
		for i := range a.Data {
			a.Data[i] = conformance.Pick(r, mark, nan)
			if holes.Data[i] < 100 {
				a.Data[i] = float64(r.Float32())
				values.Data[i], weights.Data[i] = a.Data[i], 1
			}
		}
		values.Fill, weights.Fill = 0, 0
		if a.Border == grid.Constant && a.Fill > 0 {
			values.Fill, weights.Fill = a.Fill, 1
		}
		part := drawPart(t, r, len(shape))
		if part.Kind != conformance.Average {
			return
		}
		f := made(imfilter.SkipMissing(part.Filter, mark, -9999))
		t.Logf("%v on %v × %d, %v, fill %v", f, shape, a.Channels, a.Border, a.Fill)
		got, err := a.Through(f)
		conformance.Must(t, err)
		sums, stored := part.Exact(values), reference.With(a, reference.Samples[float32](a))
		for i, weight := range part.Exact(weights).Data {
			switch {
			case weight == 0:
				conformance.Near(t, "out of reach", got.Data[i:i+1], stored.Data[i:i+1], 0)
			case weight > 2*part.Tolerance:
				conformance.Near(t, fmt.Sprint("sample ", i), got.Data[i:i+1], []float64{sums.Data[i] / weight}, 2*part.Tolerance/weight)
			case got.Data[i] != stored.Data[i] && got.Data[i] == got.Data[i]:
				conformance.Near(t, "barely in reach", got.Data[i:i+1], []float64{0.5}, 0.5+1e-5)
			}
		}
	})
}

func TestSkipMissingWithoutHolesConforms(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, _ int, _ bool) conformance.Subject {
		sigma := 5 * conformance.Random(t).Float64()
		return conformance.Subject{
			Filter: made(imfilter.SkipMissing(made(imfilter.Gaussian(sigma)))), Tolerance: 1e-3, Kind: conformance.Average, Spread: conformance.WithinReach,
			Exact: func(a reference.Array) reference.Array { return a.Gaussian(sigma) },
		}
	})
}

func filtered[T grid.Number](t *testing.T, f grid.Filter, data ...T) []float64 {
	t.Helper()
	g := made(grid.Of(data, len(data)))
	conformance.Must(t, f.Apply(context.Background(), g, g, nil))
	return reference.With(reference.New(1, len(data)), data).Data
}

func TestKnownValuesWithoutSomeSamples(t *testing.T) {
	blur := made(imfilter.Gaussian(1))
	conformance.Near(t, "a hole", filtered(t, made(imfilter.SkipMissing(blur)), 1, 2, nan, 4, 5), []float64{1.27, 1.76, 3, 4.24, 4.73}, 0.01)
	conformance.Near(t, "Ignore", conformance.Row(t, blur, grid.Ignore, 0, 0, 90), []float64{6.99, 24.67, 51.67}, 0.01)
	conformance.Near(t, "as imaging", conformance.Row(t, made(imfilter.Gaussian(5)), grid.Ignore, 0, 0, 255), []float64{81, 84, 88}, 0.6)
	conformance.Near(t, "σ far above the size", conformance.Row(t, made(imfilter.Gaussian(300)), grid.Ignore, 0, 0, 90), []float64{30, 30, 30}, 0.09)
}

func TestValuesAreComparedInTheSourcesType(t *testing.T) {
	mean := made(imfilter.Correlate(conformance.Kernel(t, []float64{0.25, 0.5, 0.25}, 3)))
	skipping := func(values ...float64) grid.Filter { return made(imfilter.SkipMissing(mean, values...)) }
	conformance.Near(t, "float32", filtered[float32](t, skipping(-9999.9), 4, -9999.9, 8), []float64{4, 6, 8}, 0)
	conformance.Near(t, "int16", filtered[int16](t, skipping(-32768), 4, -32768, 8), []float64{4, 6, 8}, 0)
	conformance.Near(t, "no byte", filtered[uint8](t, skipping(256, -1, 1e-60, 4.00000001), 4, 0, 8), []float64{3, 3, 6}, 0)
	conformance.Near(t, "a near miss", filtered(t, skipping(4+1e-12), 4, 4+1e-12, 8), []float64{4, 6, 8}, 0)
	conformance.Near(t, "beyond float32", filtered(t, skipping(1e300), 4, 1e300, 1e300, 1e300), []float64{4, 4, 1e300, 1e300}, 0)
}

func TestHolesOutOfReachStayUnderEveryAverage(t *testing.T) {
	blur, mask := made(imfilter.Gaussian(3)), made(grid.Of(slices.Repeat([]uint8{255}, 300), 300))
	skipping := func(f grid.Filter) grid.Filter { return made(imfilter.SkipMissing(f, 0.123456789, -9999)) }
	for _, f := range []grid.Filter{
		skipping(blur), skipping(made(fir.Gaussian(3))), skipping(made(iir.Gaussian(iir.Deriche2, 3))), skipping(made(runsum.Gaussian(3, 3))),
		skipping(made(runsum.Box(9))), skipping(made(imfilter.Chain(blur, blur))), skipping(made(imfilter.InLinearLight(blur))),
		skipping(made(imfilter.Masked(blur, mask))), made(imfilter.InLinearLight(skipping(blur))), made(imfilter.Masked(skipping(blur), mask)),
		made(imfilter.Chain(skipping(blur), skipping(blur))), skipping(made(imfilter.Chain(made(imfilter.InLinearLight(blur)), blur))),
	} {
		for _, mark := range []float64{0.123456789, -9999, nan} {
			data := slices.Concat(slices.Repeat([]float64{0.75}, 50), slices.Repeat([]float64{mark}, 250))
			data[20] = mark
			got := filtered(t, f, data...)
			conformance.Near(t, fmt.Sprint(f, " near the data"), got[:52], slices.Repeat([]float64{0.75}, 52), 1e-5)
			conformance.Near(t, fmt.Sprint(f, " far from it"), got[200:], slices.Repeat([]float64{mark}, 100), 0)
		}
	}
}

// Transparent black is both missing and hidden, and must not brighten or darken what shows.
func TestSkipMissingWeighsColourByAlpha(t *testing.T) {
	img := &image.RGBA{Pix: []byte{100, 50, 0, 255, 0, 0, 0, 0}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}
	conformance.Must(t, imfilter.Draw(img, img, made(imfilter.SkipMissing(made(imfilter.Gaussian(1)), 0)), nil))
	if want := []byte{70, 35, 0, 178, 30, 15, 0, 77}; !slices.Equal(img.Pix, want) {
		t.Errorf("got %v, want %v", img.Pix, want)
	}
}

func TestAHoleUnderASoftMaskIsFilled(t *testing.T) {
	mean := made(imfilter.Correlate(conformance.Kernel(t, []float64{0.25, 0.5, 0.25}, 3)))
	masked := made(imfilter.Masked(mean, made(grid.Of([]float32{0, 0.5, 0, 0, 0.5, 0}, 6))))
	for _, f := range []grid.Filter{masked, made(imfilter.Chain(masked, masked))} {
		got := filtered[int16](t, made(imfilter.SkipMissing(f, -9999)), 4, -9999, 8, -9999, 6, 6)
		conformance.Near(t, fmt.Sprint(f), got, []float64{4, 6, 8, -9999, 6, 6}, 0)
	}
}

// Beside the border a recursion's weights inside add up to more than 1.
func TestNoDataStaysFiniteUnderIgnore(t *testing.T) {
	flat := slices.Repeat([]float64{-3.4e38}, 400)
	for _, method := range []iir.Method{iir.Deriche2, iir.Deriche4} {
		for _, sigma := range []float64{1, 30} {
			f := made(iir.Gaussian(method, sigma))
			conformance.Near(t, f.String(), conformance.Row(t, f, grid.Ignore, flat...), flat, 0.02*3.4e38)
		}
	}
}
