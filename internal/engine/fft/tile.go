package fft

import (
	"iter"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// worker computes one tile.
type worker struct {
	*plan
	transformer
	// hidesNoise says that the outputs are rounded too coarsely to show any.
	hidesNoise bool

	size geom.Point // of the source
	// whole is the tile's outputs within the source's bounds.
	whole geom.Box
	// channels has a tile for each, and band holds a cell of rows with all of them.
	channels, band [][]float32
	cells          []float32
	// loaded is the number of samples in a channel that are no padding.
	loaded int
	// removed is how many of those have been peeled off, and left zeros.
	removed  int
	outliers outliers
	layers   layers
}

func newWorker(p *plan, t *sweep.Tile) worker {
	w := worker{plan: p, transformer: p.steps.on(t), channels: sweep.Table[float32](t, t.Channels)}
	for c := range w.channels {
		w.channels[c] = sweep.Scratch[float32](t, w.floats())
	}
	w.band = sweep.Rows[float32](t, simd.Cell, w.width*t.Channels)
	if t.Channels > 1 {
		w.cells = sweep.Scratch[float32](t, w.piece()*t.Channels*simd.Cell)
	}
	return w
}

func (w *worker) run() {
	wanted := w.tile.Outputs()
	for axis, step := range w.shape.step() {
		lo := wanted[axis].Lo / step * step
		w.whole[axis] = geom.Span{Lo: lo, Hi: lo + min(step, w.size[axis]-lo)}
	}
	w.load(wanted.Min())
	for _, channel := range w.channels {
		if !w.tile.Stopped() {
			w.filter(channel)
		}
	}
	w.store(&wanted)
}

// run is rows of a tile that follow each other in a plane of the grid.
type run struct {
	rows geom.Span // counted from the first of the band
	at   geom.Point
	// The grid has pixels pixels from at on, which stand at this column of the tile.
	column, pixels int
}

func (r *run) xs() geom.Span { return geom.Span{Lo: r.at[geom.X], Hi: r.at[geom.X] + r.pixels} }

// runs finds what a band of the tile's rows has of a box, if the tile starts at origin, has
// outputs or samples in so many segments, and so many pixels in each.
func (w *worker) runs(band geom.Span, origin geom.Point, box *geom.Box, segmentCount, pixels int) iter.Seq[run] {
	return func(yield func(run) bool) {
		for first, count := band.Lo, 0; first < band.Hi; first += count {
			place := w.shape.tile.position(first)
			count = min(band.Hi-first, w.shape.tile[down]-place[down])
			at, inside := origin, place[segments] < segmentCount
			for axis := range segments {
				at[axis] += place[axis]
				inside = inside && at[axis] >= box[axis].Lo && at[axis] < box[axis].Hi
			}
			top, left := origin[geom.Y]+place[down], origin[geom.X]+place[segments]*w.shape.outputs(across)
			ys := geom.Span{Lo: top, Hi: top + count}.Within(box[geom.Y])
			xs := geom.Span{Lo: left, Hi: left + pixels}.Within(box[geom.X])
			if !inside || ys.Len() == 0 || xs.Len() == 0 {
				continue
			}
			at[geom.Y], at[geom.X] = ys.Lo, xs.Lo
			if !yield(run{ys.Shift(first - band.Lo - top), at, xs.Lo - left, xs.Len()}) {
				return
			}
		}
	}
}

// bands yields the tile's rows a cell at a time, until it has Stopped.
func (w *worker) bands() iter.Seq[geom.Span] {
	return func(yield func(geom.Span) bool) {
		for band := range geom.Pieces(geom.Span{Hi: 2 * w.rows}, simd.Cell) {
			if w.tile.Stopped() || !yield(band) {
				return
			}
		}
	}
}

// rowsOf lists a band of a channel's rows. The last is repeated to fill a cell.
func (w *worker) rowsOf(channel []float32, band geom.Span) [][]float32 {
	for i := range w.table {
		w.table[i] = w.row(channel, min(band.Lo+i, band.Hi-1))
	}
	return w.table
}

// load fills the channels with the samples that the tile's outputs need, and zeros beyond.
func (w *worker) load(firstOutput geom.Point) {
	in, needed := sweep.Read[float32](w.tile, 0), w.whole
	for axis, span := range needed {
		needed[axis] = span.Grow(w.Before[axis], w.After[axis])
	}
	channels := len(w.channels)
	for band := range w.bands() {
		rows := w.band
		if channels == 1 {
			rows = w.rowsOf(w.channels[0], band)
		}
		filled := 0
		clearUpTo := func(end int) {
			for ; filled < end; filled++ {
				clear(rows[filled][:w.width*channels])
			}
		}
		for r := range w.runs(band, needed.Min(), &needed, w.shape.tile[segments], w.width) {
			clearUpTo(r.rows.Lo)
			in.Seek(r.at.Minus(firstOutput))
			in.Load(rows[r.rows.Lo:r.rows.Hi], r.at[geom.Y], r.xs())
			for ; filled < r.rows.Hi; filled++ {
				clear(rows[filled][r.pixels*channels : w.width*channels])
			}
			w.loaded += r.rows.Len() * r.pixels
		}
		clearUpTo(band.Len())
		if channels > 1 {
			w.separate(band)
		}
	}
	for _, channel := range w.channels {
		w.clearPadding(channel)
	}
}

// store writes the wanted outputs.
func (w *worker) store(wanted *geom.Box) {
	out, channels := sweep.Write[float32](w.tile), len(w.channels)
	for band := range w.bands() {
		interleaved := false
		for r := range w.runs(band, w.whole.Min(), wanted, w.shape.outputs(segments), w.shape.outputs(across)) {
			if channels > 1 && !interleaved {
				w.interleave(band)
				interleaved = true
			}
			rows := w.band[r.rows.Lo:r.rows.Hi]
			for i, row := range rows {
				switch {
				case channels == 1:
					copy(row[:r.pixels], w.row(w.channels[0], band.Lo+r.rows.Lo+i)[r.column:])
				case r.column > 0:
					copy(row[:r.pixels*channels], row[r.column*channels:])
				}
			}
			out.Seek(r.at.Minus(wanted.Min()))
			out.Store(rows, r.at[geom.Y], r.xs())
		}
	}
}

// separate hands the band's samples to their channels. Side by side, the rows have each sample
// of a pixel in a cell of its own.
func (w *worker) separate(band geom.Span) {
	channels := len(w.channels)
	for i := band.Len(); i < simd.Cell; i++ {
		copy(w.band[i], w.band[i-1])
	}
	for xs := range geom.Pieces(geom.Span{Hi: w.width}, w.piece()) {
		simd.ToLanes(w.cells, simd.Cell, w.band, xs.Lo*channels, xs.Len()*channels)
		for c, channel := range w.channels {
			simd.FromLanes(w.rowsOf(channel, band), xs.Lo, w.cells[c*simd.Cell:], channels*simd.Cell, xs.Len())
		}
	}
}

// interleave is the reverse of separate, for the columns that have outputs.
func (w *worker) interleave(band geom.Span) {
	channels := len(w.channels)
	for xs := range geom.Pieces(geom.Span{Hi: simd.RoundUp(w.shape.outputs(across), simd.Cell)}, w.piece()) {
		for c, channel := range w.channels {
			simd.ToLanes(w.cells[c*simd.Cell:], channels*simd.Cell, w.rowsOf(channel, band), xs.Lo, xs.Len())
		}
		simd.FromLanes(w.band, xs.Lo*channels, w.cells, simd.Cell, xs.Len()*channels)
	}
}

// piece is the number of pixels whose cells stay in the first cache.
func (w *worker) piece() int { return simd.Cell * max(16/len(w.channels), 1) }
