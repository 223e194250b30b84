package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// Strip is some of a tile's columns.
type Strip[T simd.Element] struct {
	Xs     geom.Span
	cursor Cursor[T]
	above  int
	height int
}

// Strips is a tile's columns from left to right.
type Strips[T simd.Element] struct {
	strips [3]Strip[T]
	count  int
}

// All lists them.
func (s *Strips[T]) All() []Strip[T] { return s.strips[:s.count] }

// Strips cuts the tile for primitives that sum a window in whole blocks. Where long rows lie in
// memory in the pass's format, it has them read there, and copies only a strip at each border.
func (r Reader[T]) Strips(w *geom.Window) (s Strips[T]) {
	planes, whole := r.planes(w), r.in.tile.Xs
	add := func(xs geom.Span, inPlace bool) {
		if xs.Len() > 0 {
			s.strips[s.count] = newStrip[T](planes, w, xs, simd.Band, inPlace)
			s.count++
		}
	}
	middle := r.InPlace(w)
	if middle.Len() == 0 {
		add(whole, false)
		return s
	}
	add(geom.Span{Lo: whole.Lo, Hi: middle.Lo}, false)
	add(middle, true)
	add(geom.Span{Lo: middle.Hi, Hi: whole.Hi}, false)
	return s
}

// Strip is the outputs xs as one strip of padded copies, for so many rows of outputs at a time.
func (r Reader[T]) Strip(w *geom.Window, xs geom.Span, band int) Strip[T] {
	return newStrip[T](r.planes(w), w, xs, band, false)
}

// earlyRows is how many short rows a Strip loads before it needs them.
const earlyRows = 3 * simd.Band

func newStrip[T simd.Element](planes []input, w *geom.Window, xs geom.Span, band int, inPlace bool) Strip[T] {
	a := Access{Xs: xs.Grow(w.Before[geom.X], w.After[geom.X]), Height: w.Before[geom.Y] + band + w.After[geom.Y], Shortest: Padded}
	if inPlace {
		a.Xs.Hi += paddingAfter(w, planes[0].channels)
		a.Shortest = 0
	}
	if len(planes) == 1 && planes[0].hasShortRows() {
		a.Early = earlyRows
	}
	return Strip[T]{Xs: xs, cursor: newCursor[T](planes, a), above: w.Before[geom.Y], height: a.Height}
}

// HasShortRows reports whether a call to load a band of the tile takes about as long as the loading.
func (r Reader[T]) HasShortRows() bool { return r.in.hasShortRows() }

func (in *input) hasShortRows() bool {
	const shortRow = 512 // bytes
	return in.tile.Xs.Len()*in.pixelBytes <= shortRow
}

// paddingAfter is the pixels that a primitive may read after a row's last window.
func paddingAfter(w *geom.Window, channels int) int {
	if w.Before[geom.X]+w.After[geom.X] == 0 {
		return 0
	}
	return geom.DivideUp(simd.Cell, channels)
}

// InPlace is the outputs whose windows Strips has read where they lie. They are whole blocks.
func (r Reader[T]) InPlace(w *geom.Window) geom.Span {
	in, t := r.in, r.in.tile
	// Beyond so many rows, a ring has fewer pages to look up.
	const mostRows = 32
	rows := (w.Before[geom.Y] + simd.Band + w.After[geom.Y]) * w.Planes()
	if !in.addressable() || rows > mostRows || in.aliases(rows) {
		return geom.Span{}
	}
	unit := BlockPixels(in.channels)
	inside := in.realXs.Grow(-w.Before[geom.X], -w.After[geom.X]-paddingAfter(w, in.channels))
	lo := t.Xs.Lo + simd.RoundUp(max(inside.Lo-t.Xs.Lo, 0), unit)
	room := max(min(t.Xs.Hi, inside.Hi)-lo, 0)
	middle := geom.Span{Lo: lo, Hi: lo + room/unit*unit}
	const repaysBorders = 6 * simd.Block
	if middle != t.Xs && middle.Len()*in.channels < repaysBorders {
		return geom.Span{}
	}
	return middle
}

// Rows is the rows that the band of outputs from y on reads: the window's planes to a row, from
// the left of the first output's window on.
func (s *Strip[T]) Rows(y int) [][]T { return s.cursor.Rows(y-s.above, s.height) }

// Next is the source's rows to fetch while the latest band is computed.
func (s *Strip[T]) Next() Fetch {
	c := &s.cursor
	// The processor fetches rows by itself that follow each other so closely.
	const shortStride = 512
	if stride := c.planes[0].plane.Stride(); stride > 0 && stride <= shortStride {
		return Fetch{}
	}
	y := c.loaded.Hi
	if c.Stride == 0 {
		y += simd.Band // loading has asked for the band before
	}
	return c.planes[len(c.planes)-1].upcoming(y, s.Xs.Lo)
}

// Decimator runs a stencil of one column down the source, with a step between outputs. It lets
// the stencil convert 8-bit rows as it reads them, which beats converting each once into a ring if
// few outputs share them.
type Decimator struct {
	stencil     *simd.Stencil
	n           int
	floats      Cursor[float32]
	bytes       Cursor[byte]
	premultiply bool
}

// NewDecimator is for the pixels xs of a pass that reads Float32.
func NewDecimator(r Reader[float32], stencil *simd.Stencil, ys, xs geom.Span) Decimator {
	in, t := r.in, r.in.tile
	d := Decimator{stencil: stencil, n: xs.Len() * in.channels, premultiply: in.node.premultiply}
	meetsFill := in.down.Filled() && !(geom.Span{Hi: in.down.Length}).Holds(ys)
	inMemory := in.realXs.Holds(xs) && in.plane.Packed() && t.stack.segment == 0
	if !inMemory || in.plane.Format() != simd.Uint8 || meetsFill || !stencil.ReadsBytes(d.n) {
		d.floats = r.Cursor(Access{Xs: xs, Height: simd.RoundUp(stencil.Rows(), simd.Band), Shortest: Padded})
		return d
	}
	asBytes := t.inputs.take(1, 4)
	asBytes[0] = *in
	asBytes[0].format, asBytes[0].pixelBytes, asBytes[0].verbatim, asBytes[0].fillPixel = simd.Uint8, in.channels, true, nil
	d.bytes = newCursor[byte](asBytes, Access{Xs: xs, Height: stencil.Rows()})
	return d
}

// Apply makes a Band from the rows from y on.
func (d *Decimator) Apply(dst [][]float32, y int) {
	if d.bytes.Stride > 0 {
		d.stencil.ApplyToBytes(dst, d.bytes.Rows(y, d.stencil.Rows()), d.n, d.premultiply)
		return
	}
	d.stencil.Apply(&simd.Sink{Rows: dst}, d.floats.Rows(y, d.floats.ring.size), d.n, 1)
}
