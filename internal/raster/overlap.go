package raster

import (
	"image"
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
