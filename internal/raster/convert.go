package raster

import (
	"github.com/imfilter/imfilter/internal/simd"
)

// Conversion takes filtered rows, which are in the source's numbers, to a destination's.
type Conversion struct {
	from, to Model
	opaque   float32 // in the source's numbers
	scale    float64 // to the destination's depth
	step     simd.AlphaStep
	direct   bool // simd.Narrow does it all
	clips    bool // each colour stops at white before the three become a grey
}

// Verbatim stores the numbers as they are.
var Verbatim = Conversion{direct: true}

// NewConversion is for rows with the given meaning, made from a source of the model stored.
func NewConversion(dst *View, rows Meaning, stored Model) Conversion {
	target := dst.meaning.Model
	c := Conversion{from: rows.Model, to: target, opaque: rows.White, scale: 1}
	switch {
	case rows.Model == Numbers:
		c.from = target
	case target == Numbers:
		c.to = stored
	default:
		c.scale = float64(dst.meaning.White) / float64(rows.White)
	}
	c.direct, c.clips = c.from == c.to, stored == Straight && target == Gray
	switch {
	case dst.format.Floating():
	case target == Premultiplied:
		c.step = simd.LimitToAlpha
	case target == Straight && c.from == Premultiplied:
		c.step, c.direct, c.to = simd.DivideByAlpha, true, Premultiplied
	}
	c.direct = c.direct && c.scale == 1
	return c
}

// Direct reports whether the destination has the source's channels and depth.
func (c *Conversion) Direct() bool { return c.direct }

// KeepsSamples reports whether rows in the destination's format need no arithmetic, but perhaps
// a limit to their alpha.
func (c *Conversion) KeepsSamples() bool { return c.direct && c.step != simd.DivideByAlpha }

// OnlyDividesByAlpha reports whether that is all there is to do.
func (c *Conversion) OnlyDividesByAlpha() bool { return c.direct && c.step == simd.DivideByAlpha }

// LimitsToAlpha reports whether colour must not pass alpha.
func (c *Conversion) LimitsToAlpha() bool { return c.step == simd.LimitToAlpha }

// IgnoreAlpha spares the work on alpha, for rows that are opaque or need none of it.
func (c *Conversion) IgnoreAlpha() { c.step = simd.IgnoreAlpha }

// adapt brings n pixels to the destination's channels and depth. The row is padded.
func adapt[T simd.Float](c *Conversion, row []T, n int, b *Buffers) []T {
	pixels := room[T](&b.pixels, simd.RoundUp(4*n, simd.Block)+simd.Cell)
	samples := 4 * n
	if c.to == Gray || c.to == Coverage {
		samples = n
	}
	if c.from == c.to {
		copy(pixels, row[:samples])
	} else {
		toPremultiplied(c, pixels[:4*n], row)
		if c.clips {
			simd.LimitColour(pixels, 4*n)
		}
		fromPremultiplied(c, pixels[:4*n])
	}
	if c.scale != 1 {
		simd.Slide([][]T{pixels}, [][]T{pixels}, []T{T(c.scale)}, samples, 1)
	}
	return pixels
}

func toPremultiplied[T simd.Float](c *Conversion, pixels, row []T) {
	if c.from != Gray && c.from != Coverage {
		copy(pixels, row)
		if c.from == Straight {
			simd.Premultiply(pixels, T(c.opaque))
		}
		return
	}
	for i, v := range row[:len(pixels)/4] {
		alpha := T(c.opaque)
		if c.from == Coverage {
			alpha = v
		}
		*(*[4]T)(pixels[4*i:]) = [4]T{v, v, v, alpha}
	}
}

func fromPremultiplied[T simd.Float](c *Conversion, pixels []T) {
	switch c.to {
	case Straight:
		simd.Unpremultiply(pixels, T(c.opaque))
	case Gray:
		Brightness(pixels)
	case Coverage:
		for i := range len(pixels) / 4 {
			pixels[i] = pixels[4*i+3]
		}
	case Numbers, Premultiplied:
	}
}

// Brightness packs the grey levels of premultiplied pixels at the start of their row. A grey
// pixel keeps its very level.
func Brightness[T simd.Float](pixels []T) {
	const red, blue = 19595.0 / 65536, 7471.0 / 65536 // color.GrayModel's
	for i := range len(pixels) / 4 {
		p := (*[4]T)(pixels[4*i:])
		pixels[i] = p[1] + red*(p[0]-p[1]) + blue*(p[2]-p[1])
	}
}
