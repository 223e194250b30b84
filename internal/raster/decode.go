package raster

import (
	"encoding/binary"
	"image"
	"image/color"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// describeEncoded sets the form in which decode delivers v.picture, and reports whether
// the picture has all of its pixels.
func (v *View) describeEncoded() (whole bool) {
	size := v.picture.Bounds().Size()
	switch p := v.picture.(type) {
	case *image.YCbCr:
		return wholeYCbCr(p)
	case *image.NYCbCrA:
		v.model = straight
		return wholeYCbCr(&p.YCbCr) && holds(p.A, p.AStride, size, 1)
	case *image.Paletted:
		v.model = straight
		return holds(p.Pix, p.Stride, size, 1) && !slices.Contains(p.Palette, nil)
	case *image.CMYK:
		return holds(p.Pix, p.Stride, size, 4)
	}
	v.format = simd.BigEndian16
	return true
}

func wholeYCbCr(p *image.YCbCr) bool {
	if p.Rect.Empty() {
		return true
	}
	return holds(p.Y, p.YStride, p.Rect.Size(), 1) && p.CStride >= 0 &&
		p.COffset(p.Rect.Max.X-1, p.Rect.Max.Y-1) < min(len(p.Cb), len(p.Cr))
}

// Buffers is a goroutine's memory for rows on their way in or out.
type Buffers struct {
	decoded []byte
	pixels  []float32
	palette [256][4]byte
	owner   *image.Paletted // of palette
}

// Forget drops what is known of the last call's images.
func (b *Buffers) Forget() { b.owner = nil }

// decode returns n pixels of v.picture from (x, y) on, in v's format.
func (v *View) decode(b *Buffers, x, y, n int) []byte {
	size := 4 * n * v.format.Size()
	b.decoded = slices.Grow(b.decoded[:0], size)
	v.decodeInto(b.decoded[:size], b, x, y)
	return b.decoded[:size]
}

func (v *View) decodeInto(out []byte, b *Buffers, x, y int) {
	n := len(out) / (4 * v.format.Size())
	switch p := v.picture.(type) {
	case *image.YCbCr:
		decodeYCbCr(out, p, x, y)
	case *image.NYCbCrA:
		decodeYCbCr(out, &p.YCbCr, x, y)
		for i, alpha := range p.A[p.AOffset(x, y):][:n] {
			out[4*i+3] = alpha
		}
	case *image.Paletted:
		if b.owner != p {
			b.owner, b.palette = p, PaletteBytes(p.Palette)
		}
		for i, index := range p.Pix[p.PixOffset(x, y):][:n] {
			*(*[4]byte)(out[4*i:]) = b.palette[index]
		}
	case *image.CMYK:
		for i, ink := 0, p.Pix[p.PixOffset(x, y):]; i < len(out); i += 4 {
			out[i], out[i+1], out[i+2] = color.CMYKToRGB(ink[i], ink[i+1], ink[i+2], ink[i+3])
			out[i+3] = 255
		}
	default:
		for i := range n {
			r, g, b, a := p.At(x+i, y).RGBA()
			binary.BigEndian.PutUint64(out[8*i:], uint64(r)<<48|uint64(g&0xffff)<<32|uint64(b&0xffff)<<16|uint64(a&0xffff))
		}
	}
}

// PaletteBytes is each index's NRGBA colour. Those past the palette's end are transparent.
func PaletteBytes(palette color.Palette) (table [256][4]byte) {
	for i, entry := range palette[:min(len(palette), len(table))] {
		c, _ := color.NRGBAModel.Convert(entry).(color.NRGBA)
		table[i] = [4]byte{c.R, c.G, c.B, c.A}
	}
	return table
}

func opaquePaletted(p *image.Paletted) bool {
	table := PaletteBytes(p.Palette)
	for y := p.Rect.Min.Y; y < p.Rect.Max.Y && !p.Rect.Empty(); y++ {
		for _, index := range p.Pix[p.PixOffset(p.Rect.Min.X, y):][:p.Rect.Dx()] {
			if table[index][3] != 255 {
				return false
			}
		}
	}
	return true
}

func decodeYCbCr(out []byte, p *image.YCbCr, x, y int) {
	var shift uint
	switch p.SubsampleRatio {
	case image.YCbCrSubsampleRatio422, image.YCbCrSubsampleRatio420:
		shift = 1
	case image.YCbCrSubsampleRatio411, image.YCbCrSubsampleRatio410:
		shift = 2
	default:
	}
	for len(out) > 0 {
		// Pixels go one by one until they start a chroma sample. Package image divides
		// towards zero, so those left of the origin never do.
		n := len(out) / 4
		if shift > 0 && (x < 0 || x%(1<<shift) != 0) {
			n = 1
		}
		chroma := p.COffset(x, y)
		simd.DecodeYCbCr(out, p.Y[p.YOffset(x, y):][:n], p.Cb[chroma:], p.Cr[chroma:], shift)
		out, x = out[4*n:], x+n
	}
}
