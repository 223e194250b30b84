package simd

import (
	"encoding/binary"
	"math/bits"
)

// The routines here change exactly the first n ≥ 0 bytes of a row of stored samples.

const (
	// narrowestVector is the number of bytes that every level can work on at once.
	narrowestVector = 16
	// shortestPixels is the fewest bytes of pixels that assembly takes.
	shortestPixels = 128
)

// SwapPairs reverses the byte order of 16-bit samples.
func SwapPairs(row []byte, n int) {
	row = row[:n:len(row)]
	whole := n &^ (narrowestVector - 1)
	if whole > 0 && swapPairsVector(&row[0], whole) {
		row = row[whole:]
	}
	const lowBytes = 0x00ff00ff00ff00ff
	for ; len(row) >= 8; row = row[8:] {
		pairs := binary.NativeEndian.Uint64(row)
		binary.NativeEndian.PutUint64(row, pairs&lowBytes<<8|pairs>>8&lowBytes)
	}
	for ; len(row) >= 2; row = row[2:] {
		row[0], row[1] = row[1], row[0]
	}
}

func checkPixels(row, from []byte, n, size int) {
	require(n >= 0 && n&(4*size-1) == 0 && min(len(row), len(from)) >= n, "not pixels")
}

// TakeAlpha gives the pixels of row the alpha of those of from, and limits their colour to it.
// Samples are unsigned, of size 1 or 2. from may be row.
func TakeAlpha(row, from []byte, n, size int) {
	require(size == 1 || size == 2, "no such sample")
	checkPixels(row, from, n, size)
	done := n >= shortestPixels && takeAlphaVector(&row[0], &from[0], n, size)
	switch {
	case done:
	case size == 1:
		takeAlphaGo(row[:n], from)
	default:
		takeAlphaGo(recast[uint16](row[:n]), recast[uint16](from))
	}
}

func takeAlphaGo[T byte | uint16](row, from []T) {
	if len(row) > 0 && &row[0] == &from[0] {
		for p := row; len(p) >= 4; p = p[4:] {
			p[0], p[1], p[2] = min(p[0], p[3]), min(p[1], p[3]), min(p[2], p[3])
		}
		return
	}
	for i := 0; i+3 < len(row); i += 4 {
		pixel, alpha := (*[4]T)(row[i:]), from[i+3]
		pixel[0], pixel[1], pixel[2], pixel[3] = min(pixel[0], alpha), min(pixel[1], alpha), min(pixel[2], alpha), alpha
	}
}

// CopyAlphaBytes gives the pixels of row the alpha of those of from, and leaves their colour
// alone. Samples are of size 1, 2, 4 or 8.
func CopyAlphaBytes(row, from []byte, n, size int) {
	require(size == 1 || size == 2 || size == 4 || size == 8, "no such sample")
	checkPixels(row, from, n, size)
	mask := &alphaMasks[bits.TrailingZeros(uint(size))]
	done := n >= shortestPixels && copyAlphaBytesVector(&row[0], &from[0], n, &mask[0])
	if done {
		return
	}
	for alpha := 3 * size; alpha < n; alpha += 4 * size {
		for i := alpha; i < alpha+size; i++ {
			row[i] = from[i]
		}
	}
}

// alphaMasks[k] has the bits of alpha set in pixels whose samples have 2^k bytes.
var alphaMasks = func() (masks [4][CacheLine]byte) {
	for k := range masks {
		for i := range masks[k] {
			if i>>k%4 == 3 {
				masks[k][i] = 0xff
			}
		}
	}
	return masks
}()
