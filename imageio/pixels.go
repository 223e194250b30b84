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
	gray, next := mayBeGray, out.Pix
	for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
		for _, index := range p.Pix[p.PixOffset(p.Rect.Min.X, y):][:p.Rect.Dx()] {
			c := table[index]
			gray = gray && c == [4]byte{c[0], c[0], c[0], 255}
			next = next[copy(next, c[:]):]
		}
	}
	if !gray {
		return plain(out, false)
	}
	levels := image.NewGray(p.Rect)
	for i := range levels.Pix {
		levels.Pix[i] = out.Pix[4*i]
	}
	return levels
}

// rearranged is a new image of img's native type and the given size, at the origin. fill
// gets both images' memory, and img's bytes for a row and for a pixel.
func rearranged(img image.Image, size image.Point, fill func(dst, src []byte, stride, pixel int)) image.Image {
	bounds := image.Rectangle{Max: size}
	switch p := img.(type) {
	case *image.Gray:
		out := image.NewGray(bounds)
		fill(out.Pix, p.Pix, p.Stride, 1)
		return out
	case *image.Gray16:
		out := image.NewGray16(bounds)
		fill(out.Pix, p.Pix, p.Stride, 2)
		return out
	case *image.RGBA:
		out := image.NewRGBA(bounds)
		fill(out.Pix, p.Pix, p.Stride, 4)
		return out
	case *image.NRGBA:
		out := image.NewNRGBA(bounds)
		fill(out.Pix, p.Pix, p.Stride, 4)
		return out
	case *image.RGBA64:
		out := image.NewRGBA64(bounds)
		fill(out.Pix, p.Pix, p.Stride, 8)
		return out
	case *image.NRGBA64:
		out := image.NewNRGBA64(bounds)
		fill(out.Pix, p.Pix, p.Stride, 8)
		return out
	}
	return rearranged(native(img, false), size, fill)
}

// atOrigin spares the encoders bounds that begin elsewhere, which GIF would keep.
func atOrigin(img image.Image) image.Image {
	if img.Bounds().Min == (image.Point{}) {
		return img
	}
	return turned(img, 1)
}

// upright undoes an EXIF orientation.
func upright(img image.Image, orientation int) image.Image {
	if orientation < 2 || orientation > 8 {
		return img
	}
	return turned(img, orientation)
}

func turned(img image.Image, orientation int) image.Image {
	stored, transposed := img.Bounds().Size(), orientation >= 5
	size := stored
	if transposed {
		size.X, size.Y = size.Y, size.X
	}
	return rearranged(img, size, func(dst, src []byte, stride, pixel int) {
		first, across, down := 0, pixel, stride
		if slices.Contains([]int{2, 3, 7, 8}, orientation) {
			first, across = first+(stored.X-1)*pixel, -pixel
		}
		if slices.Contains([]int{3, 4, 6, 7}, orientation) {
			first, down = first+(stored.Y-1)*stride, -stride
		}
		if transposed {
			across, down = down, across
		}
		for y := range size.Y {
			for x := range size.X {
				dst = dst[copy(dst, src[first+y*down+x*across:][:pixel]):]
			}
		}
	})
}
