package imfilter_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"weak"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/volterra"
)

// made is the result of a constructor that must not fail.
func made[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// outsider is a filter from another module. It embeds one of ours, and must not be taken for it.
type outsider struct {
	*fir.Filter
	calls *int
	err   error
}

func (o outsider) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	*o.calls++
	if o.err != nil {
		return o.err
	}
	return o.Filter.Apply(ctx, dst, src, opts)
}

// drawPart is a blur or a kernel that keeps the data's range.
func drawPart(t *rapid.T, r *rand.Rand, dims int) conformance.Subject {
	if r.IntN(2) == 0 {
		sigma := r.Float64() * conformance.Pick(r, 2., 9)
		return conformance.Subject{
			Filter: made(imfilter.Gaussian(sigma)), Tolerance: 1e-3, Kind: conformance.Average,
			Exact: func(a reference.Array) reference.Array { return a.Gaussian(sigma) },
		}
	}
	k := conformance.DrawKernel(t, r, dims, true)
	weights, magnitude := k.Weights(), conformance.Correlating(nil, k).Tolerance/1e-5
	for i := range weights {
		weights[i] /= max(magnitude, 1)
	}
	k = made(conformance.Kernel(t, weights, k.Shape()...).WithAnchor(k.Anchor()...))
	return conformance.Correlating(made(imfilter.Correlate(k)), k)
}

// exactChain has the border rule before each part.
func exactChain(parts []conformance.Subject) func(reference.Array) reference.Array {
	return func(a reference.Array) reference.Array {
		for _, part := range parts {
			a.Data = part.Exact(a).Data
		}
		return a
	}
}

func TestChain(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, _ bool) conformance.Subject {
		r := conformance.Random(t)
		s := conformance.Subject{Kind: conformance.Composite, Spread: conformance.WithinReach}
		var parts []conformance.Subject
		var filters []grid.Filter
		for range 2 + r.IntN(2) {
			part := drawPart(t, r, dims)
			parts, filters = append(parts, part), append(filters, part.Filter)
			s.Tolerance += part.Tolerance
		}
		s.Filter = made(imfilter.Chain(filters...))
		s.Exact = exactChain(parts)
		return s
	})
}

// A chain on 16 bits differs from its parts one after another only by their rounding.
func TestAChainTreatsAlphaAndBordersAsItsPartsDo(t *testing.T) {
	blur, calls := made(imfilter.Gaussian(1.5)), 0
	square := made(volterra.New([]float64{0}, []float64{1}, 1, 1))
	dim := made(imfilter.Correlate(conformance.Kernel(t, []float64{0.5}, 1, 1)))
	for name, parts := range map[string][]grid.Filter{
		"two blurs":              {blur, blur},
		"a square of white":      {blur, square, blur},
		"a sum that keeps alpha": {dim, blur},
		"an outsider":            {blur, &outsider{Filter: made(fir.Gaussian(1)), calls: &calls}, square},
	} {
		for border := range grid.Ignore + 1 {
			if border == grid.Ignore && name != "two blurs" {
				continue
			}
			for _, src := range drawables(image.Rect(-3, 2, 60, 40))[5:8:8] {
				if _, shallow := src.(*image.NRGBA); shallow {
					continue
				}
				conformance.Paint(rand.New(rand.NewPCG(1, 2)), src)
				opts, want := &grid.Options{Border: border, Fill: 30000}, src
				for _, part := range parts {
					want = made(imfilter.Apply(part, want, opts))
				}
				got := made(imfilter.Apply(made(imfilter.Chain(parts...)), src, opts))
				conformance.Near(t, fmt.Sprintf("%s, %v, %T", name, border, src), colours(got), colours(want), 0.03)
			}
		}
	}
	if calls != 2*5*2 {
		t.Errorf("the outsider was called %d times", calls)
	}
}

func TestAChainRoundsNothing(t *testing.T) {
	scale := func(factor float64) grid.Filter {
		return made(imfilter.Correlate(conformance.Kernel(t, []float64{factor}, 1)))
	}
	data := []uint8{1, 7, 200}
	g := made(grid.Of(data, 3))
	conformance.Must(t, made(imfilter.Chain(scale(-8), scale(1.0/64), scale(-8))).Apply(t.Context(), g, g, nil))
	if !slices.Equal(data, []uint8{1, 7, 200}) {
		t.Errorf("got %v", data)
	}
}

func TestBadParts(t *testing.T) {
	blur, mask := made(imfilter.Gaussian(1)), made(grid.Of(make([]uint8, 6), 2, 3))
	conformance.Refused(t, conformance.Err(imfilter.Chain()), "chain", "empty")
	conformance.Refused(t, conformance.Err(imfilter.Chain(blur, nil)), "filters[1]", "nil")
	conformance.Refused(t, conformance.Err(imfilter.Chain((*fir.Filter)(nil))), "filters[0]", "nil")
	conformance.Refused(t, conformance.Err(imfilter.Chain(&volterra.Filter{})), "constructor")
	conformance.Refused(t, conformance.Err(imfilter.InLinearLight(nil)), "nil")
	conformance.Refused(t, conformance.Err(imfilter.Masked(nil, mask)), "nil")
	conformance.Refused(t, conformance.Err(imfilter.Masked(blur, grid.Grid{})), "mask", "zero Grid")
	conformance.Refused(t, conformance.Err(imfilter.SkipMissing(nil)), "nil")
	conformance.Refused(t, conformance.Err(imfilter.SkipMissing(made(imfilter.GradientMagnitude(1)))), "average", "gradient", "KeepMissing")
	conformance.Refused(t, conformance.Err(imfilter.KeepMissing(nil)), "nil")

	out := []uint8{7, 7, 7, 7, 7, 7}
	dst, src := made(grid.Of(out, 3, 2)), made(grid.Of(make([]uint8, 6), 3, 2))
	apply := func(f grid.Filter, opts *grid.Options) error { return f.Apply(t.Context(), dst, src, opts) }
	conformance.Refused(t, apply(made(imfilter.Masked(blur, mask)), nil), "mask", "[2 3]", "[3 2]")
	conformance.Refused(t, apply(made(imfilter.Masked(blur, made(grid.Interleaved(make([]uint8, 12), 2, 3, 2)))), nil), "mask", "2 channels")
	conformance.Refused(t, apply(made(imfilter.Chain(blur, made(imfilter.Gaussian(1, 1, 1)))), nil), "3 axes")
	conformance.Refused(t, apply(made(imfilter.Chain(blur, made(imfilter.Sharpen(1, 1)))), &grid.Options{Border: grid.Ignore}), "Ignore", "unsharp")
	failure := errors.New("its own error")
	if err := apply(made(imfilter.Chain(outsider{made(fir.Gaussian(1)), new(int), failure}, blur)), nil); !errors.Is(err, failure) {
		t.Errorf("an outsider's error became %v", err)
	}
	if !slices.Equal(out, []uint8{7, 7, 7, 7, 7, 7}) {
		t.Errorf("a refused call wrote %v", out)
	}
	endless := made(imfilter.Chain(blur, outsider{Filter: made(fir.Gaussian(1))}))
	conformance.Refused(t, imfilter.Draw(image.NewGray(image.Rect(0, 0, 1, 1)), image.White, endless, nil), "too large")
}

func decoded(v float64) float64 {
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

func encoded(v float64) float64 {
	if v <= 0.0031308 {
		return v * 12.92
	}
	return 1.055*math.Pow(v, 1/2.4) - 0.055
}

func throughCurve(a reference.Array, curve func(float64) float64) reference.Array {
	out := a.Blank()
	out.Fill = a.White * curve(a.Fill/a.White)
	for i, v := range a.Data {
		out.Data[i] = a.White * curve(v/a.White)
	}
	return out
}

func TestInLinearLight(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, _ int, _ bool) conformance.Subject {
		sigma := 4 * conformance.Random(t).Float64()
		return conformance.Subject{
			Filter: made(imfilter.InLinearLight(made(fir.Gaussian(sigma)))), Kind: conformance.Composite, Spread: conformance.WithinReach,
			Tolerance: 12.92 * 1e-4, // the curve's steepest slope times the blur's error
			Exact: func(a reference.Array) reference.Array {
				return throughCurve(throughCurve(a, decoded).Gaussian(sigma), encoded)
			},
		}
	})
}

func TestKnownValuesInLinearLight(t *testing.T) {
	f, pair := made(imfilter.InLinearLight(made(imfilter.Gaussian(1)))), image.Rect(0, 0, 2, 1)
	gray := &image.Gray{Pix: []byte{0, 255}, Stride: 2, Rect: pair}
	coverage := &image.Alpha{Pix: []byte{0, 255}, Stride: 2, Rect: pair}
	hidden := &image.NRGBA{Pix: []byte{200, 100, 0, 255, 0, 255, 0, 0}, Stride: 8, Rect: pair}
	opaque := &image.RGBA{Pix: []byte{0, 255, 9, 255, 255, 0, 9, 255}, Stride: 8, Rect: pair}
	for _, c := range []struct {
		img       image.Image
		pix, want []byte
	}{
		{gray, gray.Pix, []byte{149, 218}}, {coverage, coverage.Pix, []byte{77, 178}},
		{hidden, hidden.Pix, []byte{200, 100, 0, 178, 200, 100, 0, 77}}, {opaque, opaque.Pix, []byte{149, 218, 9, 255, 218, 149, 9, 255}},
	} {
		conformance.Must(t, f.Apply(t.Context(), grid.FromImage(c.img), grid.FromImage(c.img), nil))
		if !slices.Equal(c.pix, c.want) {
			t.Errorf("%T: got %v, want %v", c.img, c.pix, c.want)
		}
	}
}

func TestEverySixteenBitLevelSurvivesLinearLight(t *testing.T) {
	src := image.NewNRGBA64(image.Rect(0, 0, 256, 256))
	for i := range 1 << 16 {
		src.SetNRGBA64(i%256, i/256, color.NRGBA64{R: uint16(i), G: uint16(^i), A: 0xffff})
	}
	got := made(imfilter.Apply(made(imfilter.InLinearLight(made(imfilter.Gaussian(0)))), src, nil))
	conformance.Near(t, "there and back", colours(got), colours(src), 0)
}

// relative has the fields of one of our filters, but methods of its own.
type relative fir.Filter

func (*relative) Apply(context.Context, grid.Grid, grid.Grid, *grid.Options) error {
	return errors.ErrUnsupported
}

func (*relative) Reach(dims int) []int { return make([]int, dims) }

func TestATypeDefinedFromOursRunsItsOwnApply(t *testing.T) {
	f := made(imfilter.InLinearLight((*relative)(made(fir.Gaussian(1)))))
	g := made(grid.Of(make([]uint8, 3), 3))
	if err := f.Apply(t.Context(), g, g, nil); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func TestIdleScratchKeepsNoCallersMemory(t *testing.T) {
	blur := made(imfilter.Gaussian(2))
	for _, f := range []grid.Filter{blur, made(imfilter.SkipMissing(blur))} {
		src, dst := make([]float32, 300*500), make([]float32, 300*500)
		src[1000] = float32(math.NaN())
		conformance.Must(t, f.Apply(t.Context(), made(grid.Of(dst, 300, 500)), made(grid.Of(src, 300, 500)), &grid.Options{Workers: 1}))
		source, result := weak.Make(&src[0]), weak.Make(&dst[0])
		runtime.GC()
		if source.Value() != nil || result.Value() != nil {
			t.Errorf("%v: the source is kept: %v, and the destination: %v", f, source.Value() != nil, result.Value() != nil)
		}
	}
}
