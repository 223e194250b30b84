package raster

import (
	"image"
	"image/draw"
	"unsafe"
)

// Overlap is how a destination shares memory with a source.
type Overlap int

// The kinds of overlap.
const (
	Apart   Overlap = iota
	Aligned         // equal coordinates are the same memory
	Unknown         // writing any pixel may change any other
)

// OverlapOf compares two non-empty views, of which src contains dst's first pixel.
// What lies behind At and Set cannot be seen, so it counts as Unknown.
func OverlapOf(dst, src *View) Overlap {
	if dst.picture != nil {
		return Unknown
	}
	planes := [][]byte{src.bytes}
	switch picture := src.picture.(type) {
	case nil:
	case *image.YCbCr:
		planes = [][]byte{picture.Y, picture.Cb, picture.Cr}
	case *image.NYCbCrA:
		planes = [][]byte{picture.Y, picture.Cb, picture.Cr, picture.A}
	case *image.Paletted:
		planes = [][]byte{picture.Pix}
	case *image.CMYK:
		planes = [][]byte{picture.Pix}
	default:
		return Unknown
	}
	for _, plane := range planes {
		if address(plane) >= address(dst.bytes)+uintptr(len(dst.bytes)) || address(dst.bytes) >= address(plane)+uintptr(len(plane)) {
			continue
		}
		if src.picture == nil && dst.stride == src.stride && address(dst.bytes) == address(src.bytes[src.offset(dst.min):]) {
			return Aligned
		}
		return Unknown
	}
	return Apart
}

func address(bytes []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(bytes))) }

// StandIn is memory for the given box of v, to be written first and copied by CopyFrom.
func (v *View) StandIn(origin, size Point, allocate func(bytes int) []byte) View {
	if v.picture == nil {
		return v.Like(origin, size, allocate)
	}
	like := nativeView(v.picture.ColorModel())
	return like.Like(origin, size, allocate)
}

// CopyFrom writes a StandIn's pixels to their place.
func (v *View) CopyFrom(standIn *View) {
	if picture, ok := v.picture.(draw.Image); ok {
		finished := standIn.image()
		bounds := finished.Bounds()
		for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
			for x := bounds.Min.X; x < bounds.Max.X; x++ {
				picture.Set(x, y, finished.At(x, y))
			}
		}
		return
	}
	rows, rowBytes := standIn.size, standIn.size[X]*standIn.stride[X]
	rows[X] = 1
	for row, more := (Point{}), true; more; more = row.Next(rows) {
		first := row.Plus(standIn.min)
		copy(v.bytes[v.offset(first):][:rowBytes], standIn.bytes[standIn.offset(first):])
	}
}
