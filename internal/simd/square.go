package simd

import (
	"cmp"
	"slices"
)

// SquareRows is the number of rows that SquareMedian makes at a time.
func SquareRows(side int) int { return min(side-1, MostSquareRows) }

// MostSquareRows is a multiple of SquareRows for every side.
const MostSquareRows = 4

type squareRoutine = func(dst, src *[]byte, rows, n, pixel int) bool

// squareRoutines are by the side and the size of a key.
var squareRoutines = [...][9]squareRoutine{
	3:  {1: square3Of8Vector, 2: square3Of16Vector, 4: square3Of32Vector, 8: square3Of64Vector},
	5:  {1: square5Of8Vector, 2: square5Of16Vector, 4: square5Of32Vector, 8: square5Of64Vector},
	7:  {1: square7Of8Vector, 2: square7Of16Vector, 4: square7Of32Vector},
	9:  {1: square9Of8Vector, 2: square9Of16Vector},
	11: {1: square11Of8Vector},
	15: {1: square15Of8Vector},
}

// HasSquare reports whether SquareMedian takes the side, with keys of so many bytes.
func HasSquare(side, key int) bool {
	return side < len(squareRoutines) && squareRoutines[side][key] != nil
}

// SquareTakesFloats reports whether SquareMedian reads and writes floats in place of their keys.
// It then codes each sample once for each column of the window.
func SquareTakesFloats(side, key int) bool { return side == 3 && key >= 4 }

// SquareMedian writes exactly Length bytes to a multiple of SquareRows rows: the medians of the
// windows of side×side pixels that start at the same place in src.
func SquareMedian(dst, src [][]byte, r KeyRows, side int) {
	r.check(dst, src[:len(dst)+side-1:len(src)], side-1)
	require(HasSquare(side, r.Key) && len(dst)%SquareRows(side) == 0, "no such square")
	done := squareRoutines[side][r.Key](&dst[0], &src[0], len(dst), r.Length, r.Pixel)
	switch {
	case done:
	case r.Key == 1:
		squareMedianGo(dst, src, r, side, cmp.Compare[uint8])
	case r.Key == 2:
		squareMedianGo(dst, src, r, side, cmp.Compare[uint16])
	case r.Key == 4 && SquareTakesFloats(side, r.Key):
		squareMedianGo(dst, src, r, side, func(a, b uint32) int { return cmp.Compare(keyOfFloat32(a), keyOfFloat32(b)) })
	case r.Key == 4:
		squareMedianGo(dst, src, r, side, cmp.Compare[uint32])
	case SquareTakesFloats(side, r.Key):
		squareMedianGo(dst, src, r, side, func(a, b int64) int { return cmp.Compare(keyOfFloat64(a), keyOfFloat64(b)) })
	default:
		squareMedianGo(dst, src, r, side, cmp.Compare[int64])
	}
}

// squareMedianGo sorts each window, and is slow. Without assembly, a Network is faster.
func squareMedianGo[K Key](dst, src [][]byte, r KeyRows, side int, compare func(a, b K) int) {
	window := make([]K, side*side)
	for y, row := range dst {
		medians := KeysIn[K](row[:r.Length])
		for x := range medians {
			for i := range window {
				window[i] = KeysIn[K](src[y+i/side])[x+i%side*r.Pixel/r.Key]
			}
			slices.SortFunc(window, compare)
			medians[x] = window[len(window)/2]
		}
	}
}
