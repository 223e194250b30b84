package simd

import (
	"slices"
	"testing"
)

// storedRow is n bytes to change, and one after them that must stay, unless a guard page follows.
func (t *trial) storedRow(n int) []byte { return t.bytes(n + max(t.IntN(2), 1-n)) }

func TestSwapPairs(t *testing.T) {
	againstReference(t, 0, 0, func(t *trial, length int) (got, want []float64) {
		n := 2 * (length - 1) * (1 + t.IntN(3))
		row := t.storedRow(n)
		want = asFloat64s(row)
		for i := range n {
			want[i] = float64(row[i^1])
		}
		SwapPairs(row, n)
		return asFloat64s(row), want
	})
}

func TestTakeAlpha(t *testing.T) {
	t.Run("bytes", testTakeAlpha[uint8])
	t.Run("words", testTakeAlpha[uint16])
}

func testTakeAlpha[T uint8 | uint16](t *testing.T) {
	againstReference(t, 0, 0, func(t *trial, pixels int) (got, want []float64) {
		size, n := FormatOf[T]().Size(), 4*(pixels-1)
		row, from := recast[T](t.bytes(size*(n+max(t.IntN(2), 1-n)))), recast[T](t.bytes(size*n))
		if t.IntN(2) == 0 {
			from = row
		}
		want = asFloat64s(row)
		for i := range n {
			want[i] = when(i%4 == 3, float64(from[i]), float64(min(row[i], from[i|3])))
		}
		TakeAlpha(recast[byte](row), recast[byte](from), size*n, size)
		return asFloat64s(row), want
	})
}

func TestCopyAlphaBytes(t *testing.T) {
	againstReference(t, 0, 0, func(t *trial, pixels int) (got, want []float64) {
		size := 1 << t.IntN(4)
		n := 4 * size * (pixels - 1)
		row, from := t.storedRow(n), t.bytes(n)
		expected := slices.Clone(row)
		for end := 4 * size; end <= n; end += 4 * size {
			copy(expected[end-size:end], from[end-size:])
		}
		CopyAlphaBytes(row, from, n, size)
		return asFloat64s(row), asFloat64s(expected)
	})
}
