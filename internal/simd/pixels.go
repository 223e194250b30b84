package simd

import "image/color"

// Premultiply scales the colour of RGBA pixels by their alpha, which runs up to opaque.
func Premultiply[T Float](pixels []T, opaque T) {
	reciprocal := 1 / opaque
	for p := pixels; len(p) >= 4; p = p[4:] {
		factor := p[3] * reciprocal
		p[0], p[1], p[2] = p[0]*factor, p[1]*factor, p[2]*factor
	}
}

// Unpremultiply undoes Premultiply. A pixel whose alpha rounds to 0 becomes black.
func Unpremultiply[T Float](pixels []T, opaque T) {
	for p := pixels; len(p) >= 4; p = p[4:] {
		var factor T
		if p[3] > 0.5 {
			factor = opaque / p[3]
		}
		p[0], p[1], p[2] = p[0]*factor, p[1]*factor, p[2]*factor
	}
}

func limitToAlpha[T Float](pixels []T) {
	for p := pixels; len(p) >= 4; p = p[4:] {
		alpha := p[3]
		if p[0] <= alpha && p[1] <= alpha && p[2] <= alpha {
			continue
		}
		if isNaN(alpha) {
			alpha = 0
		}
		p[0], p[1], p[2] = min(p[0], alpha), min(p[1], alpha), min(p[2], alpha)
	}
}

// CopyAlpha copies every fourth of n floats, rounded up to a Block, from src to dst.
func CopyAlpha[T Float](dst, src []T, n int) {
	n = RoundUp(n, Block)
	dst, src = dst[:n:len(dst)], src[:n:len(src)]
	done := n > 0 && copyAlphaVector(&dst[0], &src[0], n)
	if done {
		return
	}
	for i := 3; i < n; i += 4 {
		dst[i] = src[i]
	}
}

// DecodeYCbCr writes an opaque RGBA pixel for each luma sample, as color.YCbCrToRGB does.
// Each chroma sample serves 1<<shift pixels, from the first pixel on.
func DecodeYCbCr(rgba, luma, blue, red []byte, shift uint) {
	made := decodeYCbCrVector(rgba, luma, blue, red, shift)
	for x := made; x < len(luma); x++ {
		p := (*[4]byte)(rgba[4*x:])
		p[0], p[1], p[2] = color.YCbCrToRGB(luma[x], blue[x>>shift], red[x>>shift])
		p[3] = 255
	}
}

// decodeYCbCrVector returns the number of pixels that assembly made.
func decodeYCbCrVector(rgba, luma, blue, red []byte, shift uint) int {
	n := len(luma) &^ (Cell<<shift - 1)
	if shift > 1 || n == 0 {
		return 0
	}
	require(len(rgba) >= 4*n && min(len(blue), len(red)) >= n>>shift, "plane too short")
	var done bool
	if shift == 0 {
		done = decodeFullChromaVector(&rgba[0], &luma[0], &blue[0], &red[0], n)
	} else {
		done = decodeHalfChromaVector(&rgba[0], &luma[0], &blue[0], &red[0], n)
	}
	if !done {
		return 0
	}
	return n
}
