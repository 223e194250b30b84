package simd

import (
	"encoding/binary"
	"math"
)

// Widen converts n samples of each row of src into rows[i][column:]. With premultiply,
// the samples are RGBA pixels whose colour it scales by their alpha.
func Widen(rows [][]float32, column int, src Samples, n int, premultiply bool) {
	src.check(rows, column, n, premultiply)
	done := len(rows) > 0 && n >= Cell && widenVector(rows, column, &src, n, premultiply)
	if done {
		return
	}
	for y, row := range rows {
		widenGo(row[column:][:n], src.row(y, n), src.Format)
		if premultiply {
			Premultiply(row[column:][:n], src.Format.Largest())
		}
	}
}

// widenVector picks with a switch, since a table of functions would make the rows escape.
func widenVector(rows [][]float32, column int, src *Samples, n int, premultiply bool) bool {
	table, count, first, ahead := &rows[0], len(rows), &src.Bytes[0], src.ahead(rows)
	switch {
	case premultiply && src.Format == Uint8:
		return premultiplyUint8Vector(table, count, column, first, src.Stride, n, ahead)
	case premultiply:
		return premultiplyBigEndian16Vector(table, count, column, first, src.Stride, n, ahead)
	case src.Format == Uint8:
		return widenUint8Vector(table, count, column, first, src.Stride, n, ahead)
	case src.Format == Uint16:
		return widenUint16Vector(table, count, column, first, src.Stride, n, ahead)
	case src.Format == BigEndian16:
		return widenBigEndian16Vector(table, count, column, first, src.Stride, n, ahead)
	case src.Format == Int16:
		return widenInt16Vector(table, count, column, first, src.Stride, n, ahead)
	}
	return widenFloat32Vector(table, count, column, first, src.Stride, n, ahead)
}

// byteValues is quicker than a conversion instruction.
var byteValues = func() (values [256]float32) {
	for i := range values {
		values[i] = float32(i)
	}
	return values
}()

func widenGo(dst []float32, src []byte, format Format) {
	switch format {
	case Uint8:
		src, i := src[:len(dst)], 0
		for ; i+8 <= len(dst); i += 8 {
			d, s := (*octet)(dst[i:i+8]), (*[8]byte)(src[i:i+8])
			d[0], d[1], d[2], d[3] = byteValues[s[0]], byteValues[s[1]], byteValues[s[2]], byteValues[s[3]]
			d[4], d[5], d[6], d[7] = byteValues[s[4]], byteValues[s[5]], byteValues[s[6]], byteValues[s[7]]
		}
		for ; i < len(dst); i++ {
			dst[i] = byteValues[src[i]]
		}
	case Uint16:
		for i := range dst {
			dst[i] = float32(binary.NativeEndian.Uint16(src[2*i:]))
		}
	case BigEndian16:
		for i := range dst {
			dst[i] = float32(binary.BigEndian.Uint16(src[2*i:]))
		}
	case Int16:
		for i := range dst {
			dst[i] = float32(int16(binary.NativeEndian.Uint16(src[2*i:])))
		}
	case Float32:
		for i := range dst {
			dst[i] = math.Float32frombits(binary.NativeEndian.Uint32(src[4*i:]))
		}
	}
}
