package imfilter_test

import (
	"context"
	"fmt"
	"image"
	"image/draw"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// morphology is a constructor, and the stages of the reference.
type morphology struct {
	construct func(*kernel.Kernel) (grid.Filter, error)
	stages    []func(reference.Array, *kernel.Kernel, reference.Height) reference.Array
}

func stagesOf(construct func(*kernel.Kernel) (grid.Filter, error), stages ...func(reference.Array, *kernel.Kernel, reference.Height) reference.Array) morphology {
	return morphology{construct, stages}
}

var morphologies = []morphology{
	stagesOf(imfilter.Dilate, reference.Array.Dilate),
	stagesOf(imfilter.Erode, reference.Array.Erode),
	stagesOf(imfilter.Opening, reference.Array.Erode, reference.Array.Dilate),
	stagesOf(imfilter.Closing, reference.Array.Dilate, reference.Array.Erode),
}

// exact is for the support that the kernels make one after another.
func (m morphology) exact(a reference.Array, kernels ...*kernel.Kernel) reference.Array {
	for _, stage := range m.stages {
		for _, k := range kernels {
			a = stage(a, k, reference.Flat)
		}
	}
	return a
}

func TestMorphology(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		k, m := conformance.DrawSupport(t, r, dims, cheap), conformance.Pick(r, morphologies...)
		return conformance.Subject{
			Filter: made(m.construct(k)), Kind: conformance.Ordered, Spread: conformance.AsExact,
			Exact: func(a reference.Array) reference.Array { return m.exact(a, k) },
		}
	})
}

func TestFloat64BeyondFloat32IsKept(t *testing.T) {
	f := made(imfilter.Dilate(made(kernel.Box(3))))
	for _, value := range []float64{16777217, 1e300} {
		conformance.Near(t, "a dilation", filtered(t, f, value, 0), []float64{value, value}, 0)
	}
}

// The samples and the Fill have all the digits of float64.
func TestRanksAreExactInChainsAndUnderMasks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		a := drawDoubles(t, r)
		parts := make([]conformance.Subject, 1+r.IntN(3))
		for i := range parts {
			parts[i] = drawOrdered(t, r, len(a.Shape), true)
		}
		s := chained(func(f grid.Filter) grid.Filter { return f }, parts...)
		want := s.Exact(a).Data
		conformance.Near(t, fmt.Sprint(s.Filter), inFloat64(t, s.Filter, a), want, 0)

		mask := make([]uint8, len(a.Data))
		for i := range mask {
			mask[i] = conformance.Pick[uint8](r, 0, 255)
			if mask[i] == 0 {
				want[i] = a.Data[i]
			}
		}
		conformance.Near(t, "under a mask", inFloat64(t, made(imfilter.Masked(s.Filter, reference.View(a, mask))), a), want, 0)
	})
}

// scipyInput is what the tests that quote SciPy 1.10 gave it.
var scipyInput = reference.Array{Shape: []int{4, 5}, Channels: 1, Data: []float64{3, 9, 1, 4, 7, 8, 2, 6, 0, 5, 1, 7, 3, 9, 2, 6, 0, 8, 4, 1}}

func TestMorphologyEqualsSciPy(t *testing.T) {
	for _, c := range []struct {
		footprint *kernel.Kernel
		border    grid.Border
		want      [4]string // a digit for each sample of grey_dilation, grey_erosion, grey_opening and grey_closing
	}{
		{
			made(kernel.Box(2, 2)), grid.Reflect,
			[4]string{"99677879957899268841", "33114321001120010031", "33144322001233110331", "99667876657779266841"},
		}, {
			made(kernel.New([]float64{1, 0, 0, 1, 0, 1, 0, 0}, 2, 4)), grid.Clamp,
			[4]string{"98577397598698488484", "31311312601102511022", "36126126551225512222", "85755337753339768844"},
		}, {
			made(kernel.New([]float64{1, 1, 0, 0, 0, 1, 0, 0, 0}, 3, 3)), grid.Mirror,
			[4]string{"96955789997884977999", "21200230102220001312", "33121323012332222231", "67555666557749477844"},
		}, {
			made(kernel.Box(1, 4)), grid.Wrap,
			[4]string{"99979886887999988886", "31111020001112100001", "33133222021222210111", "79777866667779766866"},
		}, {
			made(kernel.New([]float64{0, 1, 0, 0, 1, 1}, 3, 2)), grid.Constant,
			[4]string{"85655994978685577995", "52200111325000115352", "55555522051535555555", "55445556555749555555"},
		},
	} {
		a := scipyInput
		a.Border, a.Fill = c.border, 5
		for i, m := range morphologies {
			f, got := made(m.construct(c.footprint)), ""
			for _, sample := range made(a.Through(f)).Data {
				got += fmt.Sprint(sample)
			}
			if got != c.want[i] {
				t.Errorf("%v under %v gives %s, want %s", f, c.border, got, c.want[i])
			}
		}
	}
}

// terrain is noise on a slope, so that the extreme of a wide window still depends on its place.
func terrain[T grid.Number](r *rand.Rand, channels int, shape ...int) reference.Array {
	a := reference.New(channels, shape...)
	low, high, _ := reference.Limits[T]()
	reference.Each(shape, func(index int, at []int) {
		slope := 0.0
		for axis, i := range at {
			slope += math.Sin(5*float64(i)/float64(shape[axis])) / float64(len(at))
		}
		for c := range channels {
			a.Data[index*channels+c] = low + (high-low)*(0.5+0.3*slope+0.2*math.Pow(2*r.Float64()-1, 9))
		}
	})
	a.White, a.Border, a.Fill = high, grid.Border(r.IntN(int(grid.Ignore)+1)), math.Floor(high/2)
	return reference.With(a, reference.Samples[T](a))
}

// inOwnType filters from T into T.
func inOwnType[T grid.Number](t conformance.Failer, a reference.Array, f grid.Filter) []float64 {
	out := make([]T, len(a.Data))
	conformance.Must(t, f.Apply(context.Background(), reference.View(a, out), reference.View(a, reference.Samples[T](a)), a.Options()))
	return reference.With(a, out).Data
}

// The shapes span several tiles or chunks, and have rows that are read in place.
func TestLargeRectanglesInEachType(t *testing.T) {
	conformance.Slow(t)
	rapid.Check(t, func(t *rapid.T) {
		defer simd.Use(rapid.SampledFrom(conformance.Levels()).Draw(t, "level"))()
		r := conformance.Random(t)
		conformance.Pick(r, largeRectangle[uint8], largeRectangle[uint16], largeRectangle[int16], largeRectangle[float32], largeRectangle[float64])(t, r)
	})
}

func largeRectangle[T grid.Number](t *rapid.T, r *rand.Rand) {
	shape := conformance.Pick(r, []int{9, 2300}, []int{90, 130}, []int{330, 70}, []int{700, 3})
	a, m := terrain[T](r, conformance.Pick(r, 1, 3), shape...), conformance.Pick(r, morphologies...)
	height, width := 1+r.IntN(conformance.Pick(r, 9, shape[0])), 1+r.IntN(conformance.Pick(r, 9, 100))
	f := made(m.construct(made(kernel.Box(height, width))))
	t.Logf("%v on %T %v × %d, border %v", f, T(0), shape, a.Channels, a.Border)
	want := m.exact(a, made(kernel.Box(height, 1)), made(kernel.Box(1, width)))
	conformance.Near(t, "the samples", inOwnType[T](t, a, f), want.Data, 0)
}

// These are too tall or too ragged to be combined in one part.
func TestLargeSupports(t *testing.T) {
	conformance.Slow(t)
	r := rand.New(rand.NewPCG(1, 2))
	for _, k := range []*kernel.Kernel{
		made(kernel.Disk(19)), // its columns share their rows
		made(kernel.Motion(70, 1.1)),
		made(kernel.FromFunc(func(at []int) float64 { return float64(max(0, 1-(at[0]+at[1])*(at[0]+at[1]))) }, 40, 40)),
		made(kernel.FromFunc(func([]int) float64 { return float64(r.IntN(2)) }, 35, 40)),
	} {
		for _, m := range morphologies[:3] {
			a, f := terrain[uint8](r, 3, 45, 90), made(m.construct(k))
			want := m.exact(a, k)
			if a.Border == grid.Ignore { // an empty window
				for i, v := range want.Data {
					want.Data[i] = min(max(v, 0), 255)
				}
			}
			conformance.Near(t, fmt.Sprint(f), inOwnType[uint8](t, a, f), want.Data, 0)
			conformance.Near(t, fmt.Sprint(f, " in int16"), inOwnType[int16](t, a, f), want.Data, 0)
		}
	}
}

// Images that are wide enough for the paths on stored samples must give what floats give.
func TestStoredImagesEqualFloats(t *testing.T) {
	r, bounds := rand.New(rand.NewPCG(1, 2)), image.Rect(0, 0, 140, 290)
	partly := image.NewNRGBA(bounds)
	images := []draw.Image{image.NewGray16(bounds), image.NewRGBA(bounds), image.NewRGBA64(bounds), partly}
	for _, img := range images {
		conformance.Paint(r, img)
	}
	for i := 3; i < 200*partly.Stride; i += 4 {
		partly.Pix[i] = 255
	}
	for _, k := range []*kernel.Kernel{made(kernel.Box(7, 10)), made(kernel.Disk(3))} {
		for _, m := range morphologies {
			f := made(m.construct(k))
			inFloats := made(imfilter.Chain(f, made(imfilter.Dilate(made(kernel.Box(1))))))
			for _, img := range images {
				opts := &grid.Options{Border: grid.Border(r.IntN(int(grid.Ignore) + 1)), Fill: 255}
				if !reflect.DeepEqual(made(imfilter.Apply(f, img, opts)), made(imfilter.Apply(inFloats, img, opts))) {
					t.Errorf("%v on %T under %v", f, img, opts.Border)
				}
			}
		}
	}
}

func TestAnOpeningNeverBrightensUnderIgnore(t *testing.T) {
	diagonal := made(imfilter.Opening(made(kernel.New([]float64{1, 0, 0, 0, 1, 0, 0, 0, 1}, 3, 3))))
	a := reference.Array{Shape: []int{2, 2}, Channels: 1, Data: []float64{9, 0, 0, 9}, Border: grid.Ignore}
	conformance.Near(t, "a diagonal", inOwnType[uint8](t, a, diagonal), a.Data, 0)
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		a, k := terrain[uint8](r, 1, 1+r.IntN(30), 1+r.IntN(30)), conformance.DrawSupport(t, r, 2, false)
		a.Border = grid.Ignore
		opened, closed := inOwnType[uint8](t, a, made(imfilter.Opening(k))), inOwnType[uint8](t, a, made(imfilter.Closing(k)))
		for i, sample := range a.Data {
			if opened[i] > sample || closed[i] < sample {
				t.Fatalf("sample %d is %v, opened %v and closed %v", i, sample, opened[i], closed[i])
			}
		}
	})
}

func TestAWindowWithNoSampleInside(t *testing.T) {
	left := made(kernel.New([]float64{1, 0, 0}, 3))
	dilation, erosion := made(imfilter.Dilate(left)), made(imfilter.Erode(left))
	a := reference.Array{Shape: []int{2}, Channels: 1, Data: []float64{5, 7}, Border: grid.Ignore}
	conformance.Near(t, "dilated bytes", inOwnType[uint8](t, a, dilation), []float64{7, 0}, 0)
	conformance.Near(t, "dilated int16", inOwnType[int16](t, a, dilation), []float64{7, math.MinInt16}, 0)
	conformance.Near(t, "eroded uint16", inOwnType[uint16](t, a, erosion), []float64{math.MaxUint16, 5}, 0)
	conformance.Near(t, "eroded floats", inOwnType[float32](t, a, erosion), []float64{math.Inf(1), 5}, 0)

	img := &image.NRGBA{Pix: []uint8{1, 2, 3, 255, 4, 5, 6, 255}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}
	conformance.Must(t, imfilter.Draw(img, img, erosion, a.Options()))
	if !slices.Equal(img.Pix, []uint8{255, 255, 255, 255, 1, 2, 3, 255}) {
		t.Errorf("an eroded image is %v, want it to start with opaque white", img.Pix)
	}
}

func TestMorphologyOfLinesCostsLittle(t *testing.T) {
	diagonal := made(kernel.FromFunc(func(at []int) float64 { return float64(max(0, 1-(at[0]-at[1])*(at[0]-at[1]))) }, 255, 255))
	for _, k := range []*kernel.Kernel{made(kernel.Box(255, 255)), made(kernel.Box(1, 255)), made(kernel.Box(255, 1)), diagonal} {
		f, ok := made(imfilter.Dilate(k)).(interface{ Cost(dims int) grid.Cost })
		if !ok || f.Cost(2).Additions > 16 {
			t.Errorf("%v, want at most 16 comparisons", f)
		}
	}
}

func TestMorphologyRefuses(t *testing.T) {
	for _, m := range morphologies {
		conformance.Refused(t, conformance.Err(m.construct(nil)), "imfilter", "kernel", "nil")
		conformance.Refused(t, conformance.Err(m.construct(&kernel.Kernel{})), "constructor")
		conformance.Refused(t, conformance.Err(m.construct(made(kernel.New([]float64{0, 0}, 2)))), "support is empty")
		conformance.Refused(t, conformance.Err(scipyInput.Through(made(m.construct(made(kernel.Box(3, 3, 3)))))), "3 axes")
	}
}

func TestAnExtremeOfInvalidColourIsLimitedToAlpha(t *testing.T) {
	for _, width := range []int{5, 100} {
		for _, k := range []*kernel.Kernel{made(kernel.Box(3, 3)), made(kernel.Disk(2))} {
			src := &image.RGBA{Pix: slices.Repeat([]byte{200, 50, 101, 100}, 4*width), Stride: 4 * width, Rect: image.Rect(0, 0, width, 4)}
			dst := image.NewRGBA(src.Rect)
			conformance.Must(t, imfilter.Draw(dst, src, made(imfilter.Dilate(k)), nil))
			if !slices.Equal(dst.Pix, slices.Repeat([]byte{100, 50, 100, 100}, 4*width)) {
				t.Errorf("width %d, %v: the first pixel is %v", width, k.Shape(), dst.Pix[:4])
			}
		}
	}
}
