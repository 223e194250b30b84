package imfilter_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// drawMask is zero but for a few boxes, which are white or noise.
func drawMask(r *rand.Rand, channels int, shape []int) reference.Array {
	mask := reference.New(channels, shape...)
	for range r.IntN(4) {
		low, high, soft := make([]int, len(shape)), make([]int, len(shape)), r.IntN(2) == 0
		for axis, length := range shape {
			low[axis] = r.IntN(length)
			high[axis] = low[axis] + r.IntN(length)
		}
		reference.Each(shape, func(index int, at []int) {
			for axis, i := range at {
				if i < low[axis] || i > high[axis] {
					return
				}
			}
			for c := range channels {
				mask.Data[index*channels+c] = 255
				if soft {
					mask.Data[index*channels+c] = float64(r.IntN(256))
				}
			}
		})
	}
	return mask
}

func blended(src, filtered, mask reference.Array) reference.Array {
	out := src.Blank()
	for i, v := range src.Data {
		out.Data[i] = v + mask.Data[i*mask.Channels/src.Channels]/255*(filtered.Data[i]-v)
	}
	return out
}

func TestMasked(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		shape := conformance.Pick(r, []int{1 + r.IntN(300)}, []int{1 + r.IntN(60), 1 + r.IntN(90)}, []int{9, 12, 20}, []int{40, 30, 3})
		if r.IntN(8) == 0 {
			shape = conformance.Pick(r, []int{420, 400}, []int{70000}, []int{9000, 4}, []int{4, 9000})
		}
		a := reference.New(conformance.Pick(r, 1, 1, 3, 4), shape...)
		for i := range a.Data {
			a.Data[i] = r.Float64() // more digits than float32 has
		}
		a.Border, a.Fill = grid.Border(r.IntN(5)), 0.25
		mask, part := drawMask(r, conformance.Pick(r, 1, a.Channels), shape), drawPart(t, r, len(shape))
		f := made(imfilter.Masked(part.Filter, reference.View(mask, reference.Samples[uint8](mask))))
		want, tolerance, chained := blended(a, part.Exact(a), mask), part.Tolerance+1e-6, r.IntN(3) == 0
		if chained {
			after := drawPart(t, r, len(shape))
			f, want, tolerance = made(imfilter.Chain(f, after.Filter)), after.Exact(want), tolerance+after.Tolerance
		}
		t.Logf("%v on %v × %d, %v", f, shape, a.Channels, a.Border)

		got, inPlace := a.Blank(), slices.Clone(a.Data)
		conformance.Must(t, f.Apply(context.Background(), reference.View(a, got.Data), reference.View(a, a.Data), a.Options()))
		conformance.Near(t, "the result", got.Data, want.Data, tolerance)
		for i, v := range got.Data {
			if !chained && mask.Data[i*mask.Channels/a.Channels] == 0 && v != a.Data[i] {
				t.Fatalf("sample %d under a zero mask went from %v to %v", i, a.Data[i], v)
			}
		}
		opts := &grid.Options{Border: a.Border, Fill: a.Fill, Workers: 3}
		conformance.Must(t, f.Apply(context.Background(), reference.View(a, inPlace), reference.View(a, inPlace), opts))
		conformance.Near(t, "in place, with three workers", inPlace, got.Data, 0)

		low, high := make([]int, len(shape)), slices.Clone(shape)
		low[len(low)-1] = r.IntN(shape[len(shape)-1])
		region := make([]float32, len(a.Data))
		conformance.Must(t, f.Apply(context.Background(), made(reference.View(a, region).Sub(low, high)), reference.View(a, a.Data), opts))
		reference.Each(shape, func(index int, at []int) {
			if i := index * a.Channels; at[len(at)-1] >= low[len(low)-1] {
				conformance.Near(t, "a region in another type", []float64{float64(region[i])}, want.Data[i:i+1], tolerance)
			}
		})
	})
}

// The bytes are noise, so they include hidden colour and colour above its alpha.
func TestAZeroMaskKeepsEveryByteOfAnImage(t *testing.T) {
	bounds, r, blur := image.Rect(3, -2, 83, 48), rand.New(rand.NewPCG(1, 2)), made(imfilter.Gaussian(2))
	shares := drawMask(rand.New(rand.NewPCG(5, 1)), 1, []int{50, 80})
	for i := 0; i < len(shares.Data); i += 7 {
		shares.Data[i] = float64(255 * (i % 2))
	}
	mask := &image.Gray{Pix: reference.Samples[uint8](shares), Stride: 80, Rect: image.Rect(0, 0, 80, 50)}
	masked := made(imfilter.Masked(blur, grid.FromImage(mask)))
	for name, f := range map[string]grid.Filter{
		"plain": masked, "in linear light": made(imfilter.InLinearLight(masked)), "twice": made(imfilter.Chain(masked, masked)),
		"around an outsider": made(imfilter.Masked(outsider{Filter: made(fir.Gaussian(2)), calls: new(int)}, grid.FromImage(mask))),
	} {
		rgba, straight, deep := image.NewRGBA(bounds), image.NewNRGBA(bounds), image.NewNRGBA64(bounds)
		for img, pix := range map[draw.Image][]byte{rgba: rgba.Pix, straight: straight.Pix, deep: deep.Pix} {
			for i := range pix {
				pix[i] = conformance.Pick(r, 0, byte(r.Uint32()))
			}
			before, size, changed := slices.Clone(pix), len(pix)/len(mask.Pix), 0
			conformance.Must(t, imfilter.Draw(img, img, f, nil))
			for i, share := range mask.Pix {
				if slices.Equal(pix[i*size:][:size], before[i*size:][:size]) {
					continue
				}
				changed++
				if share == 0 {
					t.Fatalf("%s, %T: pixel %d changed", name, img, i)
				}
			}
			if changed == 0 {
				t.Errorf("%s, %T: nothing changed", name, img)
			}
		}
	}
}

func TestMasksOfEveryImageType(t *testing.T) {
	bounds, blur := image.Rect(0, 0, 70, 30), made(fir.Gaussian(2))
	src := image.NewNRGBA64(bounds)
	conformance.Paint(rand.New(rand.NewPCG(1, 2)), src)
	before, blurred := colours(src), colours(made(imfilter.Apply(blur, src, nil)))
	for _, mask := range sources(bounds.Add(image.Pt(8, 4))) {
		got := made(imfilter.Apply(made(imfilter.Masked(blur, grid.FromImage(mask))), src, nil))
		want := make([]float64, len(before))
		for i := range want {
			grey, _, _, _ := color.Gray16Model.Convert(mask.At(8+i/4%70, 4+i/4/70)).RGBA()
			want[i] = before[i] + float64(grey)/math.MaxUint16*(blurred[i]-before[i])
		}
		// At gives YCbCr and CMYK more bits than eight.
		conformance.Near(t, fmt.Sprintf("%T", mask), colours(got), want, 1)
	}
}

// watched counts the pixels that are read from it.
type watched struct {
	image.Image
	reads *atomic.Int64
}

func (w watched) At(x, y int) color.Color {
	w.reads.Add(1)
	return w.Image.At(x, y)
}

func TestAMaskIsReadAtEachCallAndLimitsTheWork(t *testing.T) {
	bounds := image.Rect(0, 0, 400, 400)
	mask, dst := image.NewAlpha(bounds), image.NewGray(bounds)
	src := watched{image.NewGray(bounds), new(atomic.Int64)}
	invert := made(imfilter.Correlate(conformance.Kernel(t, []float64{1, 1, 1}, 1, 3)))
	f := made(imfilter.Masked(invert, grid.FromImage(mask)))
	reads := func() int64 {
		conformance.Must(t, imfilter.Draw(dst, src, f, nil))
		return src.reads.Swap(0)
	}
	if got := reads(); got != 400*400 {
		t.Errorf("under an empty mask %d pixels were read, want each once", got)
	}
	draw.Draw(mask, image.Rect(100, 100, 140, 140), image.Opaque, image.Point{}, draw.Src)
	if more := reads() - 400*400; more <= 0 || more > 4*40*40 {
		t.Errorf("a mask of 1,600 pixels added %d reads", more)
	}
}

// Each link reads the one before it twice, and ends in no pass that would hold its result.
func TestALongChainOfMaskedPartsEnds(t *testing.T) {
	mean := made(imfilter.Box(3))
	masked := made(imfilter.Masked(mean, made(grid.Of([]uint8{0, 255, 0}, 3))))
	link := made(imfilter.InLinearLight(made(imfilter.Chain(masked, masked))))
	chain := made(imfilter.Chain(slices.Repeat([]grid.Filter{link}, 60)...))
	got := filtered(t, chain, 0.7, 0, 0.7)
	conformance.Near(t, "under the mask", got[1:2], []float64{0.7}, 1e-5)
	conformance.Near(t, "beside it", got[:1], []float64{0.7}, 0)
}

// The patch's box depends on the region, so pixels beside it must be converted as those in it are.
func TestARegionOfAPreciseMaskedFilterHasTheBitsOfTheWhole(t *testing.T) {
	bounds := image.Rect(0, 0, 200, 1500)
	src, sides := image.NewNRGBA64(bounds), image.NewAlpha(bounds)
	conformance.Paint(rand.New(rand.NewPCG(1, 2)), src)
	for y := range bounds.Dy() {
		sides.Pix[y*sides.Stride], sides.Pix[(y+1)*sides.Stride-1] = 255, 255
	}
	f := made(imfilter.Precise(made(imfilter.Masked(made(imfilter.Box(3)), grid.FromImage(sides)))))
	dst := image.NewRGBA64(bounds)
	conformance.Must(t, f.Apply(t.Context(), grid.FromImage(dst), grid.FromImage(src), nil))
	whole := slices.Clone(dst.Pix)
	conformance.Must(t, f.Apply(t.Context(), grid.FromImage(dst.SubImage(bounds.Inset(1))), grid.FromImage(src), nil))
	if !slices.Equal(dst.Pix, whole) {
		t.Error("the region differs from the whole")
	}
}
