package fft

import (
	"iter"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// worker computes one tile.
type worker struct {
	*plan
	transformer
	// hidesNoise says that the outputs are rounded too coarsely to show any.
	hidesNoise bool

	size sweep.Point // of the source
	// whole is the tile's outputs within the source's bounds.
	whole sweep.Box
	// channels has a tile for each, and band holds a cell of rows with all of them.
	channels, band [][]float32
	cells          []float32
	// loaded is the number of samples in a channel that are no padding.
	loaded int
	spare  spareTiles
}

func newWorker(p *plan, t *sweep.Tile) worker {
	w := worker{plan: p, transformer: p.steps.on(t), channels: t.Table(t.Channels)}
	for c := range w.channels {
		w.channels[c] = t.Floats(w.floats())
	}
	w.band = t.Rows(simd.Cell, w.width*t.Channels)
	if t.Channels > 1 {
		w.cells = t.Floats(w.piece() * t.Channels * simd.Cell)
	}
	return w
}

func (w *worker) run() {
	wanted := w.tile.Outputs()
	for axis, step := range w.shape.step() {
		lo := wanted[axis].Lo / step * step
		w.whole[axis] = sweep.Span{Lo: lo, Hi: lo + min(step, w.size[axis]-lo)}
	}
	w.load()
	for _, channel := range w.channels {
		if !w.tile.Stopped() {
			w.filter(channel)
		}
	}
	w.store(&wanted)
}

// run is rows of a tile that follow each other in a plane of the grid.
type run struct {
	rows sweep.Span // counted from the first of the band
	at   sweep.Point
	// The grid has pixels pixels from at on, which stand at this column of the tile.
	column, pixels int
}

// runs finds what a band of the tile's rows has of a box, if the tile starts at origin, has
// outputs or samples in so many segments, and so many pixels in each.
func (w *worker) runs(band sweep.Span, origin sweep.Point, box *sweep.Box, segmentCount, pixels int) iter.Seq[run] {
	return func(yield func(run) bool) {
		for first, count := band.Lo, 0; first < band.Hi; first += count {
			place := w.shape.tile.position(first)
			count = min(band.Hi-first, w.shape.tile[down]-place[down])
			at, inside := origin, place[segments] < segmentCount
			for axis := range segments {
				at[axis] += place[axis]
				inside = inside && at[axis] >= box[axis].Lo && at[axis] < box[axis].Hi
			}
			top, left := origin[sweep.Y]+place[down], origin[sweep.X]+place[segments]*w.shape.outputs(across)
			ys := sweep.Span{Lo: top, Hi: top + count}.Within(box[sweep.Y])
			xs := sweep.Span{Lo: left, Hi: left + pixels}.Within(box[sweep.X])
			if !inside || ys.Len() == 0 || xs.Len() == 0 {
				continue
			}
			at[sweep.Y], at[sweep.X] = ys.Lo, xs.Lo
			if !yield(run{ys.Shift(first - band.Lo - top), at, xs.Lo - left, xs.Len()}) {
				return
			}
		}
	}
}

// bands yields the tile's rows a cell at a time, until it has Stopped.
func (w *worker) bands() iter.Seq[sweep.Span] {
	return func(yield func(sweep.Span) bool) {
		for band := range sweep.Pieces(sweep.Span{Hi: 2 * w.rows}, simd.Cell) {
			if w.tile.Stopped() || !yield(band) {
				return
			}
		}
	}
}

// rowsOf lists a band of a channel's rows. The last is repeated to fill a cell.
func (w *worker) rowsOf(channel []float32, band sweep.Span) [][]float32 {
	for i := range w.table {
		w.table[i] = w.row(channel, min(band.Lo+i, band.Hi-1))
	}
	return w.table
}

// load fills the channels with the samples that the tile's outputs need, and zeros beyond.
func (w *worker) load() {
	needed := w.whole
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
			w.tile.LoadAt(rows[r.rows.Lo:r.rows.Hi], r.at, r.pixels)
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
func (w *worker) store(wanted *sweep.Box) {
	channels := len(w.channels)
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
			w.tile.StoreAt(rows, r.at, r.pixels)
		}
	}
}

// separate hands the band's samples to their channels. Side by side, the rows have each sample
// of a pixel in a cell of its own.
func (w *worker) separate(band sweep.Span) {
	channels := len(w.channels)
	for i := band.Len(); i < simd.Cell; i++ {
		copy(w.band[i], w.band[i-1])
	}
	for xs := range sweep.Pieces(sweep.Span{Hi: w.width}, w.piece()) {
		simd.ToLanes(w.cells, simd.Cell, w.band, xs.Lo*channels, xs.Len()*channels)
		for c, channel := range w.channels {
			simd.FromLanes(w.rowsOf(channel, band), xs.Lo, w.cells[c*simd.Cell:], channels*simd.Cell, xs.Len())
		}
	}
}

// interleave is the reverse of separate, for the columns that have outputs.
func (w *worker) interleave(band sweep.Span) {
	channels := len(w.channels)
	for xs := range sweep.Pieces(sweep.Span{Hi: simd.RoundUp(w.shape.outputs(across), simd.Cell)}, w.piece()) {
		for c, channel := range w.channels {
			simd.ToLanes(w.cells[c*simd.Cell:], channels*simd.Cell, w.rowsOf(channel, band), xs.Lo, xs.Len())
		}
		simd.FromLanes(w.band, xs.Lo*channels, w.cells, simd.Cell, xs.Len()*channels)
	}
}

// piece is the number of pixels whose cells stay in the first cache.
func (w *worker) piece() int { return simd.Cell * max(16/len(w.channels), 1) }
