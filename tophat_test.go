package imfilter_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// difference is a − b, sample by sample.
func difference(a, b reference.Array) reference.Array {
	out := a.Blank()
	for i := range out.Data {
		out.Data[i] = a.Data[i] - b.Data[i]
	}
	return out
}

func drawHat(r *rand.Rand, k *kernel.Kernel) conformance.Subject {
	s := conformance.Subject{Kind: conformance.Composite, Spread: conformance.AsExact}
	if r.IntN(2) == 0 {
		s.Filter = made(imfilter.TopHat(k))
		s.Exact = func(a reference.Array) reference.Array {
			return difference(a, a.Erode(k, reference.Flat).Dilate(k, reference.Flat))
		}
		return s
	}
	s.Filter = made(imfilter.BlackHat(k))
	s.Exact = func(a reference.Array) reference.Array {
		return difference(a.Dilate(k, reference.Flat).Erode(k, reference.Flat), a)
	}
	return s
}

func TestHatsConform(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, _ bool) conformance.Subject {
		r := conformance.Random(t)
		// Small supports keep the reference quick. The test in float64 has the others.
		shape := conformance.Pick(r, []int{1, 3}, []int{2, 1}, []int{2, 2})
		s := drawHat(r, made(kernel.Box(shape[max(2-dims, 0):]...)))
		s.Tolerance = 1e-7 // a float32 rounds the exact difference
		return s
	})
}

func TestHatsAreExactInFloat64(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		a := drawDoubles(t, r)
		a.Border = grid.Border(r.IntN(int(grid.Ignore) + 1))
		s := drawHat(r, conformance.DrawSupport(t, r, len(a.Shape), true))
		f := conformance.Pick(r, s.Filter, precise(s.Filter, nil))
		conformance.Near(t, fmt.Sprint(f), inFloat64(t, f, a), s.Exact(a).Data, 0)
	})
}

func TestKnownHats(t *testing.T) {
	three := made(kernel.Box(3))
	top, black := made(imfilter.TopHat(three)), made(imfilter.BlackHat(three))
	conformance.Near(t, "a spot on a ramp", filtered[uint16](t, top, 100, 110, 120, 630, 140, 150, 160), []float64{0, 0, 0, 490, 0, 0, 10}, 0)
	conformance.Near(t, "a pit", filtered[uint8](t, black, 9, 9, 2, 9), []float64{0, 0, 7, 0}, 0)
	conformance.Near(t, "beyond int16", filtered[int16](t, top, -30000, 30000, -30000), []float64{0, math.MaxInt16, 0}, 0)

	const tiny = 1.0 / (1 << 40)
	a := reference.Array{Shape: []int{3}, Channels: 1, Data: []float64{tiny, 1, tiny}}
	conformance.Near(t, "from float32 to float64", conformance.Filtered[float32, float64](t, top, a), []float64{0, 1 - tiny, 0}, 0)
}

// rowsOfPixels is a row of straight pixels, and the same with premultiplied colour.
func rowsOfPixels(pix ...uint8) (*image.NRGBA, *image.RGBA) {
	straight := &image.NRGBA{Pix: pix, Stride: len(pix), Rect: image.Rect(0, 0, len(pix)/4, 1)}
	premultiplied := image.NewRGBA(straight.Rect)
	for i, sample := range pix {
		premultiplied.Pix[i] = uint8(int(sample) * int(pix[i|3]) / 255)
		premultiplied.Pix[i|3] = pix[i|3]
	}
	return straight, premultiplied
}

// wantPixels filters a row of straight pixels in both models.
func wantPixels(t *testing.T, f grid.Filter, in, want []uint8) {
	t.Helper()
	straight, premultiplied := rowsOfPixels(slices.Clone(in)...)
	_, wantPremultiplied := rowsOfPixels(want...)
	conformance.Must(t, imfilter.Draw(straight, straight, f, nil))
	conformance.Must(t, imfilter.Draw(premultiplied, premultiplied, f, nil))
	if !slices.Equal(straight.Pix, want) || !slices.Equal(premultiplied.Pix, wantPremultiplied.Pix) {
		t.Errorf("%v gives %v and premultiplied %v, want %v and %v", f, straight.Pix, premultiplied.Pix, want, wantPremultiplied.Pix)
	}
}

func TestHatsKeepAlphaAndHideWhatIsTransparent(t *testing.T) {
	three := made(kernel.Box(3))
	in := []uint8{50, 50, 50, 51, 50, 50, 50, 51, 250, 10, 50, 51, 50, 50, 50, 51, 50, 50, 50, 51, 99, 99, 99, 0}
	wantPixels(t, made(imfilter.TopHat(three)), in, []uint8{0, 0, 0, 51, 0, 0, 0, 51, 200, 0, 0, 51, 0, 40, 0, 51, 0, 40, 0, 51, 0, 0, 0, 0})
	wantPixels(t, made(imfilter.BlackHat(three)), in, []uint8{0, 0, 0, 51, 0, 0, 0, 51, 0, 40, 0, 51, 0, 0, 0, 51, 0, 0, 0, 51, 0, 0, 0, 0})
}

func TestHatsBesideHoles(t *testing.T) {
	top := made(imfilter.TopHat(made(kernel.Box(3))))
	const hole = noData
	for name, c := range map[string]struct {
		f    grid.Filter
		want []float64
	}{
		// A hole that the erosion filled would bring the 7 back to the sample beyond it.
		"kept":   {keeping(top, hole), []float64{0, 0, 0, hole, 6, 0, 0, hole, hole, hole, hole, hole}},
		"filled": {made(imfilter.SkipMissing(top, hole)), []float64{0, 0, 0, 0, 0, 0, 0, 0, 0, hole, hole, hole}},
	} {
		conformance.Near(t, name, filtered[int16](t, c.f, 7, 7, 7, hole, 7, 1, 1, hole, hole, hole, hole, hole), c.want, 0)
	}
}

func TestHatsDescribeThemselves(t *testing.T) {
	k := made(kernel.Box(3, 5))
	for name, construct := range map[string]func(*kernel.Kernel) (grid.Filter, error){"top-hat on opening": imfilter.TopHat, "black hat on closing": imfilter.BlackHat} {
		f := made(construct(k))
		wantDescription(t, f, name, []int{0, 2, 4}, costOf(made(imfilter.Opening(k))).Additions+1)
		conformance.Refused(t, conformance.Err(construct(nil)), "imfilter", "kernel", "nil")
		conformance.Refused(t, conformance.Err(construct(made(kernel.New([]float64{0, 0}, 2)))), "support is empty")
	}
}
