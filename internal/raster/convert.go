package raster

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// Conversion takes filtered rows, which are in the source's numbers, to a destination's.
type Conversion struct {
	from, to model
	opaque   float32    // in the source's numbers
	scale    [1]float32 // to the destination's depth
	step     simd.AlphaStep
	direct   bool // simd.Narrow does it all
}

// Verbatim stores the numbers as they are.
var Verbatim = Conversion{direct: true}

// HasAlpha reports whether the last of four channels is alpha.
func (v *View) HasAlpha() bool { return v.model == premultiplied || v.model == straight }

// Compatible reports whether src's pixels have a meaning in dst.
func Compatible(dst, src *View) error {
	if (dst.model == plain || src.model == plain) && dst.channels != src.channels {
		return fmt.Errorf("dst has %d channel(s) but src has %d", dst.channels, src.channels)
	}
	return nil
}

// NewConversion is for rows that were read from src, premultiplied or as stored.
func NewConversion(dst, src *View, premultiply bool) Conversion {
	c := Conversion{from: src.model, to: dst.model, opaque: src.format.Largest(), scale: [1]float32{1}}
	if premultiply && src.model == straight {
		c.from = premultiplied
	}
	switch {
	case src.model == plain:
		c.from = dst.model
	case dst.model == plain:
		c.to = src.model
	default:
		c.scale[0] = dst.format.Largest() / c.opaque
	}
	c.direct = c.from == c.to
	switch {
	case c.to == premultiplied && dst.model != plain:
		c.step = simd.LimitToAlpha
	case c.from == premultiplied && dst.model == straight:
		c.step, c.direct, c.to = simd.DivideByAlpha, true, premultiplied
	}
	c.direct = c.direct && c.scale[0] == 1
	return c
}

// Direct reports whether the destination has the source's channels and depth.
func (c *Conversion) Direct() bool { return c.direct }

// LimitsToAlpha reports whether colour must not pass alpha.
func (c *Conversion) LimitsToAlpha() bool { return c.step == simd.LimitToAlpha }

// adapt brings n pixels to the destination's channels and depth. The row is padded.
func (c *Conversion) adapt(row []float32, n int, b *Buffers) []float32 {
	size := simd.RoundUp(4*n, simd.Block) + simd.Cell
	b.pixels = slices.Grow(b.pixels[:0], size)
	pixels := b.pixels[:size]
	samples := 4 * n
	if c.to == gray || c.to == mask {
		samples = n
	}
	if c.from == c.to {
		copy(pixels, row[:samples])
	} else {
		c.toPremultiplied(pixels[:4*n], row)
		c.fromPremultiplied(pixels[:4*n])
	}
	if c.scale[0] != 1 {
		simd.Slide([][]float32{pixels}, [][]float32{pixels}, c.scale[:], samples, 1)
	}
	return pixels
}

func (c *Conversion) toPremultiplied(pixels, row []float32) {
	if c.from != gray && c.from != mask {
		copy(pixels, row)
		if c.from == straight {
			// Colour beyond white must not return into range when it is scaled.
			for i, v := range pixels {
				pixels[i] = min(v, c.opaque)
			}
			simd.Premultiply(pixels, c.opaque)
		}
		return
	}
	for i, v := range row[:len(pixels)/4] {
		alpha := c.opaque
		if c.from == mask {
			alpha = v
		}
		*(*[4]float32)(pixels[4*i:]) = [4]float32{v, v, v, alpha}
	}
}

func (c *Conversion) fromPremultiplied(pixels []float32) {
	const red, green, blue = 19595.0 / 65536, 38470.0 / 65536, 7471.0 / 65536 // color.GrayModel's
	switch c.to {
	case straight:
		simd.Unpremultiply(pixels, c.opaque)
	case gray:
		for i := range len(pixels) / 4 {
			pixels[i] = red*pixels[4*i] + green*pixels[4*i+1] + blue*pixels[4*i+2]
		}
	case mask:
		for i := range len(pixels) / 4 {
			pixels[i] = pixels[4*i+3]
		}
	case plain, premultiplied:
	}
}
