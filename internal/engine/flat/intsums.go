package flat

import (
	"encoding/binary"
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// intSums is the pass that averages a rectangle of 8 or 16 bits in integers. It sums down the columns
// and then along the rows: a small window of bytes in 16 bits, and a wide one in 32. For any other of
// bytes it sums along the rows only what changes from one row to the next, which 16 bits hold too.
type intSums struct {
	down, across axisWindow
	in, out      simd.Format
	parts        simd.Parts
	combiner     simd.Combiner
}

// meanOfIntegers works in integers where it is offered them, unless the sum is too large
// for them, or the window so far beyond the axes that it must be folded. From Product16 it makes
// bytes of straight colour.
func meanOfIntegers(down, across *axisWindow, src sweep.Source) sweep.Pass {
	s := &intSums{down: axisWindow{Span: down.offsets()}, across: axisWindow{Span: across.offsets()}, combiner: simd.AddWords}
	s.in, s.out = src.Exact(), src.Precision
	height, width := s.down.Len(), s.across.Len()
	suits := func(window, axis int) bool { return window <= 256 || window/8 <= src.Size[axis] }
	offered := s.in == s.out && (s.in == simd.Uint8 || s.in == simd.Uint16)
	if s.in == simd.Product16 {
		offered = s.out == simd.Uint8 && simd.RoundsProducts(areaOf(down, across))
	}
	switch {
	case !offered || areaOf(down, across) > float64(simd.LargestDivisor(s.in)) || !suits(height, geom.Y) || !suits(width, geom.X):
		return meanOfFloats(down, across, src)
	case s.in == simd.Uint8 && simd.FitsWords(height*width):
		s.parts = simd.WordParts
	case s.in == simd.Uint8 && width <= math.MaxInt16/math.MaxUint8:
		s.parts = simd.ChangeParts
	default:
		s.parts, s.combiner = simd.IntParts, simd.AddInts
	}
	tiling := sweep.Tiling{Height: max(1024, 16*height), Seamless: true, Unstacked: true}
	tiling.Width = max(sweep.StripWidth(2*rowBytesFor(src, 1)/s.parts.Size(), src.Channels), widthFor(width))
	return sweep.Pass{In: s.in, Out: s.out, Tiling: tiling, Run: s.run}
}

// rowSums sums a window along the rows of a band.
type rowSums interface {
	// grow prepares the first count rows.
	grow(count int)
	// lookupsOf is the parts of the outputs of row i, for a simd.Divider.
	lookupsOf(i int) [][]byte
}

// intTile is an intSums at work.
type intTile struct {
	*intSums
	tile    *sweep.Tile
	band    *band[byte]
	running *runningSums
	row     rowSums
	divider simd.Divider
	limits  bool // colour to alpha
	n       int  // samples to make in a row
}

func (s *intSums) newTile(t *sweep.Tile) intTile {
	size := s.parts.Size()
	columns, pixel := stripOf(t.Across, s.across.reads(t.Xs)), size*t.Channels
	height := bandFor[byte](columns.all.Len()*pixel, simd.L1Bytes/2)
	if s.parts != simd.ChangeParts { // loading and storing the running sums would outweigh the rest
		height = max(height, min(simd.L2Bytes/(columns.all.Len()*pixel), simd.Band))
	}
	b := newBand[byte](t, columns, pixel, height, size*simd.CombineBytes, simd.LongestPrefixPeriod)
	b.outside = sweep.Scratch[byte](t, pixel)
	w := intTile{
		intSums: s, tile: t, band: b, running: newRunningSums(s, b),
		divider: simd.NewDivider(s.down.Len()*s.across.Len(), s.parts, s.in),
		n:       max(t.Xs.Len()*t.Channels, simd.CombineBytes),
	}
	first, levels := t.Xs.Lo+s.across.Lo, pyramidFor(s.across.Len(), true)
	if loads, ok := prefixLoads(pixel); ok && loads <= levels.operations()+2*levels.levels {
		w.row, w.divider.Subtracts = newPrefixes(s.combiner, size, b, first, t.Xs.Len(), s.across.Len()), true
	} else {
		w.row = newAcross(levels, s.combiner, b, first, t.Xs.Len())
	}
	return w
}

func (s *intSums) run(t *sweep.Tile) {
	out, w := sweep.Write[byte](t), s.newTile(t)
	w.limits = s.in == simd.Uint8 && out.DelegateLimit()
	height := len(w.band.rows)
	fill := w.fillWithSums
	if s.parts == simd.ChangeParts {
		w.startTotals()
		fill = w.fillWithChanges
	}
	out.Reserve(s.access(t.Xs, height, s.out))
	for y := range t.Bands(t.Ys, height) {
		count := min(height, t.Ys.Hi-y)
		fill(y, count)
		w.row.grow(count)
		rows := out.Rows(y, count)
		w.divide(rows, ahead(count, out.Stride))
		out.Commit(rows, y)
	}
}

// access is for rows of a format, of which the primitives take simd.CombineBytes samples at least.
func (*intSums) access(xs geom.Span, height int, format simd.Format) sweep.Access {
	return sweep.Access{Xs: xs, Height: height, Shortest: simd.CombineBytes * format.Size()}
}

// divide makes an output from each row of the band, once rowSums has prepared them.
func (w *intTile) divide(dst [][]byte, distance int) {
	for i, row := range dst {
		w.divider.Means(row, w.row.lookupsOf(i), w.n, w.limits, distance)
	}
}

func (w *intTile) fillWithSums(y, count int) {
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
func (w *intTile) startTotals() {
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

func (w *intTile) fillWithChanges(y, count int) {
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
func (w *intTile) paintOutside(rows int) {
	if !w.tile.Across.Filled() {
		return
	}
	size, one := w.parts.Size(), 1.0
	if w.in == simd.Product16 {
		one = simd.ProductOne
	}
	for channel := range w.tile.Channels {
		fill := w.tile.Fill.Colour
		if channel%4 == 3 {
			fill = w.tile.Fill.Alpha
		}
		outside, sum := w.band.outside[channel*size:], uint32(int64(math.Round(fill*one)))*uint32(rows)
		if w.parts == simd.IntParts {
			binary.NativeEndian.PutUint32(outside, sum)
		} else {
			binary.NativeEndian.PutUint16(outside, uint16(sum))
		}
	}
}
