package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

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
	zeros := m.take(r.n)
	clear(zeros)
	for i := range r.zeros {
		r.zeros[i] = zeros
	}
	if s.parts != simd.ChangeParts {
		r.Size = s.parts.Size()
		r.Before, r.After = m.take(r.n*r.Size), m.take(r.n*r.Size)
		clear(r.Before)
	}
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

// subtract makes the differences of the rows from y on to the leaving ones, and keeps no sum.
func (r *roller) subtract(dst [][]byte, y int, leaving [][]byte) {
	for i, entering := range r.entering.rows(y, len(dst)) {
		simd.SubtractBytes(dst[i], entering, leaving[i], r.n, len(dst)*r.entering.stride)
	}
}
