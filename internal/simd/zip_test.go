package simd

import "testing"

func TestZipAndUnzip(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		pairs, even, odd := t.bytes(2*n), t.bytes(n), t.bytes(n)
		Zip(pairs, even, odd)
		Unzip(even, odd, t.bytes(2*n))
		for _, row := range [][]byte{pairs, even, odd} {
			t.keepSamples(Samples{row, len(row), Uint8})
		}
	})
}
