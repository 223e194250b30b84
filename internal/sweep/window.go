package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/simd"
)

// Planes is the number of planes that the window reaches into.
func (w Window) Planes() int { return count(planesOf(w.Size(), Y)) }

// Link is where the window's sample number index, in array order, lies in the tables of
// Tile.Windows for the band's first output.
func (w Window) Link(index int) simd.Link {
	width, height := w.Before[X]+1+w.After[X], w.Before[Y]+1+w.After[Y]
	plane, y, x := index/(width*height), index/width%height, index%width
	return simd.Link{Row: int32(y*w.Planes() + plane), Column: int32(x)}
}

// Pass is a pass that runs on Tile.Windows, with tiles that keep its rows in cache.
func (w Window) Pass(src Source, run func(*Tile)) Pass {
	size := w.Size()
	return Pass{
		Axis: Y, Seamless: true, Run: run,
		Width:  max(StripWidth(StripFloats, src.Channels), 4*size[X]),
		Height: max(256, 16*size[Y]),
	}
}

// StripFloats is the width of tile at which the rows of a small filter stay in the first
// cache, and the source is still read in long enough runs.
var StripFloats = 512

// Windows goes down the tile a Band of outputs at a time. For each it yields the first
// row's number and the source rows that the band reads, w.Planes() to a row, starting
// w.Before[X] pixels left of the tile.
func (t *Tile) Windows(w Window) iter.Seq2[int, [][]float32] {
	return func(yield func(int, [][]float32) bool) {
		planes := planesOf(w.Size(), Y)
		var few [8]input
		inputs := few[:0]
		for plane, more := (Point{}), true; more; more = plane.Next(planes) {
			inputs = append(inputs, t.inputAt(plane.Minus(w.Before)))
		}
		xs := t.Xs.Grow(w.Before[X], w.After[X])
		ring := t.Ring(t.Ys.Lo-w.Before[Y], w.Before[Y]+simd.Band+w.After[Y], len(inputs), xs.Len()*t.Channels)
		var room [simd.Band][]float32
		for y := range t.Bands(t.Ys, simd.Band) {
			for fresh := range Pieces(Span{ring.End, y + simd.Band + w.After[Y]}, simd.Band) {
				rows := ring.Push(fresh.Len())
				for i, in := range inputs {
					t.load(in, ring.Layer(rows, i, &room), fresh.Lo, xs)
				}
			}
			if !yield(y, ring.From(y-w.Before[Y])) {
				return
			}
		}
	}
}
