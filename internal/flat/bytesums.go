package flat

import (
	"encoding/binary"
	"math"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// byteSums is the pass that averages a rectangle of bytes in integers.
type byteSums struct {
	down, across line
	size         int // of a sum
	combiner     simd.Combiner
	ladder       ladder
	divider      simd.Divider
}

// meanOfBytes works in integers where it is offered the bytes, unless the sum is too large
// for them, or the window so far beyond the axes that it must be folded.
func meanOfBytes(down, across *line, src sweep.Source) sweep.Pass {
	s := &byteSums{down: line{Span: down.offsets()}, across: line{Span: across.offsets()}, size: 4, combiner: simd.AddInts}
	height, width := s.down.Len(), s.across.Len()
	suits := func(window, axis int) bool { return window <= 256 || window/8 <= src.Size[axis] }
	if !src.Raw || areaOf(down, across) > simd.LargestDivisor || !suits(height, sweep.Y) || !suits(width, sweep.X) {
		return meanOfFloats(down, across, src)
	}
	s.ladder = ladderFor(width, true)
	inWords, ok := ladderOfWords(width, math.MaxUint16/math.MaxUint8/height)
	if ok {
		s.size, s.combiner, s.ladder = 2, simd.AddWords, inWords
	}
	s.divider = simd.NewDivider(height*width, s.size)
	return sweep.Pass{
		Width: max(sweep.StripWidth(2*rowBytes/s.size, src.Channels), 4*width), Height: max(1024, 16*height),
		Seamless: true, Raw: true, Run: s.run,
	}
}

func (s *byteSums) run(t *sweep.Tile) {
	m := &stored{t, simd.Uint8}
	columns, pixel := stripOf(t.Across, s.across.reads(t.Xs)), s.size*t.Channels
	height := min(bandFor[byte](columns.all.Len()*pixel), t.Ys.Len())
	b := newBand(m, columns, pixel, height, s.size*simd.CombineBytes)
	if b.outside != nil {
		s.paint(b.outside, uint32(t.Fill.Colour)*uint32(s.down.Len()))
	}
	down := newRoller(m, s, b)
	across := newClimber(m, s.ladder, s.combiner, b, t.Xs.Lo+s.across.Lo, t.Xs.Len())
	out := newStoredSink(m)
	n := max(t.Xs.Len()*t.Channels, simd.CombineBytes)
	for y := range t.Bands(t.Ys, height) {
		count := min(height, t.Ys.Hi-y)
		if y == t.Ys.Lo {
			down.start(t, b.inner, y)
			down.advance(b.inner[1:count], y+1)
		} else {
			down.advance(b.inner[:count], y)
		}
		b.extend(b.rows[:count])
		across.climb(count)
		rows, stride := out.rows(y, count)
		for i, row := range rows {
			s.divider.Means(row, across.lookupsOf(i), n, t.LimitsToAlpha(), count*stride)
		}
		out.store(rows, y)
	}
}

func (s *byteSums) paint(row []byte, sum uint32) {
	if s.size == 2 {
		binary.NativeEndian.PutUint16(row, uint16(sum))
	} else {
		binary.NativeEndian.PutUint32(row, sum)
	}
	repeat(row, s.size)
}

// roller has the sums of a window of rows, which it moves down a tile.
type roller struct {
	simd.Roll
	offsets           sweep.Span
	n                 int
	entering, leaving *feed[byte]
	zeros             [][]byte
}

func newRoller(m *stored, s *byteSums, b *band[byte]) *roller {
	t, height := m.tile, len(b.rows)
	r := &roller{offsets: s.down.Span, n: max(b.known.Len()*t.Channels, simd.CombineBytes), zeros: m.table(height)}
	r.entering = newFeed(m, m, b.known, t.Channels, height)
	r.leaving = newFeed(m, m, b.known, t.Channels, height)
	rows := newRows(m, 3, r.n*s.size)
	clear(rows[0])
	clear(rows[1])
	for i := range r.zeros {
		r.zeros[i] = rows[0]
	}
	r.Size, r.Before, r.After = s.size, rows[1], rows[2]
	return r
}

// start sums the window of output y. It overwrites scratch, whose first row then has the sums.
func (r *roller) start(t *sweep.Tile, scratch [][]byte, y int) {
	window := r.offsets.Shift(y)
	for top := range t.Bands(window, len(scratch)) {
		count := min(len(scratch), window.Hi-top)
		r.roll(scratch[:count], top, r.zeros[:count])
	}
	copy(scratch[0], r.Before[:r.n*r.Size])
}

// advance makes the outputs from y on, which follow the last.
func (r *roller) advance(dst [][]byte, y int) {
	if len(dst) > 0 {
		r.roll(dst, y+r.offsets.Hi-1, r.leaving.rows(y+r.offsets.Lo-1, len(dst)))
	}
}

func (r *roller) roll(dst [][]byte, y int, leaving [][]byte) {
	r.Dst, r.Entering, r.Leaving = dst, r.entering.rows(y, len(dst)), leaving
	r.Ahead = len(dst) * r.entering.stride
	r.Run(r.n)
	r.Before, r.After = r.After, r.Before
}
