package imfilter_test

import (
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// weighted gives the source and each result a weight of its own, and then spoils what it was lent.
func weighted(out []float32, results [][]float32, _ int) {
	for i := range out {
		out[i] /= 2
	}
	for k, result := range results {
		for i := range result {
			out[i] += result[i] / float32(int(4)<<k)
		}
		clear(result)
	}
	clear(results)
}

func firstResult(out []float32, results [][]float32, _ int) { copy(out, results[0]) }

// isPositive swallows a NaN.
func isPositive(out []float32, results [][]float32, _ int) {
	if len(results) > 0 {
		copy(out, results[0])
	}
	for i, sample := range out {
		out[i] = 0
		if sample > 0 {
			out[i] = 1
		}
	}
}

func drawNarrowBlur(r *rand.Rand) conformance.Subject {
	sigma := r.Float64()
	exact := func(a reference.Array) reference.Array { return a.Gaussian(sigma) }
	return conformance.Subject{Filter: made(imfilter.Gaussian(sigma)), Tolerance: 1e-3, Exact: exact}
}

func TestCombineConforms(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		s := conformance.Subject{Kind: conformance.Composite, Spread: conformance.WithinReach, Tolerance: 1e-6}
		parts := make([]conformance.Subject, r.IntN(4))
		var filters []grid.Filter
		for i := range parts {
			parts[i] = drawNarrowBlur(r)
			if !cheap && i == 0 {
				parts[i] = drawPart(t, r, dims)
			}
			filters = append(filters, parts[i].Filter)
			s.Tolerance += parts[i].Tolerance
		}
		s.Filter = made(imfilter.Combine(weighted, filters...))
		s.Exact = func(a reference.Array) reference.Array {
			out := a.Blank()
			for i, sample := range a.Data {
				out.Data[i] = sample / 2
			}
			for k, part := range parts {
				for i, sample := range part.Exact(a).Data {
					out.Data[i] += math.Ldexp(sample, -2-k)
				}
			}
			return out
		}
		return s
	})
}

// Each sample is its channel's number plus one, so anything else is padding or a cut pixel.
func TestMixGetsOnlyWholeRealPixels(t *testing.T) {
	const channels = 3
	var wrong atomic.Bool
	check := func(out []float32, results [][]float32, given int) {
		for _, row := range append(results, out) {
			isRight := given == channels && len(row) == len(out) && cap(row) == len(row) && len(row)%channels == 0
			for i, sample := range row {
				isRight = isRight && math.Abs(float64(sample)-float64(1+i%channels)) < 0.01
			}
			if !isRight {
				wrong.Store(true)
			}
		}
	}
	small, wide := made(imfilter.Gaussian(1)), made(imfilter.Gaussian(9))
	// No pass makes an outsider's result, so mix would run as the next filter of a chain loads its rows.
	whole := outsider{Filter: made(fir.Gaussian(1)), calls: new(int)}
	for _, parts := range [][]grid.Filter{nil, {small, wide}, {whole, small}} {
		combined := made(imfilter.Combine(check, parts...))
		for _, shape := range [][]int{{90, 150}, {5000}, {900, 2}} {
			a := reference.New(channels, shape...)
			a.Data = slices.Repeat([]float64{1, 2, 3}, len(a.Data)/channels)
			src := reference.View(a, reference.Samples[float32](a))
			low, high := slices.Clone(shape), slices.Clone(shape)
			for axis, length := range shape {
				low[axis], high[axis] = length/2, length/2+1+length/9
			}
			dst := made(reference.View(a, make([]float32, len(a.Data))).Sub(low, high))
			for _, f := range []grid.Filter{combined, made(imfilter.Chain(combined, small)), made(imfilter.Chain(small, combined, wide))} {
				conformance.Must(t, f.Apply(t.Context(), dst, src, nil))
				if wrong.Swap(false) {
					t.Errorf("%v on %v", f, shape)
				}
			}
		}
	}
}

func TestMixSeesStraightColourAndCannotChangeAlpha(t *testing.T) {
	in := []uint8{200, 100, 50, 51, 200, 100, 50, 255}
	negative := func(out []float32, _ [][]float32, _ int) {
		for i := range out {
			out[i] = 255 - out[i]
		}
	}
	wantPixels(t, made(imfilter.Combine(negative)), in, []uint8{55, 155, 205, 51, 55, 155, 205, 255})
	wantPixels(t, made(imfilter.Combine(firstResult, made(imfilter.Box(3)))), in, in)

	alphaAsRed := func(out []float32, results [][]float32, channels int) {
		for i := 0; i < len(out); i += channels {
			out[i], out[i+1] = out[i+3], results[0][i+3]
		}
	}
	dilation := made(imfilter.Dilate(made(kernel.Box(3))))
	wantPixels(t, made(imfilter.Combine(alphaAsRed, dilation)), in, []uint8{51, 255, 50, 51, 255, 255, 50, 255})
}

func TestCombineNests(t *testing.T) {
	mean, calls := made(imfilter.Box(3)), 0
	thirds := made(fir.New(made(kernel.Box(3))))
	combined := made(imfilter.Combine(weighted, mean))
	mask := made(grid.Of([]float32{0, 0.5, 1}, 3))
	for name, c := range map[string]struct {
		f    grid.Filter
		want []float64
	}{
		"alone":            {combined, []float64{8, 56, 8}},
		"an outsider":      {made(imfilter.Combine(weighted, outsider{Filter: thirds, calls: &calls}, mean)), []float64{12, 60, 12}},
		"a precise part":   {made(imfilter.Combine(weighted, precise(mean, nil))), []float64{8, 56, 8}},
		"a masked part":    {made(imfilter.Combine(weighted, made(imfilter.Masked(mean, mask)))), []float64{0, 64, 8}},
		"under a mask":     {made(imfilter.Masked(combined, mask)), []float64{0, 76, 8}},
		"in a chain":       {made(imfilter.Chain(combined, mean)), []float64{24, 24, 24}},
		"in a combination": {made(imfilter.Combine(weighted, combined)), []float64{2, 62, 2}},
	} {
		conformance.Near(t, name, filtered[float64](t, c.f, 0, 96, 0), c.want, 1e-4)
	}
	if calls != 1 {
		t.Errorf("the outsider was called %d times", calls)
	}
}

func TestCombineBesideHoles(t *testing.T) {
	const hole = noData
	mean, slope := made(imfilter.Box(3)), made(imfilter.Correlate(made(kernel.Sobel(0, 1))))
	skipping := func(f grid.Filter, err error) grid.Filter { return made(imfilter.SkipMissing(made(f, err), hole)) }
	kept := func(f grid.Filter, err error) grid.Filter { return keeping(made(f, err), hole) }
	for name, c := range map[string]struct {
		f    grid.Filter
		want []float64
	}{
		"kept":                    {kept(imfilter.Combine(weighted, mean)), []float64{11, 26, 34.5, hole, hole, hole, 6}},
		"filled":                  {skipping(imfilter.Combine(firstResult, mean)), []float64{20, 32, 42, 48, hole, 8, 8}},
		"the source has the hole": {skipping(imfilter.Combine(weighted, mean)), []float64{11, 26, 34.5, hole, hole, hole, 6}},
		"out of reach":            {skipping(imfilter.Combine(isPositive, mean)), []float64{1, 1, 1, 1, hole, 1, 1}},
		"no filter fills":         {skipping(imfilter.Combine(isPositive)), []float64{1, 1, 1, hole, hole, hole, 1}},
		"spoiled by a part":       {kept(imfilter.Combine(isPositive, slope, mean)), []float64{1, 1, hole, hole, hole, hole, hole}},
	} {
		conformance.Near(t, name, filtered[float32](t, c.f, 12, 36, 48, hole, hole, hole, 8), c.want, 1e-4)
	}
	conformance.Refused(t, conformance.Err(imfilter.SkipMissing(made(imfilter.Combine(weighted, mean, slope)))), "combination")
}

func TestAPanicInMixReachesTheCaller(t *testing.T) {
	img := image.NewGray(image.Rect(0, 0, 300, 900))
	f := made(imfilter.Combine(func([]float32, [][]float32, int) { panic("mix") }, made(imfilter.Gaussian(1))))
	for _, workers := range []int{1, 3} {
		func() {
			defer func() {
				if got := recover(); got != "mix" {
					t.Errorf("%d workers: recovered %v", workers, got)
				}
			}()
			conformance.Must(t, conformance.Err(imfilter.Apply(f, img, &grid.Options{Workers: workers})))
		}()
	}
}

func TestCombineRefuses(t *testing.T) {
	mean := made(imfilter.Box(3))
	conformance.Refused(t, conformance.Err(imfilter.Combine(nil, mean)), "mix is nil")
	conformance.Refused(t, conformance.Err(imfilter.Combine(weighted, mean, nil)), "filters[1]", "nil")
	conformance.Refused(t, conformance.Err(imfilter.Precise(made(imfilter.Combine(weighted, mean)))), "combination", "float64")
	for cause, part := range map[string]grid.Filter{
		"3 axes": made(imfilter.Box(3, 3, 3)),
		"Ignore": made(imfilter.Sharpen(1, 1)),
		"broken": outsider{Filter: made(fir.Gaussian(1)), calls: new(int), err: errors.New("broken")},
	} {
		a := scipyInput
		a.Border = grid.Ignore
		conformance.Refused(t, conformance.Err(a.Through(made(imfilter.Combine(weighted, mean, part)))), cause)
	}
}

func costOf(f grid.Filter) grid.Cost {
	counted, _ := f.(interface{ Cost(dims int) grid.Cost })
	return counted.Cost(2)
}

// wantDescription checks a filter's name, its Reach in a volume and its additions on an image.
func wantDescription(t *testing.T, f grid.Filter, name string, reach []int, additions float64) {
	t.Helper()
	if !strings.HasPrefix(fmt.Sprint(f), name) || !slices.Equal(f.Reach(3), reach) || costOf(f).Additions != additions {
		t.Errorf("%v reaches %v, want %s with %v and %v additions", f, f.Reach(3), name, reach, additions)
	}
}

func TestCombineDescribesItself(t *testing.T) {
	tall, wide := made(imfilter.Box(9, 3)), made(imfilter.Box(3, 5))
	both := costOf(tall).Additions + costOf(wide).Additions
	wantDescription(t, made(imfilter.Combine(weighted, tall, wide)), "combination (", []int{0, 4, 2}, both)
	wantDescription(t, made(imfilter.Combine(weighted)), "map of pixels", []int{0, 0, 0}, 0)
}

func TestHolesInPicturesStayThroughHatsAndCombinations(t *testing.T) {
	const hole = 99
	in := []uint8{8, 8, 8, 255, 40, hole, 8, 255, 8, 8, 8, 255, hole, hole, hole, 255}
	top := made(imfilter.TopHat(made(kernel.Box(3))))
	want := []uint8{0, 0, 0, 255, 32, hole, 0, 255, 0, 0, 0, 255, hole, hole, hole, 255}
	wantPixels(t, keeping(top, hole), in, want)
	wantPixels(t, keeping(made(imfilter.Combine(firstResult, top)), hole), in, want)
}

func TestANaNFromMixIsMissingNearHolesAndFarFromThem(t *testing.T) {
	undefined := made(imfilter.Combine(func(out []float32, _ [][]float32, _ int) {
		for i, value := range out {
			out[i] = (value - 5) / (value - 5)
		}
	}))
	for _, last := range []uint8{7, 99} {
		samples := []uint8{5, 7, last}
		g := made(grid.Of(samples, 1, 3))
		conformance.Must(t, keeping(undefined, 99).Apply(t.Context(), g, g, nil))
		if samples[0] != 99 || samples[1] != 1 {
			t.Errorf("beside %d: %v, want 99 and 1", last, samples[:2])
		}
	}
}
