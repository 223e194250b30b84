package geom

import (
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
)

func TestACoverHoldsAllThatIsRead(t *testing.T) {
	for border := range grid.Ignore + 1 {
		for length := 1; length < 7; length++ {
			axis := Axis{length, border}
			for lo := -9; lo < length; lo++ {
				for hi := max(lo, 0) + 1; hi < 16; hi++ {
					cover := axis.Cover(Span{lo, hi})
					for i := lo; i < hi; i++ {
						index, ok := axis.Index(i)
						held := cover.Has(index) || cover.Has(index-length) || cover.Has(index+length)
						if ok && !held || cover.Len() > min(length, hi-lo) {
							t.Fatalf("%+v: %v does not suit %d to %d", axis, cover, lo, hi)
						}
					}
				}
			}
		}
	}
}

func TestBoxesAroundAnother(t *testing.T) {
	outer := BoxOf(Point{}, Point{1, 1, 1, 1, 1, 2, 4, 5})
	inner := outer
	inner[Y], inner[X] = Span{1, 4}, Span{2, 3}
	var sizes []float64
	for box := range outer.Around(&inner) {
		size := box.Size()
		sizes = append(sizes, size.Product())
	}
	if !slices.Equal(sizes, []float64{10, 12, 12}) {
		t.Errorf("got boxes of %v pixels", sizes)
	}
}

func TestTheMiddleCellIsWholeAndHasNeighbours(t *testing.T) {
	size, cell := Ones, Ones
	size[Y], size[X], cell[Y], cell[X] = 25, 47, 10, 10
	whole := BoxOf(Point{}, size)
	cells := Cut(&whole, cell)
	if got := cells.At(cells.Middle()); got[Y] != (Span{10, 20}) || got[X] != (Span{20, 30}) {
		t.Errorf("got %v", got)
	}
}
