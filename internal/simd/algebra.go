package simd

// The routines here make each sample of a row by itself, for n floats rounded up to a Block. The row may
// be one of the operands.

// Multiply does row = a·b.
func Multiply[T Float](row, a, b []T, n int) {
	row, a, b = blocks(row, n), blocks(a, n), blocks(b, n)
	done := multiplyVector(&row[0], &a[0], &b[0], len(row))
	if done {
		return
	}
	for i := range row[:n] {
		row[i] = a[i] * b[i]
	}
}

// Subtract does row = a − b.
func Subtract[T Float](row, a, b []T, n int) {
	row, a, b = blocks(row, n), blocks(a, n), blocks(b, n)
	done := subtractVector(&row[0], &a[0], &b[0], len(row))
	if done {
		return
	}
	for i := range row[:n] {
		row[i] = a[i] - b[i]
	}
}

// AddProduct does row = from + a·b.
func AddProduct[T Float](row, from, a, b []T, n int) {
	row, from, a, b = blocks(row, n), blocks(from, n), blocks(a, n), blocks(b, n)
	done := addProductVector(&row[0], &from[0], &a[0], &b[0], len(row))
	if done {
		return
	}
	for i := range row[:n] {
		row[i] = from[i] + a[i]*b[i]
	}
}

// SubtractProduct does row = from − a·b.
func SubtractProduct[T Float](row, from, a, b []T, n int) {
	row, from, a, b = blocks(row, n), blocks(from, n), blocks(a, n), blocks(b, n)
	done := subtractProductVector(&row[0], &from[0], &a[0], &b[0], len(row))
	if done {
		return
	}
	for i := range row[:n] {
		row[i] = from[i] - a[i]*b[i]
	}
}

// InvertPivots does row = 1/max(row + ridge, ridge, share·floors).
func InvertPivots[T Float](row, floors []T, n int, ridge, share T) {
	row, floors = blocks(row, n), blocks(floors, n)
	done := invertPivotsVector(&row[0], &floors[0], len(row), ridge, share)
	if done {
		return
	}
	for i, pivot := range row[:n] {
		pivot += ridge
		for _, floor := range [...]T{ridge, share * floors[i]} {
			if floor > pivot {
				pivot = floor
			}
		}
		row[i] = 1 / pivot
	}
}
