package flat

import (
	"encoding/binary"
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// byteSums is the pass that averages a rectangle of bytes in integers. It sums down the columns
// and then along the rows: a small window in 16 bits, and a wide one in 32. For any other it
// sums along the rows only what changes from one row to the next, which 16 bits hold too.
type byteSums struct {
	down, across axisWindow
	parts        simd.Parts
	combiner     simd.Combiner
}

// meanOfBytes works in integers where it is offered the bytes, unless the sum is too large
// for them, or the window so far beyond the axes that it must be folded.
func meanOfBytes(down, across *axisWindow, src sweep.Source) sweep.Pass {
	s := &byteSums{down: axisWindow{Span: down.offsets()}, across: axisWindow{Span: across.offsets()}, combiner: simd.AddWords}
	height, width := s.down.Len(), s.across.Len()
	suits := func(window, axis int) bool { return window <= 256 || window/8 <= src.Size[axis] }
	switch {
	case src.Exact() != simd.Uint8 || src.Precision != simd.Uint8 || areaOf(down, across) > simd.LargestDivisor || !suits(height, geom.Y) || !suits(width, geom.X):
		return meanOfFloats(down, across, src)
	case simd.FitsWords(height * width):
		s.parts = simd.WordParts
	case width <= math.MaxInt16/math.MaxUint8:
		s.parts = simd.ChangeParts
	default:
		s.parts, s.combiner = simd.IntParts, simd.AddInts
	}
	tiling := sweep.Tiling{Height: max(1024, 16*height), Seamless: true, Unstacked: true}
	tiling.Width = max(sweep.StripWidth(rowBytesFor(src, 1), src.Channels), widthFor(width))
	return sweep.Pass{In: simd.Uint8, Out: simd.Uint8, Tiling: tiling, Run: s.run}
}

// byteTile is a byteSums at work.
type byteTile struct {
	*byteSums
	tile    *sweep.Tile
	band    *band[byte]
	running *runningSums
	row     *across[byte]
	divider simd.Divider
	limits  bool // colour to alpha
	n       int  // samples to make in a row
}

func (s *byteSums) run(t *sweep.Tile) {
	out, size := sweep.Write[byte](t), s.parts.Size()
	columns, pixel := stripOf(t.Across, s.across.reads(t.Xs)), size*t.Channels
	height := bandFor[byte](columns.all.Len() * pixel)
	if s.parts == simd.WordParts { // loading and storing the running sums would outweigh the rest
		height = max(height, 4)
	}
	b := newBand[byte](t, columns, pixel, height, size*simd.CombineBytes)
	b.outside = sweep.Scratch[byte](t, size)
	w := byteTile{
		byteSums: s, tile: t, band: b, running: newRunningSums(s, b), limits: out.DelegateLimit(),
		row:     newAcross(pyramidFor(s.across.Len(), true), s.combiner, b, t.Xs.Lo+s.across.Lo, t.Xs.Len()),
		divider: simd.NewDivider(s.down.Len()*s.across.Len(), s.parts),
		n:       max(t.Xs.Len()*t.Channels, simd.CombineBytes),
	}
	fill := w.fillWithSums
	if s.parts == simd.ChangeParts {
		w.startTotals()
		fill = w.fillWithChanges
	}
	out.Reserve(access(t.Xs, height))
	for y := range t.Bands(t.Ys, height) {
		count := min(height, t.Ys.Hi-y)
		fill(y, count)
		w.row.grow(count)
		rows := out.Rows(y, count)
		w.divide(rows, ahead(count, out.Stride))
		out.Commit(rows, y)
	}
}

// divide makes an output from each row of the band, once its levels are grown.
func (w *byteTile) divide(dst [][]byte, ahead int) {
	for i, row := range dst {
		w.divider.Means(row, w.row.lookupsOf(i), w.n, w.limits, ahead)
	}
}

func (w *byteTile) fillWithSums(y, count int) {
	rows := w.band.inner[:count]
	if y == w.tile.Ys.Lo {
		w.paintOutside(w.down.Len())
		w.running.start(w.tile, w.band.inner, y)
		rows, y = rows[1:], y+1
	}
	w.running.advance(rows, y)
	w.band.extend(0, count)
}

// startTotals gives the divider all but the last row of the first output's window.
func (w *byteTile) startTotals() {
	w.divider.Totals = sweep.Scratch[byte](w.tile, simd.TotalsBytes(w.n))
	clear(w.divider.Totals)
	w.paintOutside(1)
	height := len(w.band.rows)
	unused, window := sweep.Rows[byte](w.tile, height, w.n), w.down.Grow(0, -1).Shift(w.tile.Ys.Lo)
	for y := range w.tile.Bands(window, height) {
		count := min(height, window.Hi-y)
		w.running.subtract(w.band.inner[:count], y, w.running.zeros)
		w.band.extend(0, count)
		w.row.grow(count)
		w.divide(unused[:count], 0)
	}
}

func (w *byteTile) fillWithChanges(y, count int) {
	first := 0
	if y == w.tile.Ys.Lo { // no row leaves yet
		w.running.subtract(w.band.inner[:1], y+w.down.Hi-1, w.running.zeros)
		w.band.extend(0, 1)
		w.paintOutside(0)
		first, y = 1, y+1
	}
	if first < count {
		w.running.subtract(w.band.inner[first:count], y+w.down.Hi-1, w.running.leaving.Rows(y+w.down.Lo-1, count-first))
		w.band.extend(first, count)
	}
}

// paintOutside sets the band's columns beyond a Filled border to the sum of so many rows.
func (w *byteTile) paintOutside(rows int) {
	outside, sum := w.band.outside, uint32(int64(w.tile.Fill.Colour))*uint32(rows)
	if w.parts == simd.IntParts {
		binary.NativeEndian.PutUint32(outside, sum)
	} else {
		binary.NativeEndian.PutUint16(outside, uint16(sum))
	}
}
