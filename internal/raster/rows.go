package raster

import (
	"slices"
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
)

// Element is what rows and scratch are made of.
type Element interface {
	Number | int32 | uint32 | int64 | uint64
}

// Buffers is a goroutine's memory for rows on their way in or out.
type Buffers struct {
	stored, pixels []float64 // for their alignment
	palette        paletteTable
}

// Forget drops what is known of the last call's images.
func (b *Buffers) Forget() { b.palette.owner = nil }

// room is n elements of a buffer, with any content.
func room[T Element](buffer *[]float64, n int) []T {
	words := (n*SizeOf[T]() + 7) / 8
	*buffer = slices.Grow((*buffer)[:0], words)
	return SamplesOf[T](BytesOf((*buffer)[:words]))[:n]
}

// SizeOf is the bytes of an element.
func SizeOf[T Element]() int { return int(unsafe.Sizeof(T(0))) }

// PixelIn is the number of elements that Read makes of a pixel.
func PixelIn[T simd.Element](p *Plane, premultiply bool) int {
	switch {
	case SizeOf[T]() >= 4:
		return p.channels
	case premultiply:
		return p.channels * simd.Product16.Size() / SizeOf[T]()
	}
	return p.PixelBytes() / SizeOf[T]()
}

// Read puts n pixels from x on, of consecutive rows from y on, at rows[i][column:]. If T is a
// float they are converted, and with premultiply straight colour is scaled by its alpha. If not,
// they keep their format, in native byte order; with premultiply, bytes become Product16.
func Read[T simd.Element](p *Plane, rows [][]T, column, y, x, n int, premultiply bool, b *Buffers) {
	switch SizeOf[T]() {
	case 4:
		readFloats(p, *(*[][]float32)(unsafe.Pointer(&rows)), column, y, x, n, premultiply, b)
	case 8:
		readFloats(p, *(*[][]float64)(unsafe.Pointer(&rows)), column, y, x, n, premultiply, b)
	default:
		if premultiply {
			readProducts(p, rows, column, y, x, n, b)
			return
		}
		size, swapped := n*p.PixelBytes(), p.view.format.Swapped()
		for i, row := range rows {
			bytes := BytesOf(row[column:])[:size]
			p.CopyBytes(bytes, y+i, x, n, b)
			if swapped {
				simd.SwapPairs(bytes, size)
			}
		}
	}
}

func readProducts[T simd.Element](p *Plane, rows [][]T, column, y, x, n int, b *Buffers) {
	for i, row := range rows {
		if p.packed {
			simd.ToProducts(BytesOf(row[column:]), p.Bytes(y+i, x, n), n*p.pixel, len(rows)*p.stride)
			continue
		}
		stored := room[byte](&b.stored, n*p.pixel)
		p.CopyBytes(stored, y+i, x, n, b)
		simd.ToProducts(BytesOf(row[column:]), stored, len(stored), 0)
	}
}

// WriteProducts is Write for rows of Product16, into a plane of straight bytes.
func WriteProducts[T simd.Element](p *Plane, rows [][]T, y, x, n int, b *Buffers) {
	for i, row := range rows {
		if p.packed {
			simd.FromProducts(p.Bytes(y+i, x, n), BytesOf(row), n*p.pixel, len(rows)*p.stride)
			continue
		}
		stored := room[byte](&b.stored, n*p.pixel)
		simd.FromProducts(stored, BytesOf(row), len(stored), 0)
		p.SetBytes(stored, y+i, x, n)
	}
}

func readFloats[T simd.Float](p *Plane, rows [][]T, column, y, x, n int, premultiply bool, b *Buffers) {
	v, samples := p.view, n*p.channels
	premultiply = premultiply && v.meaning.Model == Straight
	// Only a palette has straight floats, and their white is not that of their format.
	onTheWay := premultiply && !v.format.Floating()
	if p.packed {
		simd.Widen(rows, column, p.Samples(y, x), samples, onTheWay)
	} else {
		stored := simd.Samples{Bytes: room[byte](&b.stored, n*p.PixelBytes()), Format: v.format}
		for i := range rows {
			p.CopyBytes(stored.Bytes, y+i, x, n, b)
			simd.Widen(rows[i:i+1], column, stored, samples, onTheWay)
		}
	}
	if premultiply && !onTheWay {
		for _, row := range rows {
			simd.Premultiply(row[column:][:samples], T(v.meaning.White))
		}
	}
}

// PointAt sets every step-th entry of a table to the memory of n pixels from x on, of consecutive
// rows from y on. The plane must be Packed.
func PointAt[T simd.Element](p *Plane, table [][]T, step, y, x, n int) {
	memory, size := p.view.bytes, n*p.PixelBytes()
	for i, at := 0, p.offset+y*p.stride+x*p.step; i < len(table); i, at = i+step, at+p.stride {
		table[i] = SamplesOf[T](memory[at : at+size])
	}
}

// Aim points sink at the rows from (y, x) on that lie step apart, if c is no more than a
// sink can do.
func (p *Plane) Aim(sink *simd.Sink, y, x, step int, c *Conversion) {
	if c.direct && p.packed {
		// Field by field: copying a whole struct would wait for the stores before it.
		sink.Samples.Bytes = p.view.bytes[p.offset+y*p.stride+x*p.step:]
		sink.Samples.Stride, sink.Samples.Format, sink.Step = p.stride*step, p.view.format, c.step
	}
}

// Write stores n pixels of each row from (y, x) on, and may change the rows.
func Write[T simd.Float](p *Plane, rows [][]T, y, x, n int, c *Conversion, b *Buffers) {
	samples := n * p.channels
	if c.direct && p.packed {
		simd.Narrow(p.Samples(y, x), rows, samples, c.step)
		return
	}
	for i, row := range rows {
		if !c.direct {
			row = adapt(c, row, samples/p.view.meaning.Channels, b)
		}
		if p.packed {
			simd.Narrow(p.Samples(y+i, x), [][]T{row}, samples, c.step)
			continue
		}
		stored := simd.Samples{Bytes: room[byte](&b.stored, n*p.PixelBytes()), Format: p.view.format}
		simd.Narrow(stored, [][]T{row}, samples, c.step)
		p.SetBytes(stored.Bytes, y+i, x, n)
	}
}
