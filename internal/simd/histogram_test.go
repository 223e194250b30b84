package simd

import (
	"slices"
	"testing"
)

// The window has more samples than a signed count of 16 bits holds, and fewer than an unsigned one.
func TestMedianOfALargeWindow(t *testing.T) {
	const side = 220
	atEachLevel(t, func(t *testing.T) {
		columns := NewColumns(make([]byte, ColumnsBytes(side, side*side)), side, side*side)
		samples := newTrial(0).bytes(side * side)
		for row := range slices.Chunk(samples, side) {
			columns.Add(0, row)
		}
		slices.Sort(samples)
		median := []byte{0}
		columns.Select(median, []int32{side * side / 2}, side)
		if want := samples[side*side/2]; median[0] != want {
			t.Errorf("the median is %d, want %d", median[0], want)
		}
	})
}
