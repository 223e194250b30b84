package imageio

import (
	"image"
	"image/color"
	"image/draw"

	"github.com/soniakeys/quant/median"
)

const paletteSize = 256

// paletted keeps the colours of an image at the origin if they are few enough, and else
// dithers it.
func paletted(img image.Image) *image.Paletted {
	pixels := drawn(image.NewNRGBA(img.Bounds()), img, draw.Src)
	var hidden []int
	for i := 0; i < len(pixels.Pix); i += 4 {
		if pixels.Pix[i+3] < 128 {
			hidden = append(hidden, i/4)
			clear(pixels.Pix[i : i+4])
		} else {
			pixels.Pix[i+3] = 255
		}
	}
	if out := exactly(pixels); out != nil {
		return out
	}

	colours := paletteSize
	if hidden != nil {
		colours--
	}
	palette := median.Quantizer(colours).Quantize(make(color.Palette, 0, colours), visibleSample(pixels))
	if hidden != nil {
		palette = append(palette, color.Transparent)
	}
	out := image.NewPaletted(pixels.Rect, palette)
	draw.FloydSteinberg.Draw(out, out.Rect, pixels, image.Point{})
	for _, i := range hidden {
		out.Pix[i] = uint8(len(palette) - 1)
	}
	return out
}

// exactly is nil if there are too many colours.
func exactly(pixels *image.NRGBA) *image.Paletted {
	out, indices := image.NewPaletted(pixels.Rect, nil), map[[4]byte]uint8{}
	for i := range out.Pix {
		c := [4]byte(pixels.Pix[4*i:])
		index, known := indices[c]
		if !known {
			if len(indices) == paletteSize {
				return nil
			}
			index = uint8(len(indices))
			indices[c], out.Palette = index, append(out.Palette, color.NRGBA{c[0], c[1], c[2], c[3]})
		}
		out.Pix[i] = index
	}
	return out
}

// visibleSample is a row of evenly spread opaque pixels, enough to choose a palette from.
func visibleSample(pixels *image.NRGBA) image.Image {
	const enough = 1 << 16
	var visible []byte
	for i := 0; i < len(pixels.Pix); i += 4 {
		if pixels.Pix[i+3] != 0 {
			visible = append(visible, pixels.Pix[i:i+4]...)
		}
	}
	count := len(visible) / 4
	sample := image.NewRGBA(image.Rect(0, 0, min(count, enough), 1))
	for x := range sample.Rect.Dx() {
		copy(sample.Pix[4*x:][:4], visible[4*(int64(x)*int64(count)/int64(sample.Rect.Dx())):])
	}
	return sample
}
