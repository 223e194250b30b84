package simd

import (
	"math"
	"testing"
)

// combinable is n bytes of a combiner's samples, with a NaN here and there if it passes over them.
func (t *trial) combinable(c Combiner, n int, holes bool) []byte {
	if c < MaxFloats || c > AddFloats {
		return t.bytes(n)
	}
	floats := t.floats(n / 4)
	for i := range floats {
		if holes && c != AddFloats && t.IntN(3) == 0 {
			floats[i] = float32(math.NaN())
		}
	}
	return recast[byte](floats)
}

func (t *trial) combinableRows(c Combiner, count, n int, holes bool) [][]byte {
	rows := make([][]byte, count)
	for i := range rows {
		rows[i] = t.combinable(c, n, holes)
	}
	return rows
}

func (t *trial) keepEveryByte(rows ...[]byte) {
	for _, row := range rows {
		t.keepSamples(Samples{Bytes: row, Format: Uint8})
	}
}

func TestCombine(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1)
		dst := t.bytes(bytes)
		Combine(c, dst, t.combinableRows(c, 1+t.IntN(5), bytes, true), bytes)
		t.keepEveryByte(dst)

		row := t.combinable(c, 2*CombineBytes+4*n, true)
		Combine(c, row, [][]byte{row, row[4:], row[4*n:]}, 2*CombineBytes)
		t.keepEveryByte(row)
	})
}

func TestCombination(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes, count := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1), 1+t.IntN(3)
		b := Combination[byte]{Dst: t.combinableRows(c, count, bytes, false), Stride: bytes + 8, Ahead: t.IntN(2) * 4096}
		b.Sources = t.combinableRows(c, 1+t.IntN(6), (count-1)*b.Stride+bytes, true)
		b.Limits = c <= MinBytes && t.IntN(2) == 0
		b.Run(c, bytes)
		t.keepEveryByte(b.Dst...)

		samples := bytes / 4
		means := Combination[float32]{Dst: [][]float32{t.floats(samples)}, Sources: [][]float32{t.floats(samples), t.floats(samples)}, Divisor: 7}
		means.Run(AddFloats, samples)
		t.keep(samples, means.Dst[0])

		wide := Combination[float32]{Dst: t.rows(2, samples), Sources: t.rows(2, 2*samples+3), Stride: samples + 3}
		wide.Doubles = [][]float64{recast[float64](t.memory(8 * samples)), recast[float64](t.memory(8 * samples))}
		wide.Run(AddFloats, samples)
		t.keepEveryByte(recast[byte](wide.Doubles[0]), recast[byte](wide.Doubles[1]))
	})
}

func TestCombineDown(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes, height := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1), 2+t.IntN(6)
		dst := t.combinableRows(c, Band, bytes, false)
		CombineDown(c, dst, t.combinableRows(c, height+Band-1, bytes, true), bytes, t.IntN(2)*4096)
		t.keepEveryByte(dst...)
	})
}

func TestScan(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes, count := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1), 1+t.IntN(4)
		s := Scan[byte]{
			Dst: t.combinableRows(c, count, bytes, false), Sources: t.combinableRows(c, count, bytes, true),
			Before: t.combinable(c, bytes, false), After: t.bytes(bytes), Ahead: t.IntN(2) * 4096,
		}
		if t.IntN(2) == 0 {
			s.Others = t.combinableRows(c, count, bytes, false)
		}
		s.Run(c, bytes)
		t.keepEveryByte(append(s.Dst, s.After)...)
	})
}

func TestDivide(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		row := t.floats(RoundUp(n, Block))
		Divide(row, n, float32(n))
		t.keep(n, row)
	})
}
