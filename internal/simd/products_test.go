package simd

import "testing"

func TestProducts(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		products, pixels := t.bytes(8*n), t.bytes(4*n)
		ToProducts(products, t.bytes(4*n), 4*n, 4096)
		FromProducts(pixels, t.bytes(8*n), 4*n, 4096)
		t.keepEveryByte(products, pixels)
	})
}

func TestProductsKeepEveryVisibleColour(t *testing.T) {
	var pixels []byte
	for i := range 1 << 16 {
		pixels = append(pixels, byte(i), ^byte(i), byte(i+7), byte(i>>8))
	}
	for _, l := range Levels() {
		restore := Use(l)
		products, back := make([]uint16, len(pixels)), make([]byte, len(pixels))
		ToProducts(recast[byte](products), pixels, len(pixels), 0)
		FromProducts(back, recast[byte](products), len(pixels), 0)
		restore()
		for i, sample := range pixels {
			alpha, factor := pixels[i|3], pixels[i|3]
			if i%4 == 3 {
				factor = ProductOne
			}
			if products[i] != uint16(sample)*uint16(factor) || back[i] != sample*min(alpha, 1) {
				t.Fatalf("%v: %d under alpha %d becomes %d, and then %d", l, sample, alpha, products[i], back[i])
			}
		}
	}
}
