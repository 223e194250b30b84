package simd

import "math"

// TakeHoles does row = from where probe is NaN or value, for n floats rounded up to a Block.
func TakeHoles[T Float](row, from, probe []T, n int, value T) {
	row, from, probe = blocks(row, n), blocks(from, n), blocks(probe, n)
	done := takeHolesVector(&row[0], &from[0], &probe[0], len(row), value)
	if done {
		return
	}
	for i, sample := range probe[:n] {
		if sample == value || isNaN(sample) {
			row[i] = from[i]
		}
	}
}

// Mark does row = NaN where from is value, and row = from elsewhere. from may be row.
func Mark[T Float](row, from []T, n int, value T) {
	row, from = blocks(row, n), blocks(from, n)
	done := markVector(&row[0], &from[0], len(row), value)
	if done {
		return
	}
	for i, sample := range from[:n] {
		if sample == value {
			sample = T(math.NaN())
		}
		row[i] = sample
	}
}

// ZeroHoles does row = 0 where from is NaN or mark, and row = from elsewhere. from may be row.
func ZeroHoles[T Float](row, from []T, n int, mark T) {
	row, from = blocks(row, n), blocks(from, n)
	done := zeroHolesVector(&row[0], &from[0], len(row), mark)
	if done {
		return
	}
	for i, sample := range from[:n] {
		if sample == mark || isNaN(sample) {
			sample = 0
		}
		row[i] = sample
	}
}

// WeighHoles is ZeroHoles, but with 1 for every other sample.
func WeighHoles[T Float](row, from []T, n int, mark T) {
	row, from = blocks(row, n), blocks(from, n)
	done := weighHolesVector(&row[0], &from[0], len(row), mark)
	if done {
		return
	}
	for i, sample := range from[:n] {
		row[i] = 1
		if sample == mark || isNaN(sample) {
			row[i] = 0
		}
	}
}

// Gap is the numbers from Low to High, which no sample may have. Those under Pivot move to Below,
// and the others to Above. Assembly reads it as an array.
type Gap[T Float] struct{ Low, High, Pivot, Below, Above T }

// Avoid moves n floats, rounded up to a Block, out of the gap.
func Avoid[T Float](row []T, n int, gap *Gap[T]) {
	row = blocks(row, n)
	done := avoidVector(&row[0], len(row), &gap.Low)
	if done {
		return
	}
	for i, value := range row[:n] {
		switch inside := value >= gap.Low && value <= gap.High; {
		case inside && value < gap.Pivot:
			row[i] = gap.Below
		case inside:
			row[i] = gap.Above
		}
	}
}

// Complete reports whether all of row is finite and differs from value. It prefetches what lies so many
// bytes ahead.
func Complete[T Float](row []T, value T, ahead int) bool {
	var lanesLeft int32
	done := len(row) >= Block && completeVector(&row[0], len(row), value, ahead, &lanesLeft)
	if done {
		return lanesLeft == 0
	}
	for _, sample := range row {
		if sample == value || isNaN(sample*0) {
			return false
		}
	}
	return true
}
