package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// runningSums has the sums of a window of rows, which it moves down a tile.
type runningSums struct {
	simd.Roll
	offsets           geom.Span
	n                 int
	entering, leaving *sweep.Cursor[byte] // which may be the same
	cursors           [2]sweep.Cursor[byte]
	zeros             [][]byte
}

func newRunningSums(s *intSums, b *band[byte]) *runningSums {
	t, in, height := b.tile, sweep.Read[byte](b.tile, 0), len(b.rows)
	r := &runningSums{offsets: s.down.Span, n: max(b.known.Len()*t.Channels, simd.CombineBytes), zeros: sweep.Table[byte](t, height)}
	r.entering, r.leaving = &r.cursors[0], &r.cursors[1]
	// A ring that holds the whole window spares converting each row twice.
	window := height + s.down.Len()
	if !in.QuickInPlace(b.known, 1) && window*r.n*s.in.Size() <= simd.L2Bytes/2 {
		r.leaving, height = r.entering, window
	} else {
		*r.leaving = in.Cursor(s.access(b.known, height, s.in))
	}
	*r.entering = in.Cursor(s.access(b.known, height, s.in))
	zeros := sweep.Scratch[byte](t, r.n*s.in.Size())
	clear(zeros)
	for i := range r.zeros {
		r.zeros[i] = zeros
	}
	if s.parts != simd.ChangeParts {
		r.SampleSize, r.Size = s.in.Size(), s.parts.Size()
		r.Before, r.After = sweep.Scratch[byte](t, r.n*r.Size), sweep.Scratch[byte](t, r.n*r.Size)
		clear(r.Before)
	}
	return r
}

// start sums the window of output y. It overwrites scratch, whose first row then has the sums.
func (r *runningSums) start(t *sweep.Tile, scratch [][]byte, y int) {
	window := r.offsets.Shift(y)
	for top := range t.Bands(window, len(scratch)) {
		count := min(len(scratch), window.Hi-top)
		r.roll(scratch[:count], top, r.zeros[:count])
	}
	copy(scratch[0], r.Before[:r.n*r.Size])
}

// advance makes the outputs from y on, which follow the last.
func (r *runningSums) advance(dst [][]byte, y int) {
	if len(dst) > 0 {
		r.roll(dst, y+r.offsets.Hi-1, r.leaving.Rows(y+r.offsets.Lo-1, len(dst)))
	}
}

func (r *runningSums) roll(dst [][]byte, y int, leaving [][]byte) {
	r.Dst, r.Entering, r.Leaving = dst, r.entering.Rows(y, len(dst)), leaving
	r.Ahead = ahead(len(dst), r.entering.Stride)
	r.Run(r.n)
	r.Before, r.After = r.After, r.Before
}

// subtract makes the differences of the rows from y on to the leaving ones, and keeps no sum.
func (r *runningSums) subtract(dst [][]byte, y int, leaving [][]byte) {
	for i, entering := range r.entering.Rows(y, len(dst)) {
		simd.SubtractBytes(dst[i], entering, leaving[i], r.n, ahead(len(dst), r.entering.Stride))
	}
}
