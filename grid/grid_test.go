package grid_test

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestBadShapes(t *testing.T) {
	data := make([]float32, 6)
	conformance.Refused(t, conformance.Err(grid.Of(data)), "0 axes")
	conformance.Refused(t, conformance.Err(grid.Of(data, 1, 1, 1, 1, 1, 1, 1, 2, 3)), "9 axes")
	conformance.Refused(t, conformance.Err(grid.Of(data, 2, 2)), "6 samples", "[2 2]", "4")
	conformance.Refused(t, conformance.Err(grid.Of(data, -2, -3)), "negative", "-2")
	conformance.Refused(t, conformance.Err(grid.Of(data, math.MaxInt, 2)), "overflows")
	conformance.Refused(t, conformance.Err(grid.Interleaved(data, 0, 6)), "channels is 0")
	conformance.Refused(t, conformance.Err(grid.Interleaved(data, math.MaxInt, 6)), "overflows")
}

func TestSubKeepsCoordinates(t *testing.T) {
	g := grid.FromImage(image.NewGray(image.Rect(-3, 10, 5, 20)))
	sub, err := g.Sub([]int{12, -1}, []int{15, 5})
	conformance.Must(t, err)
	if low, high := sub.Bounds(); !slices.Equal(low, []int{12, -1}) || !slices.Equal(high, []int{15, 5}) {
		t.Errorf("bounds are %v to %v", low, high)
	}
	conformance.Refused(t, conformance.Err(sub.Sub([]int{10, -1}, []int{15, 5})), "[10 -1]", "[12 -1]")
	conformance.Refused(t, conformance.Err(g.Sub([]int{15, 0}, []int{12, 5})), "not a box")
	conformance.Refused(t, conformance.Err(g.Sub([]int{math.MinInt, 0}, []int{math.MaxInt, 5})), "not a box")
	conformance.Refused(t, conformance.Err(g.Sub([]int{12}, []int{15})), "2 axes")
	conformance.Refused(t, conformance.Err(grid.Grid{}.Sub(nil, nil)), "zero Grid")
}

// Of and Interleaved take any Number. Code that names the narrower Sample must still compile.
func viewSamples[T grid.Sample](data []T) (grid.Grid, error) {
	of, interleaved := grid.Of[T], grid.Interleaved[T]
	if _, err := of(data, len(data)); err != nil {
		return grid.Grid{}, err
	}
	return interleaved(data, 2, len(data)/2)
}

func TestGenericCodeOverSample(t *testing.T) {
	if g, err := viewSamples([]int16{1, 2, 3, 4}); err != nil || g.Channels() != 2 {
		t.Errorf("got %d channels, and %v", g.Channels(), err)
	}
}
