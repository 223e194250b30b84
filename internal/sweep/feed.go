package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
)

// Feed runs a stencil of one column down the source. It lets the stencil read 8-bit rows
// where they lie, which beats converting each once into a ring if few outputs share them.
type Feed struct {
	tile    *Tile
	stencil *simd.Stencil
	xs      Span
	ring    Ring
	direct  bool
}

// Feed is for the pixels xs of the rows ys.
func (t *Tile) Feed(stencil *simd.Stencil, ys, xs Span) Feed {
	f := Feed{tile: t, stencil: stencil, xs: xs}
	meetsFill := t.Down.Border == grid.Constant && (ys.Lo < 0 || ys.Hi > t.Down.Length)
	f.direct = t.job.in.RawBytes() && stencil.ReadsBytes(xs.Len()*t.Channels) &&
		xs.Lo >= 0 && xs.Hi <= t.Across.Length && !meetsFill
	if !f.direct {
		f.ring = t.Ring(ys.Lo, simd.RoundUp(stencil.Rows(), simd.Band), 1, xs.Len()*t.Channels)
	}
	return f
}

// Apply makes a Band from the rows from y on. Each call must be further down than the last.
func (f *Feed) Apply(dst [][]float32, y int) {
	t, n := f.tile, f.xs.Len()*f.tile.Channels
	if !f.direct {
		for next := f.ring.End; next < y+f.stencil.Rows(); next = f.ring.End {
			t.Load(f.ring.Push(simd.Band), next, f.xs)
		}
		f.stencil.Apply(&simd.Sink{Rows: dst}, f.ring.From(y), n, 1)
		return
	}
	rows := slices.Grow(t.byteRows[:0], f.stencil.Rows())[:f.stencil.Rows()]
	for i := range rows {
		index, _ := t.Down.Index(y + i)
		rows[i] = t.in.plane.Bytes(index, f.xs.Lo, f.xs.Len())
	}
	t.byteRows = rows
	f.stencil.ApplyToBytes(dst, rows, n, t.job.call.spec.Average && t.job.in.Straight())
}
