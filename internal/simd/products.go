package simd

import "math"

// ToProducts premultiplies n bytes of straight RGBA pixels, and makes twice as many of Product16.
// ahead is the distance in bytes from src to a row that will be read soon.
func ToProducts(dst, src []byte, n, ahead int) {
	require(n%4 == 0 && len(src) >= n && len(dst) >= 2*n, "not pixels")
	done := n >= CacheLine && toProductsVector(&dst[0], &src[0], n, ahead)
	if done {
		return
	}
	products := recast[uint16](dst)
	for i := 0; i < n; i += 4 {
		p, alpha := (*[4]byte)(src[i:]), uint16(src[i+3])
		*(*[4]uint16)(products[i:]) = [4]uint16{uint16(p[0]) * alpha, uint16(p[1]) * alpha, uint16(p[2]) * alpha, ProductOne * alpha}
	}
}

// FromProducts is the reverse, rounded to nearest. A pixel without alpha becomes black. ahead is from dst.
func FromProducts(dst, src []byte, n, ahead int) {
	require(n%4 == 0 && len(dst) >= n && len(src) >= 2*n, "not pixels")
	done := n >= CacheLine && fromProductsVector(&dst[0], &src[0], n, ahead)
	if done {
		return
	}
	products := recast[uint16](src)
	for i := 0; i < n; i += 4 {
		straighten(dst[i:], products[i:], 1.0/ProductOne)
	}
}

// straighten makes a pixel of straight bytes from premultiplied integers. toLevels makes their alpha a byte.
func straighten[T uint16 | uint32](dst []byte, pixel []T, toLevels float32) {
	alpha := float32(pixel[3])
	level, factor := float32(alpha*toLevels), float32(0)
	if level > 0.5 {
		factor = math.MaxUint8 / alpha
	}
	for i, colour := range pixel[:3] {
		dst[i] = byte(rounded(float32(float32(colour)*factor), 0, math.MaxUint8))
	}
	dst[3] = byte(rounded(level, 0, math.MaxUint8))
}
