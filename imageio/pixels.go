package imageio

import (
	"image"
	"image/color"
	"image/draw"
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
)

func isGray(img image.Image) bool {
	return img.ColorModel() == color.GrayModel || img.ColorModel() == color.Gray16Model
}

// plain is a decoded image in the type that filters best. With mayBeGray, a palette of
// greys gives Gray.
func plain(img image.Image, mayBeGray bool) image.Image {
	switch p := img.(type) {
	case *image.YCbCr:
		return img
	case *image.NRGBA:
		if p.Opaque() {
			return (*image.RGBA)(p)
		}
	}
	return native(img, mayBeGray)
}

// native is img in one of the six types that every encoder handles well.
func native(img image.Image, mayBeGray bool) image.Image {
	var out draw.Image
	switch p := img.(type) {
	case *image.Gray, *image.Gray16, *image.RGBA, *image.RGBA64, *image.NRGBA, *image.NRGBA64:
		return img
	case *image.Paletted:
		return expanded(p, mayBeGray)
	case *image.YCbCr, *image.CMYK:
		out = image.NewRGBA(img.Bounds())
	case *image.NYCbCrA, *image.Alpha:
		out = image.NewNRGBA(img.Bounds())
	default:
		out = image.NewNRGBA64(img.Bounds())
	}
	return drawn(out, img, draw.Src)
}

func drawn[T draw.Image](dst T, src image.Image, op draw.Op) T {
	draw.Draw(dst, dst.Bounds(), src, dst.Bounds().Min, op)
	return dst
}

func expanded(p *image.Paletted, mayBeGray bool) image.Image {
	table, out := raster.PaletteBytes(p.Palette), image.NewNRGBA(p.Rect)
	next := out.Pix
	for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
		for _, index := range p.Pix[p.PixOffset(p.Rect.Min.X, y):][:p.Rect.Dx()] {
			next = next[copy(next, table[index][:]):]
		}
	}
	if mayBeGray {
		return grayIfPossible(out)
	}
	return plain(out, false)
}

// grayIfPossible takes an image whose rows have no gaps.
func grayIfPossible(img *image.NRGBA) image.Image {
	for c := range slices.Chunk(img.Pix, 4) {
		if c[1] != c[0] || c[2] != c[0] || c[3] != 255 {
			return plain(img, false)
		}
	}
	levels := image.NewGray(img.Rect)
	for i := range levels.Pix {
		levels.Pix[i] = img.Pix[4*i]
	}
	return levels
}

// straight is a native image whose colour is not premultiplied.
func straight(img image.Image) image.Image {
	switch img.(type) {
	case *image.RGBA:
		return drawn(image.NewNRGBA(img.Bounds()), img, draw.Src)
	case *image.RGBA64:
		return drawn(image.NewNRGBA64(img.Bounds()), img, draw.Src)
	}
	return img
}

// atOrigin spares the encoders a native image's bounds that begin elsewhere, which GIF would keep.
func atOrigin(img image.Image) image.Image {
	if img.Bounds().Min == (image.Point{}) {
		return img
	}
	return raster.Turned(img, false, false, false)
}

// turns reports whether an EXIF orientation is valid and not upright.
func turns(orientation int) bool { return orientation >= 2 && orientation <= 8 }

// transposes reports whether an EXIF orientation swaps rows and columns.
func transposes(orientation int) bool { return orientation >= 5 && orientation <= 8 }

// turnUpright undoes an EXIF orientation.
func (f *Frame) turnUpright(orientation int) {
	if !turns(orientation) {
		return
	}
	reverseX, reverseY := slices.Contains([]int{2, 3, 7, 8}, orientation), slices.Contains([]int{3, 4, 6, 7}, orientation)
	transpose := transposes(orientation)
	f.Image = raster.Turned(native(f.Image, false), reverseX, reverseY, transpose)
	if transpose {
		f.Resolution.X, f.Resolution.Y = f.Resolution.Y, f.Resolution.X
	}
}
