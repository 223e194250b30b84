package imageio

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// pageSamples is a decoded TIFF page of unsigned samples with up to 16 bits.
type pageSamples struct {
	tiff.Layout
	data    []byte
	palette [][3]uint16
}

func (s *pageSamples) image() image.Image {
	bounds := image.Rect(0, 0, s.Width, s.Height)
	if s.Photometric == tiff.BlackIsZero && s.Samples == 1 && s.Bits == 8 {
		return &image.Gray{Pix: s.data, Stride: s.Width, Rect: bounds}
	}
	if s.Photometric == tiff.Palette && s.Samples == 1 && s.Bits <= 8 {
		var palette color.Palette
		for _, c := range s.palette {
			palette = append(palette, color.RGBA64{c[0], c[1], c[2], math.MaxUint16})
		}
		return &image.Paletted{Pix: s.data, Stride: s.Width, Rect: bounds, Palette: palette}
	}
	channels, size := 4, s.SampleSize()
	if s.Photometric <= tiff.BlackIsZero && s.Alpha == tiff.NoAlpha {
		channels = 1
	}
	stride := s.Width * channels * size
	pix := make([]byte, s.Height*stride)
	if s.Photometric == tiff.RGB && s.Samples == 3 && s.Bits == 8 && !s.Planar {
		for i := range s.Width * s.Height {
			rgb := s.data[3*i:][:3]
			*(*[4]byte)(pix[4*i:]) = [4]byte{rgb[0], rgb[1], rgb[2], math.MaxUint8}
		}
	} else {
		s.convert(pix, channels, size)
	}
	switch {
	case channels == 1 && size == 1:
		return &image.Gray{Pix: pix, Stride: stride, Rect: bounds}
	case channels == 1:
		return &image.Gray16{Pix: pix, Stride: stride, Rect: bounds}
	case s.Alpha == tiff.Straight && size == 1:
		return &image.NRGBA{Pix: pix, Stride: stride, Rect: bounds}
	case s.Alpha == tiff.Straight:
		return &image.NRGBA64{Pix: pix, Stride: stride, Rect: bounds}
	case size == 1:
		return &image.RGBA{Pix: pix, Stride: stride, Rect: bounds}
	}
	return &image.RGBA64{Pix: pix, Stride: stride, Rect: bounds}
}

// convert fills an image's Pix, a run of pixels at a time.
func (s *pageSamples) convert(pix []byte, channels, size int) {
	var buffer [512][4]uint16
	for first := 0; first < s.Width*s.Height; first += len(buffer) {
		pixels := buffer[:min(len(buffer), s.Width*s.Height-first)]
		s.readColours(pixels, first, channels)
		for c := range channels {
			out := pix[(first*channels+c)*size:]
			for i := range pixels {
				if size == 1 {
					out[i*channels] = byte(pixels[i][c] >> 8)
				} else {
					binary.BigEndian.PutUint16(out[2*i*channels:], pixels[i][c])
				}
			}
		}
	}
}

// readColours gives red, green, blue and alpha from 0 to 65535, or with one channel only grey.
func (s *pageSamples) readColours(pixels [][4]uint16, first, channels int) {
	colours := s.Photometric.Colours()
	for c := range colours {
		s.readSample(pixels, c, first, c, s.Photometric != tiff.Palette)
	}
	for i := range pixels {
		p := &pixels[i]
		switch s.Photometric {
		case tiff.WhiteIsZero:
			p[0], p[1], p[2] = ^p[0], ^p[0], ^p[0]
		case tiff.BlackIsZero:
			p[1], p[2] = p[0], p[0]
		case tiff.Palette:
			copy(p[:], s.palette[p[0]][:])
		case tiff.CMYK:
			for c := range 3 {
				p[c] = uint16(uint32(^p[c]) * uint32(^p[3]) / math.MaxUint16)
			}
		}
		p[3] = math.MaxUint16
	}
	if s.Alpha != tiff.NoAlpha {
		s.readSample(pixels, channels-1, first, s.AlphaSample(), true)
	}
}

// readSample puts one sample of each pixel into a channel, and may stretch it to 16 bits.
func (s *pageSamples) readSample(pixels [][4]uint16, channel, first, sample int, stretch bool) {
	at, step := first*s.Samples+sample, s.Samples
	if s.Planar {
		at, step = sample*s.Width*s.Height+first, 1
	}
	white, factor := uint64(1)<<s.Bits-1, uint64(1)<<32
	if stretch {
		factor = math.MaxUint16 << 32 / white
	}
	for i := range pixels {
		value := uint64(s.data[at])
		if s.Bits > 8 {
			value = uint64(binary.LittleEndian.Uint16(s.data[2*at:]))
		}
		pixels[i][channel] = uint16((value*factor + 1<<31) >> 32)
		at += step
	}
}

// pageOf describes an image of a native type. One that is opaque has no alpha.
func pageOf(img image.Image) tiff.Output {
	layout := tiff.Layout{
		Width: img.Bounds().Dx(), Height: img.Bounds().Dy(),
		Samples: 4, Bits: 8, Format: tiff.Unsigned, Photometric: tiff.RGB, Alpha: tiff.Straight,
	}
	var pix []byte
	var stride int
	var opaque bool
	switch p := img.(type) {
	case *image.Gray:
		pix, stride = p.Pix, p.Stride
	case *image.Gray16:
		pix, stride, layout.Bits = p.Pix, p.Stride, 16
	case *image.NRGBA:
		pix, stride, opaque = p.Pix, p.Stride, p.Opaque()
	case *image.NRGBA64:
		pix, stride, opaque, layout.Bits = p.Pix, p.Stride, p.Opaque(), 16
	case *image.RGBA:
		pix, stride, opaque, layout.Alpha = p.Pix, p.Stride, p.Opaque(), tiff.Premultiplied
	case *image.RGBA64:
		pix, stride, opaque, layout.Alpha, layout.Bits = p.Pix, p.Stride, p.Opaque(), tiff.Premultiplied, 16
	}
	switch {
	case isGray(img):
		layout.Samples, layout.Photometric, layout.Alpha = 1, tiff.BlackIsZero, tiff.NoAlpha
	case opaque:
		layout.Samples, layout.Alpha = 3, tiff.NoAlpha
	}
	size := layout.SampleSize()
	rows := func(dst []byte, y int) {
		for row := range slices.Chunk(dst, layout.Width*layout.Samples*size) {
			if opaque {
				dropAlpha(row, pix[y*stride:], size)
			} else {
				copy(row, pix[y*stride:])
			}
			y++
		}
		endian.Swap(dst, size)
	}
	return tiff.Output{Layout: layout, Rows: rows}
}

func dropAlpha(rgb, rgba []byte, size int) {
	if size == 1 {
		for ; len(rgb) > 0; rgb, rgba = rgb[3:], rgba[4:] {
			*(*[3]byte)(rgb) = [3]byte(rgba)
		}
		return
	}
	for ; len(rgb) > 0; rgb, rgba = rgb[6:], rgba[8:] {
		*(*[6]byte)(rgb) = [6]byte(rgba)
	}
}
