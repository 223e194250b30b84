package sweep

import "github.com/imfilter/imfilter/internal/simd"

// Decimator runs a stencil of one column down the source, with a step between outputs. It lets
// the stencil read 8-bit rows where they lie, which beats converting each once into a ring if
// few outputs share them.
type Decimator struct {
	tile    *Tile
	stencil *simd.Stencil
	xs      Span
	ring    Ring
	direct  bool
}

// Decimator is for the pixels xs of the rows ys.
func (t *Tile) Decimator(stencil *simd.Stencil, ys, xs Span) Decimator {
	f := Decimator{tile: t, stencil: stencil, xs: xs}
	f.direct = t.RawInPlace(ys, xs) && t.in.plane.Format() == simd.Uint8 && stencil.ReadsBytes(xs.Len()*t.Channels)
	if !f.direct {
		f.ring = t.Ring(ys.Lo, simd.RoundUp(stencil.Rows(), simd.Band), 1, xs.Len()*t.Channels)
	}
	return f
}

// Apply makes a Band from the rows from y on. Each call must be further down than the last.
func (f *Decimator) Apply(dst [][]float32, y int) {
	t, n := f.tile, f.xs.Len()*f.tile.Channels
	if !f.direct {
		for next := f.ring.End; next < y+f.stencil.Rows(); next = f.ring.End {
			t.Load(f.ring.Push(simd.Band), next, f.xs)
		}
		f.stencil.Apply(&simd.Sink{Rows: dst}, f.ring.From(y), n, 1)
		return
	}
	f.stencil.ApplyToBytes(dst, t.RawRows(y, f.stencil.Rows(), f.xs), n, t.reading.Premultiply)
}
