package raster

import (
	"encoding/binary"
	"image"
	"slices"
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
)

// Layout says how a view is cut into planes: rows follow each other along the axis Down, and
// the pixels of a row along Across.
type Layout struct {
	Down, Across int
	// Merged says that the axes after Across count as more channels of one large pixel.
	Merged bool
}

// Natural is the layout of an image.
var Natural = Layout{Down: Y, Across: X}

// Merges reports whether the axis is part of the pixel.
func (l Layout) Merges(axis int) bool { return l.Merged && axis > l.Across }

// Plane is rows of a view in some Layout. Its coordinates count from its first pixel.
type Plane struct {
	view     *View
	offset   int
	stride   int  // bytes from one row to the next
	step     int  // and from one pixel to the next
	channels int  // with those of merged axes
	pixel    int  // bytes of those
	packed   bool // a row is one run of memory
	layout   Layout
	skew     int         // pixels by which each row starts after the one before, if Stacked
	corner   image.Point // in a picture
}

// Plane starts at the given distance from the view's Min, which is 0 on merged axes.
func (v *View) Plane(at Point, layout Layout) Plane {
	p := Plane{view: v, stride: v.stride[layout.Down], step: v.stride[layout.Across], channels: v.meaning.Channels, layout: layout}
	for axis, coordinate := range at {
		p.offset += coordinate * v.stride[axis]
	}
	p.corner = v.corner.Add(image.Pt(at[X], at[Y]))
	for axis := X; layout.Merges(axis); axis-- {
		p.channels *= v.size[axis]
	}
	p.pixel, p.packed = p.channels*v.format.Size(), v.Packed(layout)
	return p
}

// Packed reports whether each row of the layout is one run of memory.
func (v *View) Packed(layout Layout) bool {
	if !v.InMemory() || layout.Across == X {
		return v.InMemory()
	}
	run := v.stride[X] * v.size[X]
	for axis := X - 1; axis >= layout.Across; axis-- {
		if v.size[axis] > 1 && v.stride[axis] != run {
			return false
		}
		run *= v.size[axis]
	}
	return layout.Merged
}

// Stacked is row y cut into pieces of the given length, each of which is a row.
func (p *Plane) Stacked(y, length int) Plane {
	stacked := *p
	stacked.offset += y * p.stride
	stacked.corner = p.inPicture(y, 0)
	stacked.stride, stacked.skew = length*p.step, length
	return stacked
}

// Packed reports whether each row is one run of memory, which Bytes can return.
func (p *Plane) Packed() bool { return p.packed }

// Stride is the bytes from one row to the next.
func (p *Plane) Stride() int { return p.stride }

// Format is that of the samples.
func (p *Plane) Format() simd.Format { return p.view.format }

// Samples is the memory from (y, x) on. The plane must be Packed.
func (p *Plane) Samples(y, x int) simd.Samples {
	return simd.Samples{Bytes: p.view.bytes[p.offset+y*p.stride+x*p.step:], Stride: p.stride, Format: p.view.format}
}

// PixelBytes is the size of a pixel as Bytes and CopyBytes give it.
func (p *Plane) PixelBytes() int { return p.pixel }

// Bytes is n pixels of row y from x on as they are stored. The plane must be Packed.
func (p *Plane) Bytes(y, x, n int) []byte {
	return p.view.bytes[p.offset+y*p.stride+x*p.step:][:n*p.pixel]
}

// CopyBytes is Bytes into dst, for any plane.
func (p *Plane) CopyBytes(dst []byte, y, x, n int, b *Buffers) {
	dst = dst[:n*p.PixelBytes()]
	switch {
	case p.packed:
		copy(dst, p.Bytes(y, x, n))
	case p.view.InMemory():
		p.eachRun(y, x, func(first, size, place int) {
			copyRuns(dst[place:], p.view.bytes[first:], n, size, p.PixelBytes(), p.step)
		})
	case p.layout.Across == X:
		p.view.decode(dst, p.inPicture(y, x), b)
	default:
		for pixel := range slices.Chunk(dst, p.PixelBytes()) {
			p.view.decode(pixel, p.inPicture(y, x), b)
			x++
		}
	}
}

// SetBytes is the reverse of CopyBytes, for a view in memory.
func (p *Plane) SetBytes(src []byte, y, x, n int) {
	if p.packed {
		copy(p.Bytes(y, x, n), src)
		return
	}
	p.eachRun(y, x, func(first, size, place int) {
		copyRuns(p.view.bytes[first:], src[place:], n, size, p.step, p.PixelBytes())
	})
}

// eachRun visits the runs of memory that a pixel is made of: where each begins in the view,
// its size, and its place in the pixel.
func (p *Plane) eachRun(y, x int, visit func(first, size, place int)) {
	v := p.view
	first := p.offset + y*p.stride + x*p.step
	if !p.layout.Merges(X) {
		visit(first, v.stride[X], 0)
		return
	}
	size := v.stride[X] * v.size[X]
	runs := Pad(v.size[p.layout.Across+1:], 1)
	runs[X] = 1
	place := 0
	for at, more := (Point{}), true; more; more = at.Next(runs) {
		visit(first+v.offset(at.Plus(v.min)), size, place)
		place += size
	}
}

// copyRuns copies count runs of size bytes, which lie a step apart on each side.
func copyRuns(dst, src []byte, count, size, dstStep, srcStep int) {
	switch size {
	case 1:
		copyEach[[1]byte](dst, src, count, dstStep, srcStep)
	case 2:
		copyEach[[2]byte](dst, src, count, dstStep, srcStep)
	case 4:
		copyEach[[4]byte](dst, src, count, dstStep, srcStep)
	case 8:
		copyEach[[8]byte](dst, src, count, dstStep, srcStep)
	default:
		for i := range count {
			copy(dst[i*dstStep:][:size], src[i*srcStep:])
		}
	}
}

// copyEach checks its bounds once, since for each run that would take longer than the copy.
func copyEach[Run [1]byte | [2]byte | [4]byte | [8]byte](dst, src []byte, count, dstStep, srcStep int) {
	if count == 0 {
		return
	}
	var run Run
	to := unsafe.Pointer(unsafe.SliceData(dst[: (count-1)*dstStep+len(run) : len(dst)]))
	from := unsafe.Pointer(unsafe.SliceData(src[: (count-1)*srcStep+len(run) : len(src)]))
	i, j := 0, 0
	for ; count >= 4; count -= 4 { // the loop would take as long as a copy
		*(*Run)(unsafe.Add(to, i)) = *(*Run)(unsafe.Add(from, j))
		*(*Run)(unsafe.Add(to, i+dstStep)) = *(*Run)(unsafe.Add(from, j+srcStep))
		*(*Run)(unsafe.Add(to, i+2*dstStep)) = *(*Run)(unsafe.Add(from, j+2*srcStep))
		*(*Run)(unsafe.Add(to, i+3*dstStep)) = *(*Run)(unsafe.Add(from, j+3*srcStep))
		i, j = i+4*dstStep, j+4*srcStep
	}
	for ; count > 0; count-- {
		*(*Run)(unsafe.Add(to, i)) = *(*Run)(unsafe.Add(from, j))
		i, j = i+dstStep, j+srcStep
	}
}

// inPicture is where a pixel lies in a picture, which has the axes Y and X only.
func (p *Plane) inPicture(y, x int) image.Point {
	var at Point
	if p.skew > 0 {
		at[p.layout.Across] = y*p.skew + x
	} else {
		at[p.layout.Down], at[p.layout.Across] = y, x
	}
	return p.corner.Add(image.Pt(at[X], at[Y]))
}

// Opaque reports whether all pixels of four bytes have full alpha.
func Opaque(pixels []byte) bool {
	const alphas = 0xff000000_ff000000
	all, order := uint64(alphas), binary.LittleEndian
	for ; len(pixels) >= 64; pixels = pixels[64:] {
		p := (*[64]byte)(pixels)
		all &= order.Uint64(p[:]) & order.Uint64(p[8:]) & order.Uint64(p[16:]) & order.Uint64(p[24:]) &
			order.Uint64(p[32:]) & order.Uint64(p[40:]) & order.Uint64(p[48:]) & order.Uint64(p[56:])
	}
	for i := 3; i < len(pixels); i += 4 {
		if pixels[i] != 255 {
			return false
		}
	}
	return all == alphas
}
