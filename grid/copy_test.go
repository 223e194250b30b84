package grid_test

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func made(g grid.Grid, err error) grid.Grid {
	if err != nil {
		panic(err)
	}
	return g
}

func TestStridedLeavesItsGapsAlone(t *testing.T) {
	nan := math.NaN()
	data := []float64{0, 90, nan, nan, 30, 0, nan}
	g := made(grid.Strided(data[:6], 1, []int{2, 2}, []int{4}))
	f, err := imfilter.Gaussian(300)
	conformance.Must(t, err)
	conformance.Must(t, f.Apply(t.Context(), g, g, &grid.Options{Border: grid.Wrap}))
	conformance.Near(t, "the samples", data, []float64{30, 30, nan, nan, 30, 30, nan}, 0.09)
}

func TestBadStrides(t *testing.T) {
	data := make([]uint8, 40)
	conformance.Refused(t, conformance.Err(grid.Strided(data, 2, []int{2, 3}, []int{5})), "strides[0]", "5", "overlap")
	conformance.Refused(t, conformance.Err(grid.Strided(data, 1, []int{2, 2, 3}, []int{7, 5})), "strides[0]", "overlap")
	conformance.Refused(t, conformance.Err(grid.Strided(data, 1, []int{2, 3}, []int{-3})), "backwards")
	conformance.Refused(t, conformance.Err(grid.Strided(data, 1, []int{2, 3}, []int{3, 1})), "2 values")
	conformance.Refused(t, conformance.Err(grid.Strided(data, 1, []int{2, 3}, []int{38})), "40 samples", "too few")
	conformance.Refused(t, conformance.Err(grid.Strided(data, 1, []int{3, 3}, []int{math.MaxInt})), "too few")
	conformance.Refused(t, conformance.Err(grid.Strided(data, 0, []int{3}, nil)), "channels")
	conformance.Must(t, conformance.Err(grid.Strided(data, 1, []int{2, 3}, []int{37})))
	conformance.Must(t, conformance.Err(grid.Strided[uint8](nil, 1, []int{0, 3}, []int{8})))
}

func TestWithOriginMakesATileOfAWhole(t *testing.T) {
	whole, tile := made(grid.Of([]int16{1, 2, 3, 4, 5, 6}, 2, 3)), make([]float32, 2)
	conformance.Must(t, grid.Copy(made(made(grid.Of(tile, 1, 2)).WithOrigin(1, 1)), whole))
	if !slices.Equal(tile, []float32{5, 6}) {
		t.Errorf("got %v", tile)
	}

	// Both sides are decoded, and neither lies where its picture does.
	src, dst := image.NewCMYK(image.Rect(4, 4, 7, 6)), image.NewCMYK(image.Rect(-9, 0, -8, 1))
	src.SetCMYK(6, 5, color.CMYK{K: 100})
	from, to := made(grid.FromImage(src).WithOrigin(10, 20)), made(grid.FromImage(dst).WithOrigin(11, 22))
	conformance.Must(t, grid.Copy(to, from))
	if dst.Pix[3] != 100 || from.Channels() != 4 || whole.Channels() != 1 {
		t.Errorf("got %v, and %d and %d channels", dst.Pix, from.Channels(), whole.Channels())
	}

	conformance.Refused(t, conformance.Err(whole.WithOrigin(1)), "origin", "2 axes")
	conformance.Refused(t, conformance.Err(whole.WithOrigin(0, math.MaxInt-2)), "overflows")
	conformance.Refused(t, conformance.Err(grid.Grid{}.WithOrigin(0)), "zero Grid")
}

func TestCopy(t *testing.T) {
	exact, copied := []float64{0.1, 1e300, math.Float64frombits(0x7ff0000000000001), 0}, make([]float64, 4)
	conformance.Must(t, grid.Copy(made(grid.Of(copied, 4)), made(grid.Of(exact, 4))))
	if !slices.EqualFunc(copied, exact, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
		t.Errorf("float64 became %v", copied)
	}

	bytes := make([]uint8, 5)
	conformance.Must(t, grid.Copy(made(grid.Of(bytes, 5)), made(grid.Of([]float64{-3, 2.5, 3.5, 1e9, math.NaN()}, 5))))
	conformance.Must(t, grid.Copy(made(grid.Of(bytes[1:], 4)), made(grid.Of(bytes[:4], 4))))
	if !slices.Equal(bytes, []uint8{0, 0, 2, 4, 255}) {
		t.Errorf("rounded and moved on by one: %v", bytes)
	}

	pair := image.Rect(0, 0, 2, 1)
	straight := &image.NRGBA{Pix: []byte{255, 0, 0, 51, 9, 9, 9, 0}, Stride: 8, Rect: pair}
	same, deep := image.NewNRGBA(pair), image.NewRGBA64(pair)
	conformance.Must(t, grid.Copy(grid.FromImage(same), grid.FromImage(straight)))
	conformance.Must(t, grid.Copy(grid.FromImage(deep), grid.FromImage(straight)))
	if !slices.Equal(same.Pix, straight.Pix) || deep.RGBA64At(0, 0) != (color.RGBA64{R: 51 * 257, A: 51 * 257}) {
		t.Errorf("got %v and %v", same.Pix, deep.Pix)
	}

	row := made(grid.Of(bytes, 5))
	conformance.Refused(t, grid.Copy(row, made(grid.Of(exact, 4))), "stick out")
	conformance.Refused(t, grid.Copy(row, grid.FromImage(same)), "1 axes")
	conformance.Refused(t, grid.Copy(row, grid.Grid{}), "src", "zero Grid")
}
