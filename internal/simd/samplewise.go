package simd

import "math"

// The routines here change each sample of a row by itself, for n floats rounded up to a Block.

// Extrapolate does row = from + amount·(from − row).
func Extrapolate[T Float](row, from []T, n int, amount T) {
	row, from = blocks(row, n), blocks(from, n)
	done := extrapolateVector(&row[0], &from[0], len(row), amount)
	if done {
		return
	}
	for i, value := range from[:n] {
		row[i] = value + amount*(value-row[i])
	}
}

// Blend does row = from + mask/white·(row − from), and leaves row alone where mask is white.
func Blend[T Float](row, from, mask []T, n int, white T) {
	row, from, mask = blocks(row, n), blocks(from, n), blocks(mask, n)
	scale := 1 / white
	done := blendVector(&row[0], &from[0], &mask[0], len(row), white, scale)
	if done {
		return
	}
	for i, share := range mask[:n] {
		if share != white {
			row[i] = from[i] + share*scale*(row[i]-from[i])
		}
	}
}

// TakeWhereZero does row = from where mask is 0.
func TakeWhereZero[T Float](row, from, mask []T, n int) {
	row, from, mask = blocks(row, n), blocks(from, n), blocks(mask, n)
	done := takeWhereZeroVector(&row[0], &from[0], &mask[0], len(row))
	if done {
		return
	}
	for i, share := range mask[:n] {
		if share == 0 {
			row[i] = from[i]
		}
	}
}

// TakeWhereNaN does row = from where row is NaN.
func TakeWhereNaN[T Float](row, from []T, n int) {
	row, from = blocks(row, n), blocks(from, n)
	done := takeWhereNaNVector(&row[0], &from[0], len(row))
	if done {
		return
	}
	for i, value := range row[:n] {
		if isNaN(value) {
			row[i] = from[i]
		}
	}
}

// TakeWhereNear does row = from where the two differ by less than limit.
func TakeWhereNear[T Float](row, from []T, n int, limit T) {
	row, from = blocks(row, n), blocks(from, n)
	done := takeWhereNearVector(&row[0], &from[0], len(row), limit)
	if done {
		return
	}
	for i, value := range from[:n] {
		if difference := row[i] - value; difference < limit && difference > -limit {
			row[i] = value
		}
	}
}

// MarkEqual does row = NaN where probe is value. probe may be row.
func MarkEqual[T Float](row, probe []T, n int, value T) {
	row, probe = blocks(row, n), blocks(probe, n)
	done := markEqualVector(&row[0], &probe[0], len(row), value)
	if done {
		return
	}
	for i, sample := range probe[:n] {
		if sample == value {
			row[i] = T(math.NaN())
		}
	}
}

// Differs does row = 0 where it equals other, and 1 elsewhere.
func Differs[T Float](row, other []T, n int) {
	row, other = blocks(row, n), blocks(other, n)
	done := differsVector(&row[0], &other[0], len(row))
	if done {
		return
	}
	for i, value := range other[:n] {
		if row[i] == value {
			row[i] = 0
		} else {
			row[i] = 1
		}
	}
}

// ReplaceNaN does row = replacement where it is NaN.
func ReplaceNaN[T Float](row []T, n int, replacement T) {
	row = blocks(row, n)
	done := replaceNaNVector(&row[0], len(row), replacement)
	if done {
		return
	}
	for i, value := range row[:n] {
		if isNaN(value) {
			row[i] = replacement
		}
	}
}

// Ratio does row /= weights where those are above floor, and row = otherwise elsewhere.
// A finite sample stays finite. The weights must be finite.
func Ratio[T Float](row, weights, otherwise []T, n int, floor T) {
	row, weights, otherwise = blocks(row, n), blocks(weights, n), blocks(otherwise, n)
	done := ratioVector(&row[0], &weights[0], &otherwise[0], len(row), floor)
	if done {
		return
	}
	largest := largestFinite[T]()
	for i, weight := range weights[:n] {
		switch value := row[i]; {
		case weight <= floor || isNaN(weight):
			row[i] = otherwise[i]
		case value >= -largest && value <= largest:
			row[i] = min(max(value/weight, -largest), largest)
		}
	}
}

// Divide divides n floats, rounded up to a Block. Unlike a product with the inverse, that
// gives the exact quotient wherever a float can hold it.
func Divide[T Float](row []T, n int, divisor T) {
	row = row[:RoundUp(n, Block):len(row)]
	done := divideRowVector(&row[0], len(row), divisor)
	if done {
		return
	}
	for i := range row {
		row[i] /= divisor
	}
}

// Hypot does row = √(row² + other²), without overflowing or vanishing on the way.
func Hypot[T Float](row, other []T, n int) {
	row, other = blocks(row, n), blocks(other, n)
	done := hypotVector(&row[0], &other[0], len(row))
	if done {
		return
	}
	for i, value := range other[:n] {
		a, b := float64(row[i]), float64(value)
		if squares := a*a + b*b; isFloat64[T]() && !math.IsNaN(squares) {
			row[i] = T(math.Hypot(a, b))
		} else {
			row[i] = T(math.Sqrt(squares))
		}
	}
}

// Exceeds reports whether one of exactly n floats of any row is further than limit from 0.
// A NaN is not.
func Exceeds[T Float](rows [][]T, n int, limit T) bool {
	requireRows(rows, n)
	var count int32
	done := n >= Block && len(rows) > 0 && exceedsVector(&rows[0], len(rows), n, limit, &count)
	if done {
		return count > 0
	}
	for _, row := range rows {
		for _, value := range row[:n] {
			if value > limit || value < -limit {
				return true
			}
		}
	}
	return false
}
