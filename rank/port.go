package rank

import (
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

type number interface{ byte | uint32 | int32 | uint64 }

// scratch is n numbers of the tile's scratch, with any content.
func scratch[T number](t *sweep.Tile, n int) []T {
	floats := t.Floats(n*int(unsafe.Sizeof(T(0)))/4 + 1)
	return unsafe.Slice((*T)(unsafe.Pointer(&floats[0])), n)
}

// bulk is scratch that may be large, and is nil once the tile has stopped. It touches the pages
// in turn, since faults on all of them at once would keep a cancelled call waiting.
func bulk[T number](t *sweep.Tile, n int) []T {
	const pageNumbers = 512
	if t.Stopped() {
		return nil
	}
	numbers := scratch[T](t, n)
	for i := range t.Bands(sweep.Span{Lo: 1 << 20, Hi: n}, pageNumbers) {
		numbers[i] = 0
	}
	return numbers
}

// port reads and writes a tile's rows as keys: of the stored integers if the pass is raw, and
// else of floats.
type port struct {
	*sweep.Tile
	format     simd.Format
	key, pixel int // bytes
	limits     bool
	floats     [][]float32
}

func newPort(t *sweep.Tile, format simd.Format) port {
	return port{
		Tile: t, format: format, key: format.Size(), pixel: format.Size() * t.Channels,
		limits: format != simd.Float32 && t.LimitsToAlpha(), floats: t.Table(simd.Band),
	}
}

// room is the bytes that a row of so many pixels needs, with its padding.
func (p *port) room(pixels int) int { return pixels*p.pixel + simd.Block*p.key + simd.KeyBlock }

func (p *port) asFloats(rows [][]byte) [][]float32 {
	for i, row := range rows {
		p.floats[i] = unsafe.Slice((*float32)(unsafe.Pointer(&row[0])), len(row)/4)
	}
	return p.floats[:len(rows)]
}

// load fills up to a Band of rows.
func (p *port) load(rows [][]byte, y int, xs sweep.Span) {
	if p.format == simd.Float32 {
		p.Load(p.asFloats(rows), y, xs)
	}
	for i, row := range rows {
		if p.format != simd.Float32 {
			p.LoadRaw(row, y+i, xs)
		}
		simd.ToKeys(row, xs.Len()*p.pixel, p.format)
	}
}

// store writes up to a Band of rows, and may change them.
func (p *port) store(rows [][]byte, y int, xs sweep.Span) {
	n := xs.Len() * p.pixel
	for _, row := range rows {
		p.limit(row[:n])
		simd.FromKeys(row, n, p.format)
	}
	if p.format == simd.Float32 {
		p.Store(p.asFloats(rows), y, xs)
		return
	}
	for i, row := range rows {
		copy(p.output(y+i, xs), row)
	}
	p.finish(len(rows), xs)
}

// storesKeys reports whether keys can be written straight to output.
func (p *port) storesKeys() bool { return p.format == simd.Uint8 || p.format == simd.Uint16 }

func (p *port) output(y int, xs sweep.Span) []byte {
	return p.RawOutput(y)[(xs.Lo-p.Xs.Lo)*p.pixel:][:xs.Len()*p.pixel]
}

// limit keeps colour from passing alpha, where the destination asks for that.
func (p *port) limit(rows ...[]byte) {
	for i := 0; p.limits && i < len(rows); i++ {
		simd.LimitKeys(rows[i], p.key)
	}
}

func (p *port) finish(rows int, xs sweep.Span) {
	if xs.Hi == p.Xs.Hi {
		p.Finished(rows)
	}
}
