package simd

import (
	"math"
	"unsafe"
)

// Float is what rows are made of for arithmetic.
type Float interface{ float32 | float64 }

// isFloat64 is a constant in each instance of a generic function, so a branch on it costs nothing.
func isFloat64[T Float]() bool { return unsafe.Sizeof(T(0)) == 8 }

//nolint:gocritic // only a NaN differs from itself
func isNaN[T Float](v T) bool { return v != v }

func largestFinite[T Float]() T {
	largest := math.MaxFloat32
	if isFloat64[T]() {
		largest = math.MaxFloat64
	}
	return T(largest)
}

// blocks is the first n > 0 floats of a row, and their padding.
func blocks[T Float](row []T, n int) []T {
	require(n > 0, "no samples")
	return row[:RoundUp(n, Block):len(row)]
}
