package reshuffle_test

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

var heights = map[reshuffle.Element]reference.Height{
	reshuffle.Flat:     reference.Flat,
	reshuffle.Weighted: func(weight float64) (float64, bool) { return weight, weight != 0 },
	reshuffle.Full:     func(weight float64) (float64, bool) { return weight, true },
}

func TestMorphology(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		k := conformance.DrawSupport(t, r, dims, cheap)
		e := conformance.Pick(r, reshuffle.Flat, reshuffle.Flat, reshuffle.Weighted, reshuffle.Full)
		construct, exact := reshuffle.Dilate, reference.Array.Dilate
		if r.IntN(2) == 0 {
			construct, exact = reshuffle.Erode, reference.Array.Erode
		}
		f, err := construct(k, e)
		conformance.Must(t, err)
		tolerance := 1e-5
		if e == reshuffle.Flat {
			tolerance = 0
		}
		return conformance.Subject{
			Filter: f, Tolerance: tolerance, Kind: conformance.OrderedAsStored, Spread: conformance.AsExact,
			Exact: func(a reference.Array) reference.Array { return exact(a, k, heights[e]) },
		}
	})
}

func TestHeightsAreAddedInFloat64(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		shape := conformance.Pick(r, []int{200}, []int{20, 50}, []int{4, 7, 20})
		a, k := conformance.Doubles(r, 1+r.IntN(3), shape...), conformance.DrawSupport(t, r, len(shape), true)
		a.Border = grid.Border(r.IntN(6))
		e := conformance.Pick(r, reshuffle.Weighted, reshuffle.Full)
		construct, exact := reshuffle.Dilate, a.Dilate
		if r.IntN(2) == 0 {
			construct, exact = reshuffle.Erode, a.Erode
		}
		f, err := construct(k, e)
		conformance.Must(t, err)
		conformance.Near(t, f.String(), conformance.Filtered[float64, float64](t, f, a), exact(k, heights[e]).Data, 0)
	})
}

func TestAZeroIsAHeightOfAFullElement(t *testing.T) {
	f, err := reshuffle.Dilate(conformance.Kernel(t, []float64{-1, 0, -1}, 3), reshuffle.Full)
	conformance.Must(t, err)
	conformance.Near(t, "a peak", conformance.Row(t, f, grid.Clamp, 0, 0, 5, 0, 0), []float64{0, 4, 5, 4, 0}, 0)
	f, err = reshuffle.Erode(conformance.Kernel(t, []float64{0, 0}, 2), reshuffle.Full)
	conformance.Must(t, err)
	conformance.Near(t, "only zeros", conformance.Row(t, f, grid.Clamp, 3, 0, 5, 7), []float64{3, 0, 0, 5}, 0)
}

// The values are those of SciPy 1.10's grey_dilation and grey_erosion, with mode="nearest".
func TestFullEqualsSciPysStructure(t *testing.T) {
	a := reference.Array{Shape: []int{4, 5}, Channels: 1, Data: []float64{3, 9, 1, 4, 7, 8, 2, 6, 0, 5, 1, 7, 3, 9, 2, 6, 0, 8, 4, 1}}
	check := func(construct func(*kernel.Kernel, reshuffle.Element) (*reshuffle.Filter, error), want ...float64) {
		f, err := construct(conformance.Kernel(t, []float64{0, -2, 1, 0}, 2, 2), reshuffle.Full)
		conformance.Must(t, err)
		got, err := a.Through(f)
		conformance.Must(t, err)
		conformance.Near(t, f.String(), got.Data, want, 0)
	}
	check(reshuffle.Dilate, 10, 9, 5, 8, 8, 8, 7, 9, 7, 6, 8, 8, 10, 9, 3, 6, 9, 8, 4, 2)
	check(reshuffle.Erode, 2, 2, 1, 0, 3, 3, 2, 1, 0, -1, 0, 0, 2, 2, 0, 1, 0, -1, 3, 1)
}

func TestNothingToPickFrom(t *testing.T) {
	for e := range heights {
		f, err := reshuffle.Dilate(conformance.Kernel(t, []float64{1, 1}, 2), e)
		conformance.Must(t, err)
		got := conformance.Row(t, f, grid.Ignore, 1, math.NaN(), math.NaN())
		conformance.Near(t, "beside and among NaNs", got, []float64{1 + float64(min(e, 1)), math.Inf(-1), math.Inf(-1)}, 0)
	}
}

// Rows this wide are read and written in place, and the NRGBA has opaque areas and others.
func TestAlphaIsKeptOnWideImages(t *testing.T) {
	bounds := image.Rect(0, 0, 90, 300)
	rgba, nrgba := image.NewRGBA(bounds), image.NewNRGBA(bounds)
	r := rand.New(rand.NewPCG(1, 2))
	conformance.Paint(r, rgba)
	conformance.Paint(r, nrgba)
	for i := 3; i < 200*nrgba.Stride; i += 4 {
		nrgba.Pix[i] = 255
	}
	k := conformance.Kernel(t, slices.Repeat([]float64{1}, 12), 6, 2)
	f, err := reshuffle.Dilate(k, reshuffle.Flat)
	conformance.Must(t, err)
	for img, pix := range map[image.Image][]uint8{rgba: rgba.Pix, nrgba: nrgba.Pix} {
		a := reference.With(reference.New(4, bounds.Dy(), bounds.Dx()), pix)
		want := a.Dilate(k, reference.Flat).Data
		for i := range want {
			if alpha := a.Data[i|3]; i%4 == 3 || img == rgba && want[i] > alpha {
				want[i] = alpha
			}
		}
		conformance.Must(t, f.Apply(t.Context(), grid.FromImage(img), grid.FromImage(img), nil))
		conformance.Near(t, "the pixels", reference.With(a, pix).Data, want, 0)
	}
}
