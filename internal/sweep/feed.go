package sweep

import (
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
	f.direct = t.inPlace(ys, xs) && stencil.ReadsBytes(xs.Len()*t.Channels)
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
	f.stencil.ApplyToBytes(dst, t.rowsInPlace(y, f.stencil.Rows(), f.xs), n, t.job.call.spec.Average && t.job.in.Straight())
}
