package rank

import (
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// scratch is n numbers of the tile's scratch, with any content.
func scratch[T byte | uint16 | uint32 | int32 | uint64](t *sweep.Tile, n int) []T {
	floats := t.Floats(n*int(unsafe.Sizeof(T(0)))/4 + 1)
	return unsafe.Slice((*T)(unsafe.Pointer(&floats[0])), n)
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
		limits: format != simd.Float32 && t.LimitsToAlpha(), floats: t.Table(1),
	}
}

// room is the bytes that a row of so many pixels needs, with its padding.
func (p *port) room(pixels int) int { return pixels*p.pixel + simd.Block*p.key + simd.KeyBlock }

func (p *port) asFloats(row []byte) [][]float32 {
	p.floats[0] = unsafe.Slice((*float32)(unsafe.Pointer(&row[0])), len(row)/4)
	return p.floats
}

func (p *port) load(row []byte, y int, xs sweep.Span) {
	if p.format == simd.Float32 {
		p.Load(p.asFloats(row), y, xs)
	} else {
		p.LoadRaw(row, y, xs)
	}
	simd.ToKeys(row, xs.Len()*p.pixel, p.format)
}

// store may change the row.
func (p *port) store(row []byte, y int, xs sweep.Span) {
	n := xs.Len() * p.pixel
	if p.limits {
		simd.LimitKeys(row[:n], p.key)
	}
	simd.FromKeys(row, n, p.format)
	if p.format == simd.Float32 {
		p.Store(p.asFloats(row), y, xs)
		return
	}
	copy(p.output(y, xs), row)
	p.finish(1, xs)
}

// storesKeys reports whether keys can be written straight to output.
func (p *port) storesKeys() bool { return p.format == simd.Uint8 || p.format == simd.Uint16 }

func (p *port) output(y int, xs sweep.Span) []byte {
	return p.RawOutput(y)[(xs.Lo-p.Xs.Lo)*p.pixel:][:xs.Len()*p.pixel]
}

// stored completes rows of keys that were written to output.
func (p *port) stored(rows [][]byte, xs sweep.Span) {
	for i := 0; p.limits && i < len(rows); i++ {
		simd.LimitKeys(rows[i], p.key)
	}
	p.finish(len(rows), xs)
}

func (p *port) finish(rows int, xs sweep.Span) {
	if xs.Hi == p.Xs.Hi {
		p.Finished(rows)
	}
}
