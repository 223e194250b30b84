package imfilter_test

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bilateral"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// preserver is an edge-preserving filter and its plain sum. Its tolerance is a share of the data's range.
type preserver struct {
	filter    grid.Filter
	exact     func(reference.Edges) reference.Array
	tolerance float64
}

// drawPreserver takes rangeSigma or the noise. A cheap filter has a quick reference.
type drawPreserver func(r *rand.Rand, spread float64, dims int, cheap bool) preserver

// drawWidths has one for some of the last axes, and few offsets.
func drawWidths(r *rand.Rand, dims, most int) []int {
	widths := slices.Repeat([]int{1}, 1+r.IntN(dims))
	for _, axis := range r.Perm(len(widths)) {
		widths[axis] = 1 + r.IntN(min(most, 9))
		most /= widths[axis]
	}
	if len(widths) == 1 && dims > 1 {
		return []int{1, widths[0]}
	}
	return widths
}

func either(cheap bool, little, much int) int {
	if cheap {
		return little
	}
	return much
}

func drawAnyBilateral(r *rand.Rand, spread float64, dims int, cheap bool) preserver {
	symmetric := r.IntN(2) == 0
	k := made(kernel.FromFunc(func(at []int) float64 {
		if symmetric {
			return 1 / (1 + math.Abs(float64(at[0])) + math.Abs(float64(at[len(at)-1])))
		}
		return conformance.Pick(r, 0, 1, 1, r.Float64())
	}, drawWidths(r, dims, either(cheap, 4, 40))...))
	if slices.Max(k.Weights()) == 0 {
		k = made(kernel.Box(2))
	}
	return preserver{made(bilateral.New(k, spread)), func(e reference.Edges) reference.Array {
		return e.Bilateral(k.Weights(), k.Shape(), k.Anchor(), spread)
	}, 1e-4}
}

func drawGuided(r *rand.Rand, spread float64, dims int, cheap bool) preserver {
	widths := drawWidths(r, dims, either(cheap, 2, 20))
	return preserver{made(imfilter.Guided(spread, widths...)), func(e reference.Edges) reference.Array { return e.Guided(spread, widths...) }, 2e-4}
}

func drawNonLocalMeans(r *rand.Rand, spread float64, dims int, cheap bool) preserver {
	search := drawWidths(r, dims, either(cheap, 2, 6))
	patch := 1 + r.IntN(either(cheap, 2, 3))
	return nonLocalMeans(spread, patch, search...)
}

func nonLocalMeans(noise float64, patch int, search ...int) preserver {
	return preserver{made(imfilter.NonLocalMeans(noise, patch, search...)), func(e reference.Edges) reference.Array {
		return e.NonLocalMeans(noise, patch, search...)
	}, 1e-4}
}

var preservers = map[string]drawPreserver{"bilateral": drawAnyBilateral, "guided": drawGuided, "non-local means": drawNonLocalMeans}

func TestEdgePreserversConform(t *testing.T) {
	for name, draw := range preservers {
		t.Run(name, func(t *testing.T) {
			conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
				r := conformance.Random(t)
				p := draw(r, conformance.Pick(r, 0.3, 40, 9000), dims, cheap)
				return conformance.Subject{
					Filter: p.filter, Exact: func(a reference.Array) reference.Array { return p.exact(reference.Edges{Array: a}) },
					Tolerance: p.tolerance, Kind: conformance.Composite, Spread: conformance.WithinReach, MostChannels: 4,
				}
			})
		})
	}
}

// steps is bytes on both sides of an edge, with noise.
func steps(r *rand.Rand, channels int, shape ...int) reference.Array {
	a := reference.New(channels, shape...)
	a.White = math.MaxUint8
	reference.Each(shape, func(index int, at []int) {
		for c := range channels {
			a.Data[index*channels+c] = float64(60 + 90*((at[0]/5+at[len(at)-1]/(7+c))%2) + r.IntN(50))
		}
	})
	return a
}

// asNRGBA gives an array of four channels alphas of all kinds, and is an image of it.
func asNRGBA(r *rand.Rand, a reference.Array) grid.Grid {
	for alpha := 3; alpha < len(a.Data); alpha += 4 {
		a.Data[alpha] = conformance.Pick(r, 0, 255, 255, a.Data[alpha])
	}
	return grid.FromImage(&image.NRGBA{Pix: reference.Samples[uint8](a), Stride: 4 * a.Shape[1], Rect: image.Rect(0, 0, a.Shape[1], a.Shape[0])})
}

func intoDoubles(t conformance.Failer, f grid.Filter, like reference.Array, src grid.Grid) []float64 {
	t.Helper()
	out := make([]float64, len(like.Data))
	conformance.Must(t, f.Apply(context.Background(), reference.View(like, out), src, like.Options()))
	return out
}

// drawEdges has any mixture of alpha, a guide, holes and a border.
func drawEdges(r *rand.Rand, guided bool) (e reference.Edges, src, guide grid.Grid) {
	shape := conformance.Pick(r, []int{1 + r.IntN(14), 1 + r.IntN(24)}, []int{9, 12}, []int{70}, []int{4, 5, 9})
	e.Alpha, e.GuideAlpha, e.Holes = len(shape) == 2 && r.IntN(2) == 0, guided && len(shape) == 2 && r.IntN(3) == 0, r.IntN(3) == 0
	e.Array = steps(r, either(e.Alpha, 4, 1+r.IntN(either(guided, 6, 4))), shape...)
	e.Border, e.Fill = grid.Border(r.IntN(6)), conformance.Pick(r, 0., 90, 255)
	for i := range e.Data {
		if e.Holes && r.IntN(6) == 0 && (!e.Alpha || i%4 != 3) {
			e.Data[i] = 0
		}
	}
	src = conformance.Pick(r, reference.View(e.Array, reference.Samples[uint8](e.Array)), reference.View(e.Array, slices.Clone(e.Data)))
	if e.Alpha {
		src = asNRGBA(r, e.Array)
	}
	if guided {
		edges := steps(r, either(e.GuideAlpha, 4, 1+r.IntN(4)), shape...)
		e.Guide, guide = &edges, conformance.Pick(r, reference.View(edges, reference.Samples[uint8](edges)), reference.View(edges, slices.Clone(edges.Data)))
		if e.GuideAlpha {
			guide = asNRGBA(r, edges)
		} else if r.IntN(3) == 0 {
			edges.Data[r.IntN(len(edges.Data))] = math.NaN()
			guide = reference.View(edges, edges.Data)
		}
	}
	return e, src, guide
}

func TestAlphaGuidesHolesAndBorders(t *testing.T) {
	for name, draw := range preservers {
		t.Run(name, func(t *testing.T) {
			for seed := range either(testing.Short(), 150, 600) {
				r := rand.New(rand.NewPCG(1, uint64(seed)))
				restore := simd.Use(conformance.Pick(r, conformance.Levels()...))
				e, src, guide := drawEdges(r, name != "non-local means" && r.IntN(2) == 0)
				p := draw(r, 30, len(e.Shape), false)
				if e.Guide != nil {
					p.filter = made(imfilter.WithGuide(p.filter, guide))
				}
				got, want := filteredBothWays(t, p, e, src)
				restore()
				what := fmt.Sprintf("seed %d, %v on %v × %d, border %v, fill %v, alphas %v %v", seed, p.filter, e.Shape, e.Channels, e.Border, e.Fill, e.Alpha, e.GuideAlpha)
				conformance.Near(t, what, got, want, 255*p.tolerance)
			}
		})
	}
}

// filteredBothWays takes zeros for the holes, if there are any.
func filteredBothWays(t *testing.T, p preserver, e reference.Edges, src grid.Grid) (got, want []float64) {
	t.Helper()
	if !e.Holes {
		return intoDoubles(t, p.filter, e.Array, src), p.exact(e).Data
	}
	got = intoDoubles(t, made(imfilter.SkipMissing(p.filter, 0)), e.Array, src)
	for i, value := range e.Data {
		if value == 0 && (!e.Alpha || i%4 != 3) {
			e.Data[i] = math.NaN()
		}
	}
	if e.Fill == 0 && !e.Alpha {
		e.Fill = math.NaN()
	}
	want = p.exact(e).Data
	for i, value := range want {
		if math.IsNaN(value) {
			want[i] = 0
		}
	}
	return got, want
}

func TestEdgePreserversOnSmallCases(t *testing.T) {
	row := []float64{10, 20, 10, 200, 210, 200}
	smooth := []float64{12.21, 14.55, 13.18, 203.18, 204.55, 202.21}
	conformance.Near(t, "bilateral", conformance.Row(t, made(imfilter.Bilateral(20, 1)), grid.Clamp, row...), smooth, 0.006)
	bytes := made(grid.Of([]uint8{10, 20, 10, 200, 210, 200}, 1, 6))
	conformance.Near(t, "bilateral of bytes", intoDoubles(t, made(imfilter.Bilateral(20, 1)), reference.New(1, 1, 6), bytes), smooth, 0.015)
	conformance.Near(t, "guided", conformance.Row(t, made(imfilter.Guided(20, 3)), grid.Clamp, row...), []float64{13.16, 16.73, 14.12, 198.10, 204.74, 203.16}, 0.006)
	conformance.Near(t, "σ 0", conformance.Row(t, made(imfilter.Bilateral(20, 0)), grid.Clamp, row...), row, 0)
	conformance.Near(t, "a search of 1", conformance.Row(t, made(imfilter.NonLocalMeans(20, 7, 1)), grid.Clamp, row...), row, 0)
	step := []float64{0, 0, 0, 0, 200, 200, 200, 200}
	conformance.Near(t, "an even box", conformance.Row(t, made(imfilter.Guided(0.01, 4)), grid.Clamp, step...), step, 1e-4)
}

// Large patches share the rows of a band, and long searches are cut into runs.
func TestNonLocalMeansWithLargeWindows(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		p     preserver
		shape []int
	}{
		{nonLocalMeans(25, 7, 5, 13), []int{19, 21}}, {nonLocalMeans(25, 8, 4, 3), []int{19, 21}}, {nonLocalMeans(25, 5, 3), []int{5, 9, 8}},
		{nonLocalMeans(25, 3, 3, 1, 3), []int{5, 9, 8}}, {nonLocalMeans(25, 31, 51), []int{150}},
	} {
		a := steps(r, 1, c.shape...)
		conformance.Near(t, fmt.Sprint(c.p.filter), made(a.Through(c.p.filter)).Data, c.p.exact(reference.Edges{Array: a}).Data, 255*c.p.tolerance)
	}
}

// usualPreservers has each way to compute one, for a rangeSigma or noise of 20 units.
func usualPreservers(unit float64) []grid.Filter {
	return []grid.Filter{
		made(imfilter.Bilateral(20*unit, 1.5)), made(imfilter.Bilateral(20*unit, 7)), made(imfilter.Guided(20*unit, 5)), made(imfilter.NonLocalMeans(20*unit, 7, 5)),
	}
}

func TestOffsetsAndUnitsCostNoAccuracy(t *testing.T) {
	a := steps(rand.New(rand.NewPCG(1, 2)), 1, 30, 40)
	for i, plain := range usualPreservers(1) {
		want := intoDoubles(t, plain, a, reference.View(a, a.Data))
		for _, c := range []struct {
			unit, offset, tolerance float64
			single                  bool
		}{{1, 30000, 0.004, true}, {1e-3, 5000, 0.004, false}, {1e-25, 0, 0.004, true}, {1e25, 0, 0.004, true}} {
			f, moved := usualPreservers(c.unit)[i], a.Blank()
			for k, value := range a.Data {
				moved.Data[k] = c.offset + c.unit*value
			}
			src := reference.View(a, moved.Data)
			if c.single {
				src = reference.View(a, reference.Samples[float32](moved))
			}
			got := intoDoubles(t, f, a, src)
			for k := range got {
				got[k] = (got[k] - c.offset) / c.unit
			}
			conformance.Near(t, fmt.Sprint(f, " at ", c.offset), got, want, c.tolerance)
		}
	}
}

func TestEdgePreserversLeaveFlatFlat(t *testing.T) {
	for _, f := range usualPreservers(1) {
		for _, level := range []float64{0, 77, 65535, float64(float32(-3.4e38))} {
			a := reference.New(1, 20, 30)
			a.Data = slices.Repeat([]float64{level}, len(a.Data))
			conformance.Near(t, fmt.Sprint(f), made(a.Through(f)).Data, a.Data, 2e-7*math.Abs(level))
		}
	}
}

// Such a variance is all rounding, and far above ε.
func TestGuidedLeavesHugeFlatValuesFlat(t *testing.T) {
	r, a := rand.New(rand.NewPCG(1, 2)), reference.New(3, 9, 9)
	for range 30 {
		a.Data = slices.Repeat([]float64{1e30 * r.Float64(), 1e30 * r.Float64(), 1e30 * r.Float64()}, 81)
		conformance.Near(t, "flat", intoDoubles(t, made(imfilter.Guided(20, 7)), a, reference.View(a, a.Data)), a.Data, 1e18)
	}
}

func TestFilledHolesOfFloat64KeepTheirDigits(t *testing.T) {
	a := reference.New(1, 20, 30)
	want := slices.Repeat([]float64{1e9 + 7}, len(a.Data))
	copy(a.Data, want)
	a.Data[315] = math.NaN()
	for _, f := range usualPreservers(1) {
		conformance.Near(t, fmt.Sprint(f), intoDoubles(t, made(imfilter.SkipMissing(f)), a, reference.View(a, a.Data)), want, 1e-4)
	}
}

func TestAFaultChangesNoBitBeyondReach(t *testing.T) {
	const height, width, y, x = 90, 200, 40, 70
	clean := steps(rand.New(rand.NewPCG(1, 2)), 1, height, width)
	for _, f := range usualPreservers(1) {
		want, reach := made(clean.Through(f)).Data, f.Reach(2)
		for _, fault := range []float64{math.NaN(), math.Inf(1), -1e30, 3000} {
			a := clean.Blank()
			copy(a.Data, clean.Data)
			a.Data[y*width+x] = fault
			for i, got := range made(a.Through(f)).Data {
				if far := max(i/width-y, y-i/width) > reach[0] || max(i%width-x, x-i%width) > reach[1]; far && got != want[i] {
					t.Fatalf("%v: %v changes sample %d, %d from %v to %v", f, fault, i/width, i%width, want[i], got)
				}
			}
		}
	}
}

// The region has an opaque tile where the whole has a translucent one, and other bands.
func TestARegionOfAnEdgePreserverHasTheBitsOfTheWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	grey, colour := steps(r, 1, 70, 150), steps(r, 4, 70, 150)
	grey.Data[40*150+100] = 5000
	picture := &image.NRGBA{Pix: reference.Samples[uint8](colour), Stride: 600, Rect: image.Rect(0, 0, 150, 70)}
	for alpha := 7; alpha < len(picture.Pix); alpha += 4 {
		picture.Pix[alpha] = 255
	}
	for _, f := range usualPreservers(1) {
		for _, c := range []struct {
			like reference.Array
			src  grid.Grid
		}{{grey, reference.View(grey, reference.Samples[float32](grey))}, {colour, grid.FromImage(picture)}} {
			whole := intoDoubles(t, f, c.like, c.src)
			patched := slices.Clone(whole)
			region := made(reference.View(c.like, patched).Sub([]int{43, 51}, []int{66, 139}))
			conformance.Must(t, f.Apply(t.Context(), region, c.src, nil))
			conformance.Near(t, fmt.Sprint(f), patched, whole, 0)
		}
	}
}

func TestPremultipliedColourIsFilteredStraight(t *testing.T) {
	src := image.NewRGBA(image.Rect(0, 0, 9, 9))
	for i := range 81 {
		fifths := uint8(i % 6)
		copy(src.Pix[4*i:], []uint8{40 * fifths, 20 * fifths, 0, 51 * fifths})
	}
	for _, f := range usualPreservers(1) {
		out, _ := made(imfilter.Apply(f, src, nil)).(*image.RGBA)
		if !slices.Equal(out.Pix, src.Pix) {
			t.Errorf("%v changes one colour under many alphas: %v", f, out.Pix[:24])
		}
	}
}

func TestAGuideMayBeTheDestination(t *testing.T) {
	conformance.Slow(t)
	r := rand.New(rand.NewPCG(1, 2))
	a, edges := steps(r, 1, 700, 70), steps(r, 1, 700, 70)
	for _, f := range usualPreservers(1)[:3:3] {
		src, memory := reference.View(a, a.Data), slices.Clone(edges.Data)
		want := intoDoubles(t, made(imfilter.WithGuide(f, reference.View(a, edges.Data))), a, src)
		conformance.Must(t, made(imfilter.WithGuide(f, reference.View(a, memory))).Apply(t.Context(), reference.View(a, memory), src, nil))
		conformance.Near(t, fmt.Sprint(f), memory, want, 0)
	}
}

func TestEdgePreserversRefuse(t *testing.T) {
	square, nan := made(kernel.Square(3)), math.NaN()
	for _, bad := range []float64{0, -1, nan, math.Inf(1)} {
		conformance.Refused(t, conformance.Err(imfilter.Bilateral(bad, 1)), "rangeSigma")
		conformance.Refused(t, conformance.Err(bilateral.New(square, bad)), "rangeSigma")
		conformance.Refused(t, conformance.Err(imfilter.Guided(bad, 3)), "rangeSigma")
		conformance.Refused(t, conformance.Err(imfilter.NonLocalMeans(bad, 7, 21)), "noise")
	}
	plain, guide := made(imfilter.Bilateral(20, 1)), made(grid.Of(make([]uint8, 12), 3, 4))
	through := func(f grid.Filter, channels int, shape ...int) error {
		return conformance.Err(reference.New(channels, shape...).Through(f))
	}
	for cause, errs := range map[string][]error{
		"sigma":    {conformance.Err(imfilter.Bilateral(20)), conformance.Err(imfilter.Bilateral(20, -1)), conformance.Err(imfilter.Bilateral(20, 1, nan))},
		"width":    {conformance.Err(imfilter.Guided(20)), conformance.Err(imfilter.Guided(20, 0))},
		"patch":    {conformance.Err(imfilter.NonLocalMeans(20, 0, 21)), conformance.Err(imfilter.NonLocalMeans(20, 32, 21))},
		"search":   {conformance.Err(imfilter.NonLocalMeans(20, 7)), conformance.Err(imfilter.NonLocalMeans(20, 7, 21, -1))},
		"nil":      {conformance.Err(bilateral.New(nil, 20)), conformance.Err(imfilter.WithGuide(nil, guide))},
		"negative": {conformance.Err(bilateral.New(made(kernel.Sobel(1, 2)), 20))},
		"but zero": {conformance.Err(bilateral.New(made(kernel.New([]float64{0, 0}, 2)), 20))},
		"the limit is": {
			conformance.Err(imfilter.Bilateral(20, 1e6)), conformance.Err(imfilter.Bilateral(20, 300, 300)), through(made(imfilter.Bilateral(20, 300)), 1, 5, 5),
			through(made(imfilter.Bilateral(20, 75)), 3, 5, 5), conformance.Err(bilateral.New(made(kernel.Square(513)), 20)),
			through(made(imfilter.Bilateral(20, 150)), 1, 5, 5),
			conformance.Err(imfilter.NonLocalMeans(20, 7, math.MaxInt, math.MaxInt)), through(made(imfilter.NonLocalMeans(20, 7, 23)), 1, 3, 3, 3),
		},
		"takes no guide": {
			conformance.Err(imfilter.WithGuide(made(imfilter.NonLocalMeans(20, 7, 21)), guide)), conformance.Err(imfilter.WithGuide(made(imfilter.Masked(plain, guide)), guide)),
			conformance.Err(imfilter.WithGuide(keeping(plain), guide)), conformance.Err(imfilter.WithGuide(made(imfilter.InLinearLight(plain)), guide)),
		},
		"zero Grid":                 {conformance.Err(imfilter.WithGuide(plain, grid.Grid{}))},
		"5 channels":                {conformance.Err(imfilter.WithGuide(plain, made(grid.Interleaved(make([]uint8, 5), 5, 1, 1))))},
		"guide has the shape [3 4]": {through(made(imfilter.WithGuide(plain, guide)), 1, 4, 3)},
		"precise":                   {conformance.Err(imfilter.Precise(plain))},
	} {
		for _, err := range errs {
			conformance.Refused(t, err, cause)
		}
	}
}

func TestASampleStaysWhereTheGuideHasAHole(t *testing.T) {
	const hole = 7
	edges := []float32{0, 10, 0, 10, 0, 10, 0, float32(math.NaN()), 0, 10, 5000, 5000, 5000, 5000, 5000, 5000}
	mask := []float32{0, 1, 0, 1, 0, 1, 0, 0.75, 0, 1, 1, 1, 1, 1, 1, 1}
	for _, plain := range []grid.Filter{made(imfilter.Guided(2, 5)), made(imfilter.Bilateral(2, 1))} {
		guided := made(imfilter.WithGuide(plain, made(grid.Of(edges, len(edges)))))
		for _, f := range []grid.Filter{guided, made(imfilter.SkipMissing(guided))} {
			got := make([]float32, len(mask))
			conformance.Must(t, f.Apply(t.Context(), made(grid.Of(got, len(got))), made(grid.Of(mask, len(mask))), nil))
			if got[hole] != mask[hole] || !(slices.Max(got) < 1.1) {
				t.Errorf("%v gives %v, want %v at the hole and a mask around it", f, got, mask[hole])
			}
		}
	}
}

// Bytes get float32 moments, in which the square of this fill would overflow.
func TestBytesBesideAHugeFillAreNotTakenForBytes(t *testing.T) {
	a := steps(rand.New(rand.NewPCG(1, 2)), 1, 12, 12)
	a.Border, a.Fill = grid.Constant, 0x1p70
	got := intoDoubles(t, made(imfilter.Guided(20, 3)), a, reference.View(a, reference.Samples[uint8](a)))
	if i := slices.IndexFunc(got, func(value float64) bool { return !(math.Abs(value) < 1e-6*a.Fill) }); i >= 0 {
		t.Errorf("sample %d is %v", i, got[i])
	}
}

// Bytes get a shorter window, whose error the way back from linear light would magnify in the dark.
func TestBytesInLinearLightAreNotTakenForBytes(t *testing.T) {
	const side, star = 17, 17 * 17 / 2
	a := reference.New(1, side, side)
	a.White, a.Data[star] = math.MaxUint8, 60
	want := throughCurve(reference.Edges{Array: throughCurve(a, decoded)}.GaussianBilateral(20, 5, 1.5), encoded)
	f := made(imfilter.InLinearLight(made(imfilter.Bilateral(20, 1.5))))
	conformance.Near(t, "a dim star", intoDoubles(t, f, a, reference.View(a, reference.Samples[uint8](a))), want.Data, 0.05)
}
