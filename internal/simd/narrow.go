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
	if !dst.check(rows, 0, n, Block/dst.Format.Size(), step != IgnoreAlpha) {
		for y, row := range rows {
			switch step {
			case LimitToAlpha:
				limitToAlpha(row[:n])
			case DivideByAlpha:
				Unpremultiply(row[:n], dst.Format.Largest())
			case IgnoreAlpha:
			}
			narrowGo(dst.row(y, n), row[:n], dst.Format)
		}
		return
	}
	table, count, first, ahead := &rows[0], len(rows), &dst.Bytes[0], dst.ahead(rows)
	switch {
	case step == LimitToAlpha && dst.Format == Uint8:
		limitUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == LimitToAlpha:
		limitBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == DivideByAlpha && dst.Format == Uint8:
		unpremultiplyUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == DivideByAlpha:
		unpremultiplyBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Uint8:
		narrowUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Uint16:
		narrowUint16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == BigEndian16:
		narrowBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Int16:
		narrowInt16Vector(table, count, 0, first, dst.Stride, n, ahead)
	default:
		narrowFloat32Vector(table, count, 0, first, dst.Stride, n, ahead)
	}
}

// rounded saturates v to lowest…lowest+span and rounds it. Adding 1.5·2²³ leaves the
// nearest integer in the low bits, and one comparison finds all that is out of range.
func rounded(v float32, lowest int32, span uint32) int32 {
	const shifter, shifterBits = 3 << 22, 0x4b400000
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
