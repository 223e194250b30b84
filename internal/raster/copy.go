package raster

import (
	"image/color"
	"image/draw"

	"github.com/imfilter/imfilter/internal/simd"
)

// StandIn is memory for the given box of v, to be written first and copied by CopyFrom.
func (v *View) StandIn(origin, size Point, allocate func(bytes int) []byte) View {
	if v.InMemory() {
		return v.Like(origin, size, allocate)
	}
	colours := v.picture.ColorModel()
	if colours == color.CMYKModel || colours == color.YCbCrModel {
		colours = color.RGBAModel // from 16 bits, they would cut off what should be rounded
	}
	like := nativeView(colours)
	return like.Like(origin, size, allocate)
}

// CopyFrom writes the pixels of a part of a StandIn, or of a view of the SameType, to the
// same coordinates of v.
func (v *View) CopyFrom(src *View) {
	part := v.Sub(src.min, src.size)
	picture, ok := v.picture.(draw.Image)
	if !ok {
		eachRow(&part, src, func(to, from []byte) { copy(to, from) })
		return
	}
	finished := src.image()
	for y := range src.size[Y] {
		for x := range src.size[X] {
			picture.Set(part.corner.X+x, part.corner.Y+y, finished.At(src.min[X]+x, src.min[Y]+y))
		}
	}
}

// eachRow visits the memory of two views of the same size and type, in runs as long as can be.
func eachRow(a, b *View, visit func(a, b []byte)) {
	if a.Empty() {
		return
	}
	down, run := Y, a.size[X]*a.stride[X]
	for ; down > 0 && (a.size[down] == 1 || a.stride[down] == run && b.stride[down] == run); down-- {
		run *= a.size[down]
	}
	planes := a.size
	for axis := down; axis < MaxAxes; axis++ {
		planes[axis] = 1
	}
	for at, more := (Point{}), true; more; more = at.Next(planes) {
		inA, inB := a.offset(at.Plus(a.min)), b.offset(at.Plus(b.min))
		for y := range a.size[down] {
			visit(a.bytes[inA+y*a.stride[down]:][:run], b.bytes[inB+y*b.stride[down]:][:run])
		}
	}
}

// Copy converts src's pixels into dst, which has passed both checks and is not empty.
func Copy(dst, src *View) {
	part := src.Sub(dst.min, dst.size)
	if OverlapOf(dst, &part) == Apart {
		convert(dst, &part)
		return
	}
	standIn := dst.StandIn(dst.min, dst.size, Allocate)
	convert(&standIn, &part)
	dst.CopyFrom(&standIn)
}

func convert(dst, src *View) {
	if dst.SameType(src) {
		dst.CopyFrom(src)
		return
	}
	const piece = 1024
	read := src.meaning
	if read.Model == Straight {
		read.Model = Premultiplied
	}
	conversion := NewConversion(dst, read, src.meaning.Model)
	var buffers Buffers
	row := [][]float32{make([]float32, min(piece, src.size[X])*read.Channels+2*simd.Block)}
	rows := src.size
	rows[X] = 1
	for at, more := (Point{}), true; more; more = at.Next(rows) {
		from, to := src.Plane(at, Natural), dst.Plane(at, Natural)
		for x := 0; x < src.size[X]; x += piece {
			n := min(piece, src.size[X]-x)
			Read(&from, row, 0, 0, x, n, true, &buffers)
			Write(&to, row, 0, x, n, &conversion, &buffers)
		}
	}
}
