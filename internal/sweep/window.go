package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// LinkOf is where the window's sample number index, in array order, lies in the tables of
// a Strip for a band's first output.
func LinkOf(w geom.Window, index int) simd.Link {
	size := w.Size()
	plane, y, x := index/(size[geom.X]*size[geom.Y]), index/size[geom.X]%size[geom.Y], index%size[geom.X]
	return simd.Link{Row: int32(y*w.Planes() + plane), Column: int32(x)}
}

// Links yields the non-zero values down each column, each with its Link.
func (w Weights) Links() iter.Seq2[simd.Link, float64] {
	return func(yield func(simd.Link, float64) bool) {
		size, planes := w.Size(), w.Planes()
		for column := range planes * size[geom.X] {
			plane, x := column/size[geom.X], column%size[geom.X]
			for y := range size[geom.Y] {
				value := w.Values[(plane*size[geom.Y]+y)*size[geom.X]+x]
				if value != 0 && !yield(simd.Link{Row: int32(y*planes + plane), Column: int32(x)}, value) {
					return
				}
			}
		}
	}
}

// Stencil is the weighted sum for the tables of a Strip.
func (w Weights) Stencil() *simd.Stencil {
	var taps []simd.Tap
	for link, value := range w.Links() {
		taps = append(taps, simd.Tap{Link: link, Weight: float32(value)})
	}
	return simd.NewStencil(taps, w.Planes())
}

// RowSize is the number of samples in a row of a Strip.
func RowSize(t *Tile, w geom.Window) int {
	return (t.Xs.Len() + w.Before[geom.X] + w.After[geom.X]) * t.Channels
}

// mostRingBytes is the size from which a tall window makes its tiles narrower.
const mostRingBytes = 6 << 20

// WindowPass is a pass over the window, in tiles whose rows stay in the second cache.
func WindowPass(w geom.Window, src Source, run func(*Tile)) Pass {
	size := w.Size()
	width := max(StripWidth(2048, src.Channels), 2*size[geom.X])
	fitting := StripWidth(mostRingBytes/4/(size[geom.Y]*w.Planes()), src.Channels)
	return Pass{
		Reach: w.Reach(), Run: run,
		Tiling: Tiling{Width: min(width, max(fitting, StripWidth(256, src.Channels))), Height: max(256, 16*size[geom.Y]), Seamless: true},
	}
}
