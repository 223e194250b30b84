package zarr

import (
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
)

// lookAhead is how many pieces of the expected boxes are known at a time.
const lookAhead = 1 << 14

// want is a piece that a Read needs, or will.
type want struct {
	Piece
	// rank is unique, and lower for what is needed sooner.
	rank int
	// isOpen says that it may still be given pages.
	isOpen bool
	pages  []*page
}

// forecast knows which pieces of each chunk will be read. It is not safe for concurrent use.
type forecast struct {
	array *Array
	// The boxes from next on have not been looked at.
	next, count int
	box         func(i int) Box
	// waiting has the wants of the boxes that have been looked at, but not begun. Two tasks may have the same.
	waiting map[Box][][]*want
	pieces  int // in waiting
	// early counts the boxes that were begun before they were looked at.
	early   map[Box]int
	byChunk map[raster.Point][]*want
	ranks   int
}

func newForecast(a *Array) forecast {
	return forecast{array: a, waiting: map[Box][][]*want{}, early: map[Box]int{}, byChunk: map[raster.Point][]*want{}}
}

func (f *forecast) extend() {
	for ; f.next < f.count && f.pieces < lookAhead; f.next++ {
		box := f.box(f.next)
		if f.early[box] > 0 {
			f.early[box]--
			if f.early[box] == 0 {
				delete(f.early, box)
			}
			continue
		}
		wants := f.open(box, later)
		f.waiting[box] = append(f.waiting[box], wants)
		f.pieces += len(wants)
	}
}

// The signs of ranks.
const (
	atOnce = -1
	later  = 1
)

func (f *forecast) open(box Box, when int) (wants []*want) {
	for p := range f.array.Pieces(box) {
		f.ranks++
		w := &want{Piece: p, rank: when * f.ranks, isOpen: true}
		f.byChunk[p.Index] = append(f.byChunk[p.Index], w)
		wants = append(wants, w)
	}
	return wants
}

// begin gives the wants of any box, each of which must be closed.
func (f *forecast) begin(box Box) []*want {
	same := f.waiting[box]
	if len(same) == 0 {
		if f.next < f.count {
			f.early[box]++
		}
		return f.open(box, atOnce)
	}
	f.waiting[box] = same[1:]
	if len(same) == 1 {
		delete(f.waiting, box)
	}
	f.pieces -= len(same[0])
	f.extend()
	return same[0]
}

func (f *forecast) close(w *want) {
	if !w.isOpen {
		return
	}
	w.isOpen = false
	f.byChunk[w.Index] = slices.DeleteFunc(f.byChunk[w.Index], func(other *want) bool { return other == w })
	if len(f.byChunk[w.Index]) == 0 {
		delete(f.byChunk, w.Index)
	}
}
