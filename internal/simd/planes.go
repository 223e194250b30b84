package simd

import "unsafe"

// Planes is rows that lie Pitch floats apart, one for each channel of some pixels.
type Planes[T Float] struct {
	Samples []T
	Pitch   int
}

// Row is the plane of a channel, and all that follows it.
func (p Planes[T]) Row(channel int) []T { return p.Samples[channel*p.Pitch:] }

// From is the planes from a channel and a pixel on.
func (p Planes[T]) From(channel, x int) Planes[T] {
	return Planes[T]{p.Samples[channel*p.Pitch+x:], p.Pitch}
}

func (p Planes[T]) require(count, n int) {
	require(count > 0 && n > 0 && p.Pitch >= 0 && (count-1)*p.Pitch+n <= len(p.Samples), "planes too short")
}

// squareSide is the number of floats in 16 bytes.
func squareSide[T Float]() int { return 16 / int(unsafe.Sizeof(T(0))) }

// pixelsInSquares is how many of n pixels can be moved in squares, which may stick out of a pixel.
func pixelsInSquares[T Float](channels, n int) int {
	side := squareSide[T]()
	if channels%side != 0 {
		n--
	}
	return n &^ (side - 1)
}

// Split takes exactly n pixels apart:
//
//	p.Row(c)[x] = pixels[x·channels + c]
func (p Planes[T]) Split(pixels []T, channels, n int) {
	p.require(channels, n)
	pixels = pixels[: n*channels : len(pixels)]
	if channels == 1 {
		copy(p.Samples, pixels)
		return
	}
	side, done := squareSide[T](), pixelsInSquares[T](channels, n)
	for c := 0; c < channels && done > 0; c += side {
		if !splitPlanesVector(&p.Row(c)[0], p.Pitch, min(side, channels-c), &pixels[c], channels, done) {
			done = 0
		}
	}
	for x := done; x < n; x++ {
		for c, sample := range pixels[x*channels:][:channels] {
			p.Samples[c*p.Pitch+x] = sample
		}
	}
}

// Join is the reverse of Split.
func (p Planes[T]) Join(pixels []T, channels, n int) {
	p.require(channels, n)
	pixels = pixels[: n*channels : len(pixels)]
	if channels == 1 {
		copy(pixels, p.Samples)
		return
	}
	if channels == 2 && n >= Cell && joinPairsVector(&p.Samples[0], &p.Row(1)[0], &pixels[0], n) {
		return
	}
	// The last channels go first, since their square may spill into the next pixel.
	side, done := squareSide[T](), pixelsInSquares[T](channels, n)
	for c := (channels - 1) / side * side; c >= 0 && done > 0; c -= side {
		if !joinPlanesVector(&p.Row(c)[0], p.Pitch, min(side, channels-c), &pixels[c], channels, done) {
			done = 0
		}
	}
	for x := done; x < n; x++ {
		for c := range channels {
			pixels[x*channels+c] = p.Samples[c*p.Pitch+x]
		}
	}
}

// Multiply does row = a·b, for n floats rounded up to a Block. Either may be row.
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

// AddProduct does row += a·b likewise.
func AddProduct[T Float](row, a, b []T, n int) {
	row, a, b = blocks(row, n), blocks(a, n), blocks(b, n)
	done := addProductVector(&row[0], &a[0], &b[0], len(row))
	if done {
		return
	}
	for i := range row[:n] {
		row[i] += a[i] * b[i]
	}
}

// SubtractProduct does row −= a·b likewise.
func SubtractProduct[T Float](row, a, b []T, n int) {
	row, a, b = blocks(row, n), blocks(a, n), blocks(b, n)
	done := subtractProductVector(&row[0], &a[0], &b[0], len(row))
	if done {
		return
	}
	for i := range row[:n] {
		row[i] -= a[i] * b[i]
	}
}

// InvertPivots does row = 1/max(row + ridge, ridge, share·floors) likewise.
func InvertPivots[T Float](row, floors []T, n int, ridge, share T) {
	row, floors = blocks(row, n), blocks(floors, n)
	done := invertPivotsVector(&row[0], &floors[0], len(row), ridge, share)
	if done {
		return
	}
	for i, pivot := range row[:n] {
		row[i] = 1 / max(pivot+ridge, ridge, share*floors[i])
	}
}
