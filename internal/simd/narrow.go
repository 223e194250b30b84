package simd

import (
	"encoding/binary"
	"math"
)

// AlphaStep is what Narrow does to RGBA pixels on the way.
type AlphaStep uint8

// The steps.
const (
	IgnoreAlpha   AlphaStep = iota
	LimitToAlpha            // keeps premultiplied colour valid
	DivideByAlpha           // as Unpremultiply
)

// Narrow stores the first n floats of each row in dst, and may change them. Integers are
// rounded to nearest, ties to even, and saturate; NaN gives 0.
func Narrow(dst Samples, rows [][]float32, n int, step AlphaStep) {
	const shortest = 64 // bytes that assembly writes at a time
	dst.check(rows, 0, n, step != IgnoreAlpha)
	done := len(rows) > 0 && n*dst.Format.Size() >= shortest && narrowVector(&dst, rows, n, step)
	if done {
		return
	}
	for y, row := range rows {
		switch {
		case step == LimitToAlpha && dst.Format == Uint8:
			narrowPixelsGo(dst.row(y, n), row[:n])
			continue
		case step == LimitToAlpha:
			limitToAlpha(row[:n])
		case step == DivideByAlpha:
			Unpremultiply(row[:n], dst.Format.Largest())
		}
		narrowGo(dst.row(y, n), row[:n], dst.Format)
	}
}

func narrowVector(dst *Samples, rows [][]float32, n int, step AlphaStep) bool {
	table, count, first, ahead := &rows[0], len(rows), &dst.Bytes[0], dst.ahead(rows)
	switch {
	case step == LimitToAlpha && dst.Format == Uint8:
		return limitUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == LimitToAlpha:
		return limitBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == DivideByAlpha && dst.Format == Uint8:
		return unpremultiplyUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == DivideByAlpha:
		return unpremultiplyBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Uint8:
		return narrowUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Uint16:
		return narrowUint16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == BigEndian16:
		return narrowBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Int16:
		return narrowInt16Vector(table, count, 0, first, dst.Stride, n, ahead)
	default:
		return narrowFloat32Vector(table, count, 0, first, dst.Stride, n, ahead)
	}
}

const shifter, shifterBits = 3 << 22, 0x4b400000

// rounded saturates v to lowest…lowest+span and rounds it. Adding 1.5·2²³ leaves the
// nearest integer in the low bits, and one comparison finds all that is out of range.
func rounded(v float32, lowest int32, span uint32) int32 {
	n := int32(math.Float32bits(v+shifter) - shifterBits)
	switch {
	case uint32(n-lowest) <= span:
		return n
	case v > 0:
		return lowest + int32(span)
	case v < 0:
		return lowest
	}
	return 0
}

func narrowGo(dst []byte, src []float32, format Format) {
	switch format {
	case Uint8:
		dst = dst[:len(src)]
		for i, v := range src {
			dst[i] = byte(rounded(v, 0, math.MaxUint8))
		}
	case Uint16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(dst[2*i:], uint16(rounded(v, 0, math.MaxUint16)))
		}
	case BigEndian16:
		for i, v := range src {
			binary.BigEndian.PutUint16(dst[2*i:], uint16(rounded(v, 0, math.MaxUint16)))
		}
	case Int16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(dst[2*i:], uint16(rounded(v, math.MinInt16, math.MaxUint16)))
		}
	case Float32:
		for i, v := range src {
			binary.NativeEndian.PutUint32(dst[4*i:], math.Float32bits(v))
		}
	}
}

// narrowPixelsGo is limitToAlpha and narrowGo for bytes, with one test for a whole pixel.
func narrowPixelsGo(dst []byte, src []float32) {
	for i := 0; i+4 <= len(src) && i+4 <= len(dst); i += 4 {
		p := (*[4]float32)(src[i : i+4])
		r, g := math.Float32bits(p[0]+shifter)-shifterBits, math.Float32bits(p[1]+shifter)-shifterBits
		b, a := math.Float32bits(p[2]+shifter)-shifterBits, math.Float32bits(p[3]+shifter)-shifterBits
		if r|g|b|a|(a-r)|(a-g)|(a-b) > math.MaxUint8 {
			limitToAlpha(p[:])
			narrowGo(dst[i:i+4], p[:], Uint8)
			continue
		}
		binary.LittleEndian.PutUint32(dst[i:i+4], r|g<<8|b<<16|a<<24)
	}
}
