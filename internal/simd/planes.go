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
