package simd

import (
	"math"
	"testing"
	"unsafe"
)

func TestMarkOutliers(t *testing.T) {
	againstReference(t, 0, 0, func(t *trial, n int) (got, want []float64) {
		samples, first := t.oddSamples(RoundUp(n, Cell)), Cell*(n%6)
		limit := []float32{math.SmallestNonzeroFloat32, 0.5, float32(inf)}[t.IntN(3)]
		words := RoundUp(first+len(samples), 64) / 64
		bits := unsafe.Slice((*uint64)(unsafe.Pointer(&t.bytes(8 * words)[0])), words)
		bit := func(i int) float64 { return float64(bits[i/64] >> (i % 64) & 1) }
		want = tabulate(64*len(bits), bit)
		for i, value := range samples {
			want[first+i] = when(math.Abs(float64(value)) < float64(limit), 0, 1)
		}
		MarkOutliers(bits, first, samples, limit)
		return tabulate(len(want), bit), want
	})
}

func TestAddPatch(t *testing.T) {
	againstReference(t, 1e-6, 1, func(t *trial, n int) (got, want []float64) {
		rows, width, value := 1+n%3, RoundUp(n, Cell), []float64{-3, nan, 0.75, inf}[n%4]
		dstStep, weightStep := width+5, width+1
		dst, weights := t.floats((rows-1)*dstStep+width), t.oddSamples((rows-1)*weightStep+width)
		want = asFloat64s(dst)
		for i := range rows * width {
			weight := float64(weights[i/width*weightStep+i%width])
			want[i/width*dstStep+i%width] += when(weight == 0, 0, weight*value)
		}
		AddPatch(dst, dstStep, weights, weightStep, rows, width, float32(value))
		return asFloat64s(dst), want
	})
}
