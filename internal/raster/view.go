// Package raster is the inside of package grid, and the only code that knows pixel types.
// It turns stored samples into rows and back.
package raster

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// Model says what the channels of a pixel are.
type Model uint8

// The models.
const (
	Numbers       Model = iota // independent channels, and no image
	Gray                       // one channel of brightness
	Coverage                   // one channel of alpha
	Premultiplied              // red, green and blue times alpha, and alpha
	Straight                   // red, green, blue and alpha
)

// HasAlpha reports whether the last of four channels is alpha.
func (m Model) HasAlpha() bool { return m == Premultiplied || m == Straight }

// Meaning is what samples stand for.
type Meaning struct {
	Channels int
	Model    Model
	// White is the value of full brightness, and of full alpha.
	White float32
}

// Colours is the number of channels but for an alpha beside others.
func (m Meaning) Colours() int {
	if m.Model.HasAlpha() {
		return m.Channels - 1
	}
	return m.Channels
}

// View is a box of samples in memory, or a part of an image that needs decoding.
type View struct {
	meaning           Meaning
	format            simd.Format
	dims              int
	min, size, stride Point       // the stride is in bytes
	bytes             []byte      // from the first sample to the last
	picture           image.Image // set instead of bytes
	corner            image.Point // where min lies in picture
	err               error
}

// Allocatable reports whether a copy with samples of that many bytes is of a sane size.
// It keeps an endless image, such as image.Uniform, from ending the process.
func (v *View) Allocatable(sampleBytes int) bool {
	return Allocatable(float64(sampleBytes*v.meaning.Channels) * v.size.Product())
}

// Allocatable reports whether that many bytes are a sane amount to ask for.
func Allocatable(bytes float64) bool { return bytes <= min(1<<36, math.MaxInt) }

// Scratch is a view over the given box, with memory from allocate. Its long rows lie an odd
// number of cache lines apart, so that they do not alias in the cache.
func Scratch(format simd.Format, meaning Meaning, dims int, origin, size Point, allocate func(bytes int) []byte) View {
	const longRow = 1024
	v := View{meaning: meaning, format: format, dims: dims, min: origin, size: size}
	bytes := format.Size() * meaning.Channels
	for axis := X; axis >= 0; axis-- {
		joined := axis == Y && dims > 2 // as a pass down the planes would have them
		if axis < X && !joined && size[axis] > 1 && bytes >= longRow {
			bytes = simd.RoundUp(bytes, simd.CacheLine) | simd.CacheLine
		}
		v.stride[axis] = bytes
		bytes *= size[axis]
	}
	v.bytes = allocate(bytes)
	return v
}

// Like is a packed view with v's sample type over the given box.
func (v *View) Like(origin, size Point, allocate func(bytes int) []byte) View {
	like := View{meaning: v.meaning, format: v.format, dims: v.dims, min: origin, size: size}
	like.bytes = allocate(like.packStrides())
	return like
}

// Allocate takes memory from the heap.
func Allocate(bytes int) []byte { return make([]byte, bytes) }

func (v *View) packStrides() (bytes int) {
	bytes = v.meaning.Channels * v.format.Size()
	for axis := X; axis >= 0; axis-- {
		v.stride[axis] = bytes
		bytes *= v.size[axis]
	}
	return bytes
}

// Err says why the view is unusable, if it is.
func (v *View) Err() error {
	if v.err == nil && v.dims == 0 {
		return errors.New("the zero Grid")
	}
	return v.err
}

// Dims is the number of axes.
func (v *View) Dims() int { return v.dims }

// Meaning is that of the samples, as they are read.
func (v *View) Meaning() Meaning { return v.meaning }

// Channels is the number of samples of a pixel.
func (v *View) Channels() int { return v.meaning.Channels }

// Format is the type of the samples, as they are read.
func (v *View) Format() simd.Format { return v.format }

// InMemory reports whether the samples can be addressed, rather than decoded.
func (v *View) InMemory() bool { return v.picture == nil }

// SameType reports whether both views hold pixels in memory whose bytes mean the same.
func (v *View) SameType(other *View) bool {
	return v.InMemory() && other.InMemory() && v.format == other.format && v.meaning == other.meaning
}

// Min is the coordinates of the first pixel.
func (v *View) Min() Point { return v.min }

// Size is the length of each axis.
func (v *View) Size() Point { return v.size }

// Shape is Size for the view's own axes.
func (v *View) Shape() []int { return slices.Clone(v.size[MaxAxes-v.dims:]) }

// Colours is the number of channels without alpha.
func (v *View) Colours() int {
	if v.meaning.Model.HasAlpha() {
		return v.meaning.Channels - 1
	}
	return v.meaning.Channels
}

// Empty reports whether there are no pixels.
func (v *View) Empty() bool { return slices.Contains(v.size[:], 0) }

// Bounds are the coordinates of the first pixel and of the one past the last.
func (v *View) Bounds() (low, high []int) {
	end := v.min.Plus(v.size)
	return slices.Clone(v.min[MaxAxes-v.dims:]), slices.Clone(end[MaxAxes-v.dims:])
}

// Contains reports whether the box from origin on lies within the view.
func (v *View) Contains(origin, size Point) bool {
	for axis, low := range origin {
		end := v.min[axis] + v.size[axis]
		if low < v.min[axis] || low > end || size[axis] < 0 || size[axis] > end-low {
			return false
		}
	}
	return true
}

// Sub is the box from origin on, which the view must contain.
func (v *View) Sub(origin, size Point) View {
	sub := *v
	sub.min, sub.size = origin, size
	sub.corner = v.corner.Add(image.Pt(origin[X]-v.min[X], origin[Y]-v.min[Y]))
	switch {
	case sub.Empty():
		sub.bytes = nil
	case v.InMemory():
		start := v.offset(origin)
		sub.bytes = v.bytes[start : start+sub.extent()]
	}
	return sub
}

// At is the same samples with their first pixel at origin.
func (v *View) At(origin Point) (View, error) {
	for axis, low := range origin {
		if low > math.MaxInt-v.size[axis] {
			return View{}, fmt.Errorf("origin %v with shape %v overflows int", origin[MaxAxes-v.dims:], v.Shape())
		}
	}
	moved := *v
	moved.min = origin
	return moved, nil
}

// extent is the number of bytes from the first sample to the end of the last.
func (v *View) extent() int {
	bytes := v.stride[X]
	for axis, length := range v.size {
		bytes += (length - 1) * v.stride[axis]
	}
	return bytes
}

func (v *View) offset(p Point) (bytes int) {
	for axis, coordinate := range p {
		bytes += (coordinate - v.min[axis]) * v.stride[axis]
	}
	return bytes
}
