package simd

import (
	"slices"
	"unsafe"
)

// SquareMedian writes exactly Length bytes to an even number of rows: the medians of the
// windows of side×side pixels that start at the same place in src. side is 3 or 5.
func SquareMedian(dst, src [][]byte, r KeyRows, side int) {
	require((side == 3 || side == 5) && len(dst)%2 == 0, "no such square")
	r.check(dst, src[:len(dst)+side-1:len(src)], side-1)
	routines, twin := [...]squareRoutine{square3Of8Vector, square5Of8Vector}, squareMedianGo[uint8]
	switch r.Key {
	case 2:
		routines, twin = [...]squareRoutine{square3Of16Vector, square5Of16Vector}, squareMedianGo[uint16]
	case 4:
		routines, twin = [...]squareRoutine{square3Of32Vector, square5Of32Vector}, squareMedianGo[uint32]
	case 8:
		routines, twin = [...]squareRoutine{square3Of64Vector, square5Of64Vector}, squareMedianGo[int64]
	}
	done := routines[side/2-1](&dst[0], &src[0], len(dst)/2, r.Length, r.Pixel, ahead(len(dst), distance(dst)), ahead(len(dst), distance(src)))
	if !done {
		twin(dst, src, r, side)
	}
}

type squareRoutine = func(dst, src *[]byte, pairs, n, pixel, dstAhead, srcAhead int) bool

// distance is that between the first two rows, as a guess at where later ones lie.
func distance(rows [][]byte) int {
	return int(uintptr(unsafe.Pointer(&rows[1][0])) - uintptr(unsafe.Pointer(&rows[0][0])))
}

// squareMedianGo sorts each window, and is slow. Without assembly, a Network is faster.
func squareMedianGo[K Key](dst, src [][]byte, r KeyRows, side int) {
	window := make([]K, side*side)
	for y, row := range dst {
		medians := KeysIn[K](row[:r.Length])
		for x := range medians {
			for i := range window {
				window[i] = KeysIn[K](src[y+i/side])[x+i%side*r.Pixel/r.Key]
			}
			slices.Sort(window)
			medians[x] = window[len(window)/2]
		}
	}
}
