package raster

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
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
		v.meaning.Model = Straight
		return wholeYCbCr(&p.YCbCr) && holds(p.A, p.AStride, size, 1)
	case *image.Paletted:
		v.meaning.Model = Straight
		if slices.Contains(p.Palette, nil) {
			return false
		}
		if !fitsBytes(p.Palette) {
			v.format = simd.Float32 // still from 0 to 255, with fractions
		}
		return holds(p.Pix, p.Stride, size, 1)
	case *image.CMYK:
		return holds(p.Pix, p.Stride, size, 4)
	}
	v.format, v.meaning.White = simd.BigEndian16, math.MaxUint16
	return true
}

func wholeYCbCr(p *image.YCbCr) bool {
	if p.Rect.Empty() {
		return true
	}
	return holds(p.Y, p.YStride, p.Rect.Size(), 1) && p.CStride >= 0 &&
		p.COffset(p.Rect.Max.X-1, p.Rect.Max.Y-1) < min(len(p.Cb), len(p.Cr))
}

// decode fills out with the picture's pixels from first on, in v's format.
func (v *View) decode(out []byte, first image.Point, b *Buffers) {
	x, y, n := first.X, first.Y, len(out)/(4*v.format.Size())
	switch p := v.picture.(type) {
	case *image.YCbCr:
		decodeYCbCr(out, p, x, y)
	case *image.NYCbCrA:
		decodeYCbCr(out, &p.YCbCr, x, y)
		for i, alpha := range p.A[p.AOffset(x, y):][:n] {
			out[4*i+3] = alpha
		}
	case *image.Paletted:
		b.palette.use(p)
		indices := p.Pix[p.PixOffset(x, y):][:n]
		if v.format == simd.Float32 {
			for i, index := range indices {
				copy(out[16*i:], BytesOf(b.palette.floats[index][:]))
			}
			return
		}
		for i, index := range indices {
			*(*[4]byte)(out[4*i:]) = b.palette.bytes[index]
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
