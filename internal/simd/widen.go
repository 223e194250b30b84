package simd

import (
	"encoding/binary"
	"math"
)

// Widen converts n samples of each row of src into rows[i][column:]. With premultiply,
// the samples are RGBA pixels of Uint8 or BigEndian16, whose colour it scales by their alpha.
func Widen[T Float](rows [][]T, column int, src Samples, n int, premultiply bool) {
	checkSamples(&src, rows, column, n, premultiply)
	long := len(rows) > 0 && n >= Cell
	if long && premultiply && premultiplyVector(rows, column, &src, n) {
		return
	}
	done := long && widenVector(rows, column, &src, n)
	if !done {
		for y, row := range rows {
			widenGo(row[column:][:n], src.row(y, n), src.Format)
		}
	}
	if premultiply {
		for _, row := range rows {
			Premultiply(row[column:][:n], T(src.Format.Largest()))
		}
	}
}

// premultiplyVector widens and premultiplies in one step.
func premultiplyVector[T Float](rows [][]T, column int, src *Samples, n int) bool {
	table, count, first, ahead := &rows[0], len(rows), &src.Bytes[0], src.ahead(len(rows))
	if src.Format == Uint8 {
		return premultiplyUint8Vector(table, count, column, first, src.Stride, n, ahead)
	}
	return premultiplyBigEndian16Vector(table, count, column, first, src.Stride, n, ahead)
}

// widenVector picks with a switch, since a table of functions would make the rows escape.
func widenVector[T Float](rows [][]T, column int, src *Samples, n int) bool {
	table, count, first, ahead := &rows[0], len(rows), &src.Bytes[0], src.ahead(len(rows))
	switch src.Format {
	case Float32:
		return widenFloat32Vector(table, count, column, first, src.Stride, n, ahead)
	case Float64:
		return widenFloat64Vector(table, count, column, first, src.Stride, n, ahead)
	case Uint8:
		return widenUint8Vector(table, count, column, first, src.Stride, n, ahead)
	case Uint16:
		return widenUint16Vector(table, count, column, first, src.Stride, n, ahead)
	case BigEndian16:
		return widenBigEndian16Vector(table, count, column, first, src.Stride, n, ahead)
	case Int16:
		return widenInt16Vector(table, count, column, first, src.Stride, n, ahead)
	case Fixed16:
		return widenFixed16Vector(table, count, column, first, src.Stride, n, ahead)
	case Product16:
		return widenProduct16Vector(table, count, column, first, src.Stride, n, ahead)
	}
	panic(unknownFormat)
}

// byteValues is quicker than a conversion instruction.
var byteValues = func() (values [256]float32) {
	for i := range values {
		values[i] = float32(i)
	}
	return values
}()

func widenGo[T Float](dst []T, src []byte, format Format) {
	switch format {
	case Uint8:
		src, i := src[:len(dst)], 0
		for ; i+8 <= len(dst); i += 8 {
			d, s := (*[8]T)(dst[i:i+8]), (*[8]byte)(src[i:i+8])
			d[0], d[1], d[2], d[3] = T(byteValues[s[0]]), T(byteValues[s[1]]), T(byteValues[s[2]]), T(byteValues[s[3]])
			d[4], d[5], d[6], d[7] = T(byteValues[s[4]]), T(byteValues[s[5]]), T(byteValues[s[6]]), T(byteValues[s[7]])
		}
		for ; i < len(dst); i++ {
			dst[i] = T(byteValues[src[i]])
		}
	case Uint16:
		for i := range dst {
			dst[i] = T(binary.NativeEndian.Uint16(src[2*i:]))
		}
	case BigEndian16:
		for i := range dst {
			dst[i] = T(binary.BigEndian.Uint16(src[2*i:]))
		}
	case Int16:
		for i := range dst {
			dst[i] = T(int16(binary.NativeEndian.Uint16(src[2*i:])))
		}
	case Float32:
		for i := range dst {
			dst[i] = T(math.Float32frombits(binary.NativeEndian.Uint32(src[4*i:])))
		}
	case Float64:
		for i := range dst {
			dst[i] = T(math.Float64frombits(binary.NativeEndian.Uint64(src[8*i:])))
		}
	case Fixed16:
		for i := range dst {
			dst[i] = T(binary.NativeEndian.Uint16(src[2*i:])) / FixedOne
		}
	case Product16:
		for i := range dst {
			dst[i] = T(float32(binary.NativeEndian.Uint16(src[2*i:])) / ProductOne)
		}
	}
}
