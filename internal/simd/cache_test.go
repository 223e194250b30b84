package simd

import "testing"

// Addresses that are 4 kB apart share a set, and so do those within one line of 64 bytes.
func TestLinesInOneSet(t *testing.T) {
	for _, c := range []struct{ rows, stride, want int }{
		{0, 4096, 0}, {10, 4096, 10}, {10, 3 * 4096, 10}, {10, -4096, 10},
		{10, 2048, 5}, {11, 3 * 2048, 6}, {16, 1024, 4},
		{64, 4096 + 64, 1}, {65, 4096 + 64, 2}, {10, 4096 + 16, 4}, {10, 4096 - 16, 4},
	} {
		if got := LinesInOneSet(c.rows, c.stride); got != c.want {
			t.Errorf("%d rows %d bytes apart: got %d, want %d", c.rows, c.stride, got, c.want)
		}
	}
}
