package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/simd"
)

// Planes is the number of planes that the window reaches into.
func (w Window) Planes() int {
	planes := w.planes()
	return int(planes.Product())
}

func (w Window) planes() Point {
	size := w.Size()
	size[Y], size[X] = 1, 1
	return size
}

// Link is where the window's sample number index, in array order, lies in the tables of
// Tile.Windows for a band's first output.
func (w Window) Link(index int) simd.Link {
	size := w.Size()
	plane, y, x := index/(size[X]*size[Y]), index/size[X]%size[Y], index%size[X]
	return simd.Link{Row: int32(y*w.Planes() + plane), Column: int32(x)}
}

// Links yields the non-zero values down each column, each with its Link.
func (w Weights) Links() iter.Seq2[simd.Link, float64] {
	return func(yield func(simd.Link, float64) bool) {
		size, planes := w.Size(), w.Planes()
		for column := range planes * size[X] {
			plane, x := column/size[X], column%size[X]
			for y := range size[Y] {
				value := w.Values[(plane*size[Y]+y)*size[X]+x]
				if value != 0 && !yield(simd.Link{Row: int32(y*planes + plane), Column: int32(x)}, value) {
					return
				}
			}
		}
	}
}

// Stencil is the weighted sum for the tables of Tile.Windows.
func (w Weights) Stencil() *simd.Stencil {
	var taps []simd.Tap
	for link, value := range w.Links() {
		taps = append(taps, simd.Tap{Link: link, Weight: float32(value)})
	}
	return simd.NewStencil(taps, w.Planes())
}

// RowSize is the number of floats in a row of Tile.Windows.
func (w Window) RowSize(t *Tile) int { return (t.Xs.Len() + w.Before[X] + w.After[X]) * t.Channels }

// mostRingBytes is the size from which a tall window makes its tiles narrower.
const mostRingBytes = 6 << 20

// Pass is a pass over the window, in tiles whose rows stay in the second cache.
func (w Window) Pass(src Source, run func(*Tile)) Pass {
	size := w.Size()
	width := max(StripWidth(2048, src.Channels), 2*size[X])
	fitting := StripWidth(mostRingBytes/4/(size[Y]*w.Planes()), src.Channels)
	return Pass{
		Reach: w.Reach(), Seamless: true, Run: run,
		Width:  min(width, max(fitting, StripWidth(256, src.Channels))),
		Height: max(256, 16*size[Y]),
	}
}

// Arranged is the window as a pass sees it in the layout.
func (w Window) Arranged(layout Layout) Window {
	return Window{arrange(layout, w.Before, 0), arrange(layout, w.After, 0)}
}

// Windows goes down the rows ys a Band of outputs at a time. For each it yields the first
// row's number and the source rows that the band reads, w.Planes() to a row, starting
// w.Before[X] pixels left of the tile.
func (t *Tile) Windows(w Window, ys Span) iter.Seq2[int, [][]float32] {
	return func(yield func(int, [][]float32) bool) {
		strips := t.noStrips(w, ys)
		strips.addRing(t.Xs)
		for y := range t.Bands(ys, simd.Band) {
			if !yield(y, strips.At(y)[0].Rows) {
				return
			}
		}
	}
}
