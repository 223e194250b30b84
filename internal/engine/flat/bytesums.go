package flat

import (
	"encoding/binary"
	"math"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// byteSums is the pass that averages a rectangle of bytes in integers. It sums down the columns
// and then along the rows: a small window in 16 bits, and a wide one in 32. For any other it
// sums along the rows only what changes from one row to the next, which 16 bits hold too.
type byteSums struct {
	down, across line
	parts        simd.Parts
	combiner     simd.Combiner
}

// meanOfBytes works in integers where it is offered the bytes, unless the sum is too large
// for them, or the window so far beyond the axes that it must be folded.
func meanOfBytes(down, across *line, src sweep.Source) sweep.Pass {
	s := &byteSums{down: line{Span: down.offsets()}, across: line{Span: across.offsets()}, combiner: simd.AddWords}
	height, width := s.down.Len(), s.across.Len()
	suits := func(window, axis int) bool { return window <= 256 || window/8 <= src.Size[axis] }
	switch {
	case !src.Raw || areaOf(down, across) > simd.LargestDivisor || !suits(height, sweep.Y) || !suits(width, sweep.X):
		return meanOfFloats(down, across, src)
	case simd.FitsWords(height * width):
		s.parts = simd.WordParts
	case width <= math.MaxInt16/math.MaxUint8:
		s.parts = simd.ChangeParts
	default:
		s.parts, s.combiner = simd.IntParts, simd.AddInts
	}
	return sweep.Pass{
		Width: max(sweep.StripWidth(2*rowBytesFor(src), src.Channels), widthFor(width)), Height: max(1024, 16*height),
		Seamless: true, Raw: true, Run: s.run,
	}
}

// byteTile is a byteSums at work.
type byteTile struct {
	*byteSums
	tile    *sweep.Tile
	band    *band[byte]
	roller  *roller
	climber *climber[byte]
	divider simd.Divider
	n       int // samples to make in a row
}

func (s *byteSums) run(t *sweep.Tile) {
	m, size := &stored{t, simd.Uint8}, s.parts.Size()
	columns, pixel := stripOf(t.Across, s.across.reads(t.Xs)), size*t.Channels
	height := bandFor[byte](columns.all.Len() * pixel)
	if s.parts == simd.WordParts { // the roller's own loads and stores would outweigh the rest
		height = max(height, 4)
	}
	b := newBand(t, m, columns, pixel, height, size*simd.CombineBytes)
	w := byteTile{
		byteSums: s, tile: t, band: b, roller: newRoller(m, s, b),
		climber: newClimber(m, ladderFor(s.across.Len(), true), s.combiner, b, t.Xs.Lo+s.across.Lo, t.Xs.Len()),
		divider: simd.NewDivider(s.down.Len()*s.across.Len(), s.parts),
		n:       max(t.Xs.Len()*t.Channels, simd.CombineBytes),
	}
	fill := w.fillWithSums
	if s.parts == simd.ChangeParts {
		w.startTotals(m)
		fill = w.fillWithChanges
	}
	out := newStoredSink(m)
	for y := range t.Bands(t.Ys, height) {
		count := min(height, t.Ys.Hi-y)
		fill(y, count)
		rows, stride := out.rows(y, count)
		w.divide(rows, count*stride)
		out.store(rows, y)
	}
}

// divide makes an output from each row of the band.
func (w *byteTile) divide(dst [][]byte, ahead int) {
	w.climber.climb(len(dst))
	for i, row := range dst {
		w.divider.Means(row, w.climber.lookupsOf(i), w.n, w.tile.LimitsToAlpha(), ahead)
	}
}

func (w *byteTile) fillWithSums(y, count int) {
	rows := w.band.inner[:count]
	if y == w.tile.Ys.Lo {
		w.paintOutside(w.down.Len())
		w.roller.start(w.tile, w.band.inner, y)
		rows, y = rows[1:], y+1
	}
	w.roller.advance(rows, y)
	w.band.extend(0, count)
}

// startTotals gives the divider all but the last row of the first output's window.
func (w *byteTile) startTotals(m *stored) {
	w.divider.Totals = m.take(simd.TotalsBytes(w.n))
	clear(w.divider.Totals)
	w.paintOutside(1)
	height := len(w.band.rows)
	unused, window := newRows(m, height, w.n), w.down.Grow(0, -1).Shift(w.tile.Ys.Lo)
	for y := range w.tile.Bands(window, height) {
		count := min(height, window.Hi-y)
		w.roller.subtract(w.band.inner[:count], y, w.roller.zeros)
		w.band.extend(0, count)
		w.divide(unused[:count], 0)
	}
}

func (w *byteTile) fillWithChanges(y, count int) {
	first := 0
	if y == w.tile.Ys.Lo { // no row leaves yet
		w.roller.subtract(w.band.inner[:1], y+w.down.Hi-1, w.roller.zeros)
		w.band.extend(0, 1)
		w.paintOutside(0)
		first, y = 1, y+1
	}
	if first < count {
		w.roller.subtract(w.band.inner[first:count], y+w.down.Hi-1, w.roller.leaving.rows(y+w.down.Lo-1, count-first))
		w.band.extend(first, count)
	}
}

// paintOutside sets the band's columns beyond a Filled border to the sum of so many rows.
func (w *byteTile) paintOutside(rows int) {
	outside, sum := w.band.outside, uint32(w.tile.Fill.Colour)*uint32(rows)
	switch {
	case outside == nil:
	case w.parts == simd.IntParts:
		binary.NativeEndian.PutUint32(outside, sum)
	default:
		binary.NativeEndian.PutUint16(outside, uint16(sum))
	}
	repeat(outside, w.parts.Size())
}
