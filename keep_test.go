package imfilter_test

import (
	"context"
	"fmt"
	"image"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

func keeping(f grid.Filter, values ...float64) grid.Filter {
	return made(imfilter.KeepMissing(f, values...))
}

func TestKnownValuesBesideHoles(t *testing.T) {
	three, box := made(kernel.Box(3)), made(imfilter.Box(3))
	slope := made(imfilter.Correlate(conformance.Kernel(t, []float64{-1, 0, 1}, 3)))
	median, lowest := made(imfilter.SkipMissing(made(imfilter.Median(three)))), -math.MaxFloat64
	filling := made(imfilter.SkipMissing(box, lowest))
	for _, c := range []struct {
		f          grid.Filter
		data, want []float64
		tolerance  float64
	}{
		{keeping(made(imfilter.Gaussian(1))), []float64{1, 2, nan, 4, 5}, []float64{1.27, 1.76, nan, 4.24, 4.73}, 0.01},
		{median, []float64{10, 20, 30, nan, nan, 40, nan, 50, 60, 70}, []float64{10, 20, 30, 30, 40, 40, 50, 60, 60, 70}, 0},
		{keeping(slope), []float64{0, 1, 2, nan, 4, 5, 6}, []float64{1, 2, nan, nan, nan, 2, 1}, 0},
		{keeping(slope, -9, -8), []float64{0, 1, 2, -8, 4, 5, nan}, []float64{1, 2, -9, -8, -9, -9, nan}, 0},
		{made(imfilter.Chain(filling, filling)), []float64{lowest, lowest, lowest, 1, 1, 1, 1}, []float64{lowest, 1, 1, 1, 1, 1, 1}, 0},
		{keeping(made(imfilter.Erode(three)), lowest), []float64{lowest, 1e300, 20000001, lowest}, []float64{lowest, 20000001, 20000001, lowest}, 0},
		// Were the hole filled after the first step, the 9 or the 0 would cross it.
		{keeping(made(imfilter.Chain(box, box))), []float64{9, 9, nan, 0, 0}, []float64{9, 9, nan, 0, 0}, 1e-6},
		{keeping(made(imfilter.Opening(three))), []float64{9, 5, nan, 7, 0}, []float64{5, 5, nan, 0, 0}, 0},
		{keeping(made(imfilter.Sharpen(2, 1)), -9999), []float64{100, 100, -9999, 100}, []float64{100, 100, -9999, 100}, 1e-4},
		{made(imfilter.SkipMissing(made(imfilter.Sharpen(2, 1)))), []float64{100, 100, nan, 100}, []float64{100, 100, 100, 100}, 1e-4},
		{made(imfilter.Precise(keeping(box, -1))), []float64{5e6, 5e6 + 0.01, -1}, []float64{5e6 + 0.01/3, 5e6 + 0.005, -1}, 1e-8},
	} {
		conformance.Near(t, fmt.Sprint(c.f), filtered(t, c.f, slices.Clone(c.data)...), c.want, c.tolerance)
	}
}

func TestAValidResultIsNeverAMissingValue(t *testing.T) {
	mean := made(imfilter.Correlate(conformance.Kernel(t, []float64{0.25, 0.5, 0.25}, 3)))
	sharp := made(imfilter.Correlate(conformance.Kernel(t, []float64{-1, 3, -1}, 3)))
	half := made(grid.Of([]float32{0, 0.5, 0}, 3))
	// With a hole at its end, a row takes the other plan.
	conformance.Near(t, "from either side", filtered[int16](t, keeping(mean, 0), 3, -2, 2, -1, -1), []float64{2, 1, 1, -1, -1}, 0)
	conformance.Near(t, "beside a hole", filtered[int16](t, keeping(mean, 0), 3, -2, 2, -1, -1, 0), []float64{2, 1, 1, -1, -1, 0}, 0)
	conformance.Near(t, "two in a row", filtered[int16](t, keeping(mean, 5, 6), 4, 7, 4, 4), []float64{4, 7, 4, 4}, 0)
	conformance.Near(t, "clipped", filtered[uint8](t, keeping(sharp, 0, 255), 200, 1, 200), []float64{254, 1, 254}, 0)
	conformance.Near(t, "float32", filtered[float32](t, keeping(mean, 2), 1, 3, 1), []float64{1.5, 2 + 0x1p-22, 1.5}, 0x1p-22+0x1p-23)
	if got := filtered[float32](t, keeping(mean, 2), 1, 3, 1); got[1] == 2 {
		t.Errorf("float32: got %v", got)
	}
	masked := made(imfilter.Masked(keeping(mean, 5), half))
	conformance.Near(t, "under a mask", filtered[uint8](t, masked, 8, 4, 8), []float64{8, 6, 8}, 0)
}

func TestAMissingValueThatTheDestinationCannotHold(t *testing.T) {
	box := made(imfilter.Box(3))
	row := func(data ...float64) reference.Array {
		return reference.Array{Shape: []int{len(data)}, Channels: 1, Data: data}
	}
	got := conformance.Filtered[float64, float32](t, keeping(box, -2147483647), row(4, -2147483647, 8))
	conformance.Near(t, "in floats", got, []float64{4, nan, 8}, 0)
	got = conformance.Filtered[float32, uint8](t, keeping(box, 255), row(4, nan, 8))
	conformance.Near(t, "a NaN in integers", got, []float64{4, 255, 8}, 0)
	got = conformance.Filtered[uint8, uint8](t, keeping(box, -9999), row(3, 3, 6))
	conformance.Near(t, "nor the source", got, []float64{3, 4, 5}, 0)

	bytes := made(grid.Of(make([]uint8, 3), 3))
	conformance.Refused(t, keeping(box, -9999).Apply(t.Context(), bytes, made(grid.Of(make([]int16, 3), 3)), nil), "-9999", "uint8")
	conformance.Refused(t, keeping(box).Apply(t.Context(), bytes, made(grid.Of(make([]float32, 3), 3)), nil), "NaN", "uint8")
}

func TestHolesInPicturesAreSamplesAndNeverAlpha(t *testing.T) {
	for _, f := range []grid.Filter{keeping(made(imfilter.Box(3)), 255), made(imfilter.InLinearLight(keeping(made(imfilter.Box(3)), 255)))} {
		pix, bounds := []byte{40, 255, 7, 255, 40, 90, 255, 255}, image.Rect(0, 0, 2, 1)
		for _, img := range []image.Image{&image.RGBA{Pix: pix, Stride: 8, Rect: bounds}, &image.NRGBA{Pix: pix, Stride: 8, Rect: bounds}} {
			wide := image.NewRGBA64(bounds)
			conformance.Must(t, imfilter.Draw(wide, img, f, nil))
			for i, want := range pix {
				if got := wide.Pix[2*i : 2*i+2]; got[0] != want || got[1] != want {
					t.Errorf("%v, %T: sample %d is %v, want %d twice", f, img, i, got, want)
				}
			}
		}
	}
}

// truncating is a filter from outside, which loses a NaN.
type truncating struct{}

func (truncating) Reach(dims int) []int { return slices.Repeat([]int{1}, dims) }

func (truncating) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	return made(imfilter.Dilate(made(kernel.Box(1)))).Apply(ctx, dst, src, opts)
}

func TestHolesSpoilTheReachOfAFilterThatCannotCarryThem(t *testing.T) {
	conformance.Near(t, "foreign", filtered[int16](t, keeping(truncating{}, -1), 5, 6, 7, -1, 8, 9), []float64{5, 6, -1, -1, -1, 9}, 0)

	slope := made(iir.Derivative([]int{1}, 1))
	ramp, reach := make([]float64, 200), slope.Reach(1)[0]
	want := slices.Repeat([]float64{1}, len(ramp))
	for i := range ramp {
		ramp[i] = float64(i - 100)
		if i >= 100-reach && i <= 100+reach {
			want[i] = nan
		}
	}
	ramp[100] = nan
	conformance.Near(t, "a recursion", filtered(t, keeping(slope), ramp...)[30:170], want[30:170], 0.01)
}

// holed is noise in which some stretches, and some single samples, are NaN.
func holed(r *rand.Rand, shape []int) reference.Array {
	a := reference.New(conformance.Pick(r, 1, 1, 3), shape...)
	holes, share := drawMask(r, a.Channels, shape), conformance.Pick(r, 0, 0, 0.1, 0.7)
	for i := range a.Data {
		a.Data[i] = float64(r.IntN(30000))
		if holes.Data[i] > 100 || r.Float64() < share {
			a.Data[i] = nan
		}
	}
	a.Border, a.Fill = grid.Border(r.IntN(6)), conformance.Pick(r, 17, noData)
	return a
}

const noData = -9999.0

// amongValid picks from the sorted valid samples under k. Where there are none, a sample stays.
func amongValid(a reference.Array, k *kernel.Kernel, pick func(sorted []float64) float64) reference.Array {
	if a.Border == grid.Ignore || a.Fill == noData && a.Border == grid.Constant {
		a.Border, a.Fill = grid.Constant, nan
	}
	weights := k.Weights()
	out := a.Windows(k.Shape(), k.Anchor(), func(window []float64) float64 {
		var valid []float64
		for i, sample := range window {
			if weights[i] != 0 && !math.IsNaN(sample) {
				valid = append(valid, sample)
			}
		}
		if len(valid) == 0 {
			return nan
		}
		slices.Sort(valid)
		return pick(valid)
	})
	for i, sample := range out.Data {
		if math.IsNaN(sample) {
			out.Data[i] = a.Data[i]
		}
	}
	return out
}

// withNoData filters a in a random type, with noData for NaN on the way.
func withNoData(t *rapid.T, r *rand.Rand, f grid.Filter, a reference.Array, integers bool) []float64 {
	marked := reference.With(a, a.Data)
	for i, sample := range a.Data {
		if math.IsNaN(sample) {
			marked.Data[i] = noData
		}
	}
	ways := []func(conformance.Failer, grid.Filter, reference.Array) []float64{inFloat64, conformance.Filtered[float32, float32], conformance.Filtered[int16, float32]}
	if integers {
		ways = append(ways, conformance.Filtered[int16, int16])
	}
	got := conformance.Pick(r, ways...)(t, f, marked)
	for i, sample := range got {
		if math.IsNaN(sample) {
			t.Fatalf("%v: sample %d is NaN", f, i)
		}
		if sample == noData {
			got[i] = nan
		}
	}
	return got
}

func keepHoles(want, a reference.Array) {
	for i, sample := range a.Data {
		if math.IsNaN(sample) {
			want.Data[i] = nan
		}
	}
}

func TestRanksAndMorphologyCountOnlyValidSamples(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		shape := conformance.Pick(r, []int{1 + r.IntN(300)}, []int{1 + r.IntN(40), 1 + r.IntN(60)}, []int{5, 9, 20})
		a, k, percent := holed(r, shape), conformance.DrawSupport(t, r, len(shape), true), conformance.Pick(r, 50, 50, 100*r.Float64())
		var f grid.Filter
		switch r.IntN(5) {
		case 0:
			f, percent = made(imfilter.Erode(k)), 0
		case 1:
			f, percent = made(reshuffle.Dilate(k.Flip(), reshuffle.Flat)), 100
		default:
			f = made(imfilter.Percentile(k, percent))
		}
		want := amongValid(a, k, func(sorted []float64) float64 {
			return sorted[min(int(float64(len(sorted))*percent/100), len(sorted)-1)]
		})
		if r.IntN(2) == 0 {
			f = made(imfilter.SkipMissing(f, noData))
		} else {
			f = keeping(f, noData)
			keepHoles(want, a)
		}
		conformance.Near(t, fmt.Sprint(f, shape, a.Border), withNoData(t, r, f, a, true), want.Data, 0)
	})
}

// The image has several areas, of which those far from a hole take the plan without holes.
func TestAnAverageIsTheSameNearHolesAndFarFromThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		a := reference.New(1, conformance.Pick(r, []int{300, 9}, []int{3, 2100})...)
		for i := range a.Data {
			a.Data[i] = float64(r.IntN(30000))
		}
		a.Data[conformance.Pick(r, 127*9, 128*9, 1023, 1024, r.IntN(len(a.Data)))] = nan
		a.Border, a.Fill = grid.Border(r.IntN(6)), conformance.Pick(r, 17, noData)
		k := conformance.Kernel(t, slices.Repeat([]float64{0.995 / 9}, 9), 3, 3)
		want := amongValid(a, k, func(valid []float64) float64 { return floats.Sum(valid) / float64(len(valid)) })
		keepHoles(want, a)
		conformance.Near(t, fmt.Sprint(a.Shape, a.Border), withNoData(t, r, keeping(made(imfilter.Correlate(k)), noData), a, false), want.Data, 0.02)
	})
}

// intoFloats keeps holes where the destination can hold a NaN. Into integers that may be refused,
// so there it skips them.
type intoFloats struct{ grid.Filter }

func (f intoFloats) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	if view := raster.View(dst); view.Err() == nil && view.Format().Floating() {
		return keeping(f.Filter, 0.123).Apply(ctx, dst, src, opts)
	}
	return made(imfilter.SkipMissing(f.Filter)).Apply(ctx, dst, src, opts)
}

func TestKeepMissingWithoutHolesConforms(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, _ int, _ bool) conformance.Subject {
		sigma := 5 * conformance.Random(t).Float64()
		return conformance.Subject{
			Filter: intoFloats{made(imfilter.Gaussian(sigma))}, Tolerance: 1e-3, Kind: conformance.Average, Spread: conformance.WithinReach,
			Exact: func(a reference.Array) reference.Array { return a.Gaussian(sigma) },
		}
	})
}

func TestKeepMissingInsideOtherFilters(t *testing.T) {
	box, same := made(imfilter.Box(3)), made(imfilter.Box(1))
	slope := made(imfilter.Correlate(conformance.Kernel(t, []float64{-1, 0, 1}, 3)))
	chain := func(filters ...grid.Filter) grid.Filter { return made(imfilter.Chain(filters...)) }
	for _, second := range [][]float64{{100}, {100, 7}} {
		f := made(imfilter.InLinearLight(chain(keeping(box, 100), keeping(box, second...))))
		conformance.Near(t, fmt.Sprint("in light ", second), filtered[uint8](t, f, 20, 20, 100, 60, 60), []float64{20, 20, 100, 60, 60}, 0)
	}
	// The slopes are -50 -75 -38 -19 -9 -4 -1, which bytes cannot hold.
	twice := []float64{1, 12, 56, 29, 15, 8, 3}
	conformance.Near(t, "twice", filtered[uint8](t, chain(keeping(slope, 0), keeping(slope, 0)), 100, 50, 25, 12, 6, 3, 2), twice, 0)
	conformance.Near(t, "not last", filtered[uint8](t, chain(keeping(slope, 0), slope), 100, 50, 25, 12, 6, 3, 2)[1:], twice[1:], 0)
	conformance.Near(t, "last", filtered[uint8](t, chain(same, keeping(box, 5)), 4, 8, 4, 4), []float64{6, 6, 6, 4}, 0)
	conformance.Near(t, "nested", filtered[uint8](t, keeping(keeping(box, 5), 200), 4, 8, 4, 4, 200), []float64{6, 6, 6, 4, 200}, 0)
	conformance.Near(t, "spoiled stays so", filtered(t, keeping(chain(slope, box)), 1, 2, 3, nan, 5, 6, 7)[2:5], []float64{nan, nan, nan}, 0)
	conformance.Near(t, "after float32", filtered(t, chain(same, keeping(box, -9999.9)), 2, 2, -9999.9, 4, 4), []float64{2, 2, -9999.9, 4, 4}, 1e-3)
}

func TestAnEmptyWindowDoesNotDependOnDistantHoles(t *testing.T) {
	f := keeping(made(imfilter.Erode(conformance.Kernel(t, []float64{1, 0, 0}, 3))))
	conformance.Near(t, "no hole", conformance.Row(t, f, grid.Ignore, 1, 2, 3, 4), []float64{1, 1, 2, 3}, 0)
	conformance.Near(t, "a hole", conformance.Row(t, f, grid.Ignore, 1, 2, 3, nan), []float64{1, 1, 2, nan}, 0)
}

func TestASpoiledColourIsNotLimitedToAlpha(t *testing.T) {
	img := &image.RGBA{Pix: []byte{99, 255, 50, 255, 10, 20, 30, 40, 10, 7, 9, 255}, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}
	conformance.Must(t, imfilter.Draw(img, img, keeping(made(imfilter.Correlate(conformance.Kernel(t, []float64{-1, 0, 1}, 3))), 255), nil))
	if img.Pix[5] != 255 {
		t.Errorf("the green beside a hole is %d, want the missing value", img.Pix[5])
	}
}

func TestTheCollarOfAMapGrowsNoFringe(t *testing.T) {
	three := made(kernel.Box(3))
	want := []byte{0, 0, 0, 0, 90, 60, 30, 255, 90, 60, 30, 255, 0, 0, 0, 0}
	for _, f := range []grid.Filter{made(imfilter.Box(3)), made(imfilter.Dilate(three)), made(imfilter.Opening(three)), made(imfilter.Median(three))} {
		pix, bounds := slices.Clone(want), image.Rect(0, 0, 4, 1)
		for _, img := range []draw.Image{&image.RGBA{Pix: pix, Stride: 16, Rect: bounds}, &image.NRGBA{Pix: pix, Stride: 16, Rect: bounds}} {
			conformance.Must(t, imfilter.Draw(img, img, keeping(f, 0), nil))
			if !slices.Equal(pix, want) {
				t.Fatalf("%v, %T: got %v, want %v", f, img, pix, want)
			}
		}
	}
}

func TestUnfilledHolesStayHolesInLinearLight(t *testing.T) {
	filling := made(imfilter.SkipMissing(made(imfilter.Box(3)), 200))
	f := made(imfilter.InLinearLight(made(imfilter.Chain(filling, filling))))
	conformance.Near(t, "bytes", filtered[uint8](t, f, 200, 200, 200, 10, 10), []float64{200, 10, 10, 10, 10}, 0)
	conformance.Near(t, "floats", filtered[float32](t, f, 200, 200, 200, 0.5, 0.5), []float64{200, 0.5, 0.5, 0.5, 0.5}, 1e-3)
}

func TestASpoiledOutputIsNeverStoredAsZero(t *testing.T) {
	slope := keeping(made(imfilter.Correlate(conformance.Kernel(t, []float64{-1, 0, 1}, 3))), 9)
	steps := made(imfilter.Chain(slope, made(imfilter.Box(1))))
	for _, f := range []grid.Filter{keeping(steps), made(imfilter.InLinearLight(steps))} {
		samples := made(grid.Of([]uint8{1, 2, 9, 4, 5}, 5))
		if err := f.Apply(t.Context(), samples, samples, nil); err == nil || !strings.Contains(err.Error(), "NaN") {
			t.Errorf("%v: the error is %v", f, err)
		}
	}
	conformance.Near(t, "with a value", filtered[uint8](t, keeping(steps, 9), 1, 2, 9, 4, 5), []float64{1, 9, 9, 9, 1}, 0)
}

func TestARegionOfANarrowMaskedImageHasTheBitsOfTheWhole(t *testing.T) {
	const height, width = 200, 12
	random, samples := rand.New(rand.NewPCG(1, 2)), make([]float32, height*width)
	for i := range samples {
		samples[i] = 100 * random.Float32()
	}
	mask := made(grid.Of(slices.Repeat([]uint8{200}, len(samples)), height, width))
	disk := made(made(kernel.Disk(3)).Normalize())
	f, src := keeping(made(imfilter.Masked(made(imfilter.Correlate(disk)), mask)), -9999), made(grid.Of(samples, height, width))
	whole, left := make([]float32, len(samples)), make([]float32, height*width/2)
	conformance.Must(t, f.Apply(t.Context(), made(grid.Of(whole, height, width)), src, nil))
	conformance.Must(t, f.Apply(t.Context(), made(grid.Of(left, height, width/2)), src, nil))
	for y := range height {
		if got, want := left[y*width/2:][:width/2], whole[y*width:][:width/2]; !slices.Equal(got, want) {
			t.Fatalf("row %d is %v, and in the whole %v", y, got, want)
		}
	}
}
