package raster

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// Buffers is a goroutine's memory for rows on their way in or out.
type Buffers struct {
	stored  []float64 // for its alignment
	pixels  []float32
	palette paletteTable
}

// Forget drops what is known of the last call's images.
func (b *Buffers) Forget() { b.palette.owner = nil }

// room is memory for stored samples, until the next call.
func (b *Buffers) room(bytes int) []byte {
	words := (bytes + 7) / 8
	b.stored = slices.Grow(b.stored[:0], words)
	return BytesOf(b.stored[:words])[:bytes]
}

func float64Row(s simd.Samples, y, n int) []float64 {
	return SamplesOf[float64](s.Bytes[y*s.Stride:][:8*n])
}

// widen is simd.Widen for every format and Reading.
func (v *View) widen(rows [][]float32, column int, src simd.Samples, n int, how *Reading) {
	premultiply := how.Premultiply && v.meaning.Model == Straight
	switch {
	case src.Format == simd.Float64:
		for y, row := range rows {
			roundRow(row[column:][:n], float64Row(src, y, n), how.Missing)
		}
	case src.Format == simd.Float32 && premultiply:
		simd.Widen(rows, column, src, n, false)
		for _, row := range rows {
			simd.Premultiply(row[column:][:n], v.meaning.White)
		}
	default:
		simd.Widen(rows, column, src, n, premultiply)
	}
}

func roundRow(dst []float32, src, missing []float64) {
	src = src[:len(dst)]
	for i, value := range src {
		dst[i] = float32(value)
	}
	for _, mark := range missing {
		for i, value := range src {
			if value == mark {
				dst[i] = float32(math.NaN())
			}
		}
	}
}

// Narrow is simd.Narrow for every format.
func Narrow(dst simd.Samples, rows [][]float32, n int, step simd.AlphaStep) {
	if dst.Format != simd.Float64 {
		simd.Narrow(dst, rows, n, step)
		return
	}
	for y, row := range rows {
		out := float64Row(dst, y, n)
		for i, value := range row[:len(out)] {
			out[i] = float64(value)
		}
	}
}

// RestoreUnchanged gives back their last digits to the float64 samples of v that are still
// those of src, as far as float32 can tell. Both views have the same size.
func (v *View) RestoreUnchanged(src *View) {
	eachRow(v, src, func(to, from []byte) {
		results := SamplesOf[float64](to)
		for i, original := range SamplesOf[float64](from) {
			if math.Float32bits(float32(results[i])) == math.Float32bits(float32(original)) {
				results[i] = original
			}
		}
	})
}
