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
// rounded to nearest, ties to even, and saturate; NaN gives 0. Fixed16 is rounded to 1/FixedOne,
// and saturates just below 256.
func Narrow[T Float](dst Samples, rows [][]T, n int, step AlphaStep) {
	checkSamples(&dst, rows, 0, n, step != IgnoreAlpha)
	long := len(rows) > 0 && n >= Cell && n*dst.Format.Size() >= CacheLine // the least that assembly writes
	if step != IgnoreAlpha {
		if long && narrowPixelsVector(&dst, rows, n, step) {
			return
		}
		if step == LimitToAlpha && dst.Format == Uint8 && !isFloat64[T]() {
			for y, row := range rows {
				narrowPixelsGo(dst.row(y, n), recast[float32](row[:n]))
			}
			return
		}
		for _, row := range rows {
			applyAlphaStep(row[:n], step, T(dst.Format.Largest()))
		}
	}
	done := long && narrowVector(&dst, rows, n)
	if done {
		return
	}
	for y, row := range rows {
		narrowGo(dst.row(y, n), row[:n], dst.Format)
	}
}

func applyAlphaStep[T Float](pixels []T, step AlphaStep, opaque T) {
	switch step {
	case IgnoreAlpha:
	case LimitToAlpha:
		limitToAlpha(pixels)
	case DivideByAlpha:
		Unpremultiply(pixels, opaque)
	}
}

// narrowPixelsVector applies the step and narrows at once.
func narrowPixelsVector[T Float](dst *Samples, rows [][]T, n int, step AlphaStep) bool {
	table, count, first, ahead := &rows[0], len(rows), &dst.Bytes[0], dst.ahead(len(rows))
	switch {
	case step == LimitToAlpha && dst.Format == Uint8:
		return limitUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case step == LimitToAlpha:
		return limitBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case dst.Format == Uint8:
		return unpremultiplyUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	}
	return unpremultiplyBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
}

func narrowVector[T Float](dst *Samples, rows [][]T, n int) bool {
	table, count, first, ahead := &rows[0], len(rows), &dst.Bytes[0], dst.ahead(len(rows))
	switch dst.Format {
	case Float32:
		return narrowFloat32Vector(table, count, 0, first, dst.Stride, n, ahead)
	case Float64:
		return narrowFloat64Vector(table, count, 0, first, dst.Stride, n, ahead)
	case Uint8:
		return narrowUint8Vector(table, count, 0, first, dst.Stride, n, ahead)
	case Uint16:
		return narrowUint16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case BigEndian16:
		return narrowBigEndian16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case Int16:
		return narrowInt16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case Fixed16:
		return narrowFixed16Vector(table, count, 0, first, dst.Stride, n, ahead)
	case Product16:
		return narrowProduct16Vector(table, count, 0, first, dst.Stride, n, ahead)
	}
	panic(unknownFormat)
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

// roundable is a float32 that rounds to the same sample as v. A float64 is made whole first,
// since converting it could move it onto a tie.
func roundable[T Float](v T) float32 {
	if isFloat64[T]() {
		return float32(math.RoundToEven(float64(v)))
	}
	return float32(v)
}

func narrowGo[T Float](dst []byte, src []T, format Format) {
	switch format {
	case Uint8:
		dst = dst[:len(src)]
		for i, v := range src {
			dst[i] = byte(rounded(roundable(v), 0, math.MaxUint8))
		}
	case Uint16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(dst[2*i:], uint16(rounded(roundable(v), 0, math.MaxUint16)))
		}
	case BigEndian16:
		for i, v := range src {
			binary.BigEndian.PutUint16(dst[2*i:], uint16(rounded(roundable(v), 0, math.MaxUint16)))
		}
	case Int16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(dst[2*i:], uint16(rounded(roundable(v), math.MinInt16, math.MaxUint16)))
		}
	case Float32:
		for i, v := range src {
			binary.NativeEndian.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
		}
	case Float64:
		for i, v := range src {
			binary.NativeEndian.PutUint64(dst[8*i:], math.Float64bits(float64(v)))
		}
	case Fixed16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(dst[2*i:], uint16(rounded(roundable(v*FixedOne), 0, math.MaxUint16)))
		}
	case Product16:
		for i, v := range src {
			binary.NativeEndian.PutUint16(dst[2*i:], uint16(rounded(roundable(v*ProductOne), 0, math.MaxUint16)))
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
