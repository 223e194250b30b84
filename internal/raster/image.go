package raster

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"reflect"

	"github.com/imfilter/imfilter/internal/simd"
)

// FromImage views an image. A broken one gives a view whose Err says so.
func FromImage(img image.Image) View {
	if value := reflect.ValueOf(img); img == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return View{err: errors.New("a nil image")}
	}
	bounds := img.Bounds()
	if bounds.Empty() {
		bounds.Max = image.Pt(max(bounds.Min.X, bounds.Max.X), max(bounds.Min.Y, bounds.Max.Y))
	}
	if bounds.Dx() < 0 || bounds.Dy() < 0 {
		return View{err: fmt.Errorf("an image whose bounds %v overflow int", bounds)}
	}

	var v View
	var whole bool
	if pix, stride, ok := nativePixels(img); ok {
		v = nativeView(img.ColorModel())
		v.stride[X] = v.meaning.Channels * v.format.Size()
		if bounds.Dy() == 1 {
			stride = bounds.Dx() * v.stride[X] // At never uses it, so it may be anything
		}
		v.stride[Y] = stride
		whole = holds(pix, stride, bounds.Size(), v.stride[X])
		if whole && !bounds.Empty() {
			v.bytes = pix[:(bounds.Dy()-1)*stride+bounds.Dx()*v.stride[X]]
		}
	} else {
		v = nativeView(color.RGBAModel)
		v.picture, v.corner = img, bounds.Min
		whole = v.describeEncoded()
	}
	if !whole {
		return View{err: fmt.Errorf("a %T whose pixels or stride are too short for its bounds %v", img, bounds)}
	}
	v.min, v.size = Pad([]int{bounds.Min.Y, bounds.Min.X}, 0), Pad([]int{bounds.Dy(), bounds.Dx()}, 1)
	return v
}

// holds reports whether pix has room for rows of the given size.
func holds(pix []byte, stride int, size image.Point, pixelBytes int) bool {
	if size.X <= 0 || size.Y <= 0 {
		return true
	}
	if size.X > len(pix)/pixelBytes {
		return false
	}
	rowBytes := size.X * pixelBytes
	return size.Y == 1 || stride >= rowBytes && size.Y-1 <= (len(pix)-rowBytes)/stride
}

// nativePixels finds the memory of the image types that are read and written in place.
func nativePixels(img image.Image) (pix []byte, stride int, ok bool) {
	switch p := img.(type) {
	case *image.Gray:
		return p.Pix, p.Stride, true
	case *image.Gray16:
		return p.Pix, p.Stride, true
	case *image.Alpha:
		return p.Pix, p.Stride, true
	case *image.Alpha16:
		return p.Pix, p.Stride, true
	case *image.RGBA:
		return p.Pix, p.Stride, true
	case *image.RGBA64:
		return p.Pix, p.Stride, true
	case *image.NRGBA:
		return p.Pix, p.Stride, true
	case *image.NRGBA64:
		return p.Pix, p.Stride, true
	}
	return nil, 0, false
}

// nativeView is an empty view of the native type that holds the model's colours.
func nativeView(colours color.Model) View {
	v := View{format: simd.BigEndian16, meaning: Meaning{Channels: 4, Model: Premultiplied}, dims: 2}
	switch colours {
	case color.GrayModel, color.Gray16Model:
		v.meaning = Meaning{Channels: 1, Model: Gray}
	case color.AlphaModel, color.Alpha16Model:
		v.meaning = Meaning{Channels: 1, Model: Coverage}
	case color.NRGBAModel, color.NRGBA64Model:
		v.meaning.Model = Straight
	}
	switch colours {
	case color.GrayModel, color.AlphaModel, color.RGBAModel, color.NRGBAModel:
		v.format = simd.Uint8
	}
	v.meaning.White = v.format.Largest()
	return v
}

// image is the native image with v's memory.
func (v *View) image() draw.Image {
	bounds := image.Rect(v.min[X], v.min[Y], v.min[X]+v.size[X], v.min[Y]+v.size[Y])
	pix, stride, deep := v.bytes, v.stride[Y], v.format == simd.BigEndian16
	switch model := v.meaning.Model; {
	case model == Gray && deep:
		return &image.Gray16{Pix: pix, Stride: stride, Rect: bounds}
	case model == Gray:
		return &image.Gray{Pix: pix, Stride: stride, Rect: bounds}
	case model == Coverage && deep:
		return &image.Alpha16{Pix: pix, Stride: stride, Rect: bounds}
	case model == Coverage:
		return &image.Alpha{Pix: pix, Stride: stride, Rect: bounds}
	case model == Straight && deep:
		return &image.NRGBA64{Pix: pix, Stride: stride, Rect: bounds}
	case model == Straight:
		return &image.NRGBA{Pix: pix, Stride: stride, Rect: bounds}
	case deep:
		return &image.RGBA64{Pix: pix, Stride: stride, Rect: bounds}
	}
	return &image.RGBA{Pix: pix, Stride: stride, Rect: bounds}
}

// NewImage allocates the image that a filtered src is returned in.
func NewImage(src *View) (draw.Image, error) {
	if !src.Allocatable(src.format.Size()) {
		return nil, fmt.Errorf("an image of %d×%d pixels, too large to allocate", src.size[X], src.size[Y])
	}
	like := *src
	if like.format == simd.Float32 { // a palette of more than 8 bits
		like.format = simd.Uint8
	}
	if src.picture != nil {
		like.meaning.Model = Straight
		if opaque(src.picture) {
			like.meaning.Model = Premultiplied
		}
	}
	result := like.Like(src.min, src.size, Allocate)
	return result.image(), nil
}

// Turned is a copy at the origin of a sound image of a native type. Its axes are reversed
// first, and then swapped.
func Turned(img image.Image, reverseX, reverseY, transpose bool) image.Image {
	src := FromImage(img)
	size, pixel := src.size, src.stride[X]
	first, across, down := 0, pixel, src.stride[Y]
	if reverseX {
		first, across = first+(size[X]-1)*across, -across
	}
	if reverseY {
		first, down = first+(size[Y]-1)*down, -down
	}
	if transpose {
		size[X], size[Y], across, down = size[Y], size[X], down, across
	}
	out := src.Like(Point{}, size, Allocate)
	next := out.bytes
	for y := range size[Y] {
		for x := range size[X] {
			next = next[copy(next, src.bytes[first+y*down+x*across:][:pixel]):]
		}
	}
	return out.image()
}

func opaque(img image.Image) bool {
	if paletted, ok := img.(*image.Paletted); ok {
		return opaquePaletted(paletted)
	}
	if knows, ok := img.(interface{ Opaque() bool }); ok {
		return knows.Opaque()
	}
	bounds := img.Bounds()
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			if _, _, _, alpha := img.At(x, y).RGBA(); alpha != math.MaxUint16 {
				return false
			}
		}
	}
	return true
}

// Writable reports whether the view can be a destination.
func (v *View) Writable() error {
	if _, ok := v.picture.(draw.Image); v.picture != nil && !ok {
		return fmt.Errorf("a %T, which is not a draw.Image", v.picture)
	}
	if paletted, ok := v.picture.(*image.Paletted); ok && len(paletted.Palette) == 0 && !v.Empty() {
		return errors.New("an image with an empty palette")
	}
	return nil
}
