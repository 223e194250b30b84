package simd

// Slide filters each row along itself, for n floats rounded up to a Block:
//
//	dst[r][i] = Σ weights[t] · src[r][i + t·step]
//
// A source row needs a Cell of padding after its last tap. dst may be src.
func Slide[T Float](dst, src [][]T, weights []T, n, step int) {
	n = checkSlide(dst, src, len(weights), n, step)
	done := slideVector(&dst[0], &src[0], len(dst), &weights[0], len(weights), n, step)
	if done {
		return
	}
	for r, row := range dst {
		weighOctets(row, src[r], weights, n/8, 8, 8, step)
	}
}

func checkSlide[T Float](dst, src [][]T, taps, n, step int) int {
	n = RoundUp(n, Block)
	require(len(dst) == len(src) && len(dst) > 0 && taps > 0 && n > 0 && step > 0, "nothing to slide")
	requireRows(dst, n)
	requireRows(src, n+(taps-1)*step+Cell)
	return n
}

// CellGroup is the number of cells that strided primitives round their count up to.
const CellGroup = 8

// Steps are the distances in floats from one output cell to the next, in the destination
// and in the source.
type Steps struct{ Dst, Src int }

// check rounds count up and panics unless there is room, with a source that is read up to
// reach floats further on.
func (s Steps) check(dst, src []float32, count, reach int) int {
	count = RoundUp(count, CellGroup)
	require(count > 0 && s.Dst >= Cell && s.Src >= 0 && reach >= 0, "negative extent")
	require((count-1)*s.Dst+Cell <= len(dst) && (count-1)*s.Src+reach+Cell <= len(src), "cells too short")
	return count
}

// Resample makes count cells, rounded up to a CellGroup. For each lane i of cell j:
//
//	dst[j·steps.Dst + i] = Σ weights[t] · src[j·steps.Src + t·tapStep + i]
func Resample(dst, src, weights []float32, count int, steps Steps, tapStep int) {
	require(len(weights) > 0 && tapStep >= 0, "no taps")
	count = steps.check(dst, src, count, (len(weights)-1)*tapStep)
	done := resampleVector(&dst[0], &src[0], count, &weights[0], len(weights), steps.Dst, steps.Src, tapStep)
	if done {
		return
	}
	for lane := 0; lane < Cell; lane += 8 {
		weighOctets(dst[lane:], src[lane:], weights, count, steps.Dst, steps.Src, tapStep)
	}
}

func weighOctets[T Float](dst, src, weights []T, count, dstStep, srcStep, tapStep int) {
	for j := range count {
		var s0, s1, s2, s3, s4, s5, s6, s7 T
		x := j * srcStep
		for _, w := range weights {
			v := (*[8]T)(src[x : x+8])
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
			s4, s5, s6, s7 = s4+w*v[4], s5+w*v[5], s6+w*v[6], s7+w*v[7]
			x += tapStep
		}
		d := (*[8]T)(dst[j*dstStep:])
		d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
}
