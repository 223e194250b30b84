package simd

import (
	"bytes"
	"testing"
)

// A region must have the bits of the whole, whichever of the two ways each of its rows took.
func TestNarrowOpaqueHasTheBitsOfItsParts(t *testing.T) {
	for _, level := range Levels() {
		if level == Go || level == AVX {
			continue
		}
		restore := Use(level)
		for pixels := Block / 4; pixels < Block; pixels++ {
			each, n := newTrial(pixels), 4*pixels
			sums, own, got := each.rows(3, RoundUp(n, Block)), each.samples(Uint8, 3, n), each.samples(Uint8, 3, n)
			for y, row := range sums {
				for i := range n {
					row[i] = 300 * row[i]
					own.row(y, n)[i|3] = 255
				}
			}
			gain, want := each.Float32(), Samples{Bytes: bytes.Clone(got.Bytes), Stride: got.Stride, Format: Uint8}
			// The three routines take turns.
			amount, sharpens, keepsAlpha := 3*each.Float32(), pixels%3 > 0, pixels%3 < 2
			shortcut := func() bool { return NarrowOpaque(got, sums, own, n, gain) }
			if sharpens {
				gain = 1
				shortcut = func() bool { return NarrowSharpened(got, sums, own, n, amount, keepsAlpha) }
			}
			done := shortcut()

			straight, widened := pixels%2 == 0, each.rows(3, RoundUp(n, Block))
			Widen(widened, 0, own, n, straight)
			for y, row := range sums {
				if keepsAlpha {
					KeepAlpha(row, widened[y], n, gain)
				}
				if sharpens {
					Extrapolate(row, widened[y], n, amount)
				}
			}
			step := map[bool]AlphaStep{true: DivideByAlpha, false: LimitToAlpha}[straight]
			if !keepsAlpha {
				step = IgnoreAlpha
			}
			Narrow(want, sums, n, step)
			if !done || !bytes.Equal(got.Bytes, want.Bytes) {
				t.Errorf("%v, %d pixels: done is %v, with\n%v, want\n%v", level, pixels, done, got.Bytes, want.Bytes)
			}

			own.row(each.IntN(3), n)[each.IntN(n)|3] = 254
			if keepsAlpha && shortcut() {
				t.Errorf("%v, %d pixels: one that is not opaque was missed", level, pixels)
			}
		}
		restore()
	}
}
