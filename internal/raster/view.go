// Package raster is the inside of package grid, and the only code that knows pixel types.
// It turns stored samples into float32 rows and back.
package raster

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
)

// MaxAxes is the most axes that a view can have.
const MaxAxes = 8

// The last two axes of a Point.
const (
	Y = MaxAxes - 2
	X = MaxAxes - 1
)

// Point has a value for each axis. A view with fewer axes uses the last ones and has length
// 1 on the others, so that all code can take every view for a stack of planes.
type Point [MaxAxes]int

// Pad aligns values with the last axes, and puts rest on the others.
func Pad(values []int, rest int) (p Point) {
	for axis := range p {
		p[axis] = rest
	}
	copy(p[MaxAxes-len(values):], values)
	return p
}

// model says what the channels mean.
type model uint8

const (
	plain model = iota // numbers, not an image
	gray
	mask
	premultiplied
	straight
)

// View is a box of samples in memory, or a part of an image that needs decoding.
type View struct {
	format            simd.Format
	model             model
	channels, dims    int
	min, size, stride Point       // the stride is in bytes
	bytes             []byte      // from the first sample to the last
	picture           image.Image // set instead of bytes
	err               error
}

// Sample is a type that a view can hold.
type Sample interface {
	uint8 | uint16 | int16 | float32
}

func formatOf[T Sample]() simd.Format {
	var sample T
	switch any(sample).(type) {
	case uint8:
		return simd.Uint8
	case uint16:
		return simd.Uint16
	case int16:
		return simd.Int16
	}
	return simd.Float32
}

// Count multiplies out a shape, and refuses one that no view could have.
func Count(shape []int) (int, error) {
	if len(shape) == 0 || len(shape) > MaxAxes {
		return 0, fmt.Errorf("shape %v has %d axes, want 1 to %d", shape, len(shape), MaxAxes)
	}
	count, empty := 1, false
	for _, length := range shape {
		switch {
		case length < 0:
			return 0, fmt.Errorf("shape %v has the negative length %d", shape, length)
		case length == 0:
			empty = true
		case count > math.MaxInt/length:
			return 0, fmt.Errorf("shape %v overflows int", shape)
		default:
			count *= length
		}
	}
	if empty {
		return 0, nil
	}
	return count, nil
}

// Of views data as an array of pixels with the given number of channels.
func Of[T Sample](data []T, channels int, shape []int) (View, error) {
	pixels, err := Count(shape)
	switch {
	case err != nil:
		return View{}, err
	case channels < 1:
		return View{}, fmt.Errorf("channels is %d, want at least 1", channels)
	case pixels > math.MaxInt/channels:
		return View{}, fmt.Errorf("shape %v with %d channels overflows int", shape, channels)
	case pixels*channels != len(data):
		return View{}, fmt.Errorf("data has %d samples, but shape %v with %d channel(s) needs %d", len(data), shape, channels, pixels*channels)
	}
	v := View{format: formatOf[T](), channels: channels, dims: len(shape), size: Pad(shape, 1)}
	v.packStrides()
	v.bytes = BytesOf(data)
	return v, nil
}

// BytesOf is the memory of data.
func BytesOf[T Sample](data []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(data))), len(data)*formatOf[T]().Size())
}

// Allocatable reports whether a copy with samples of that many bytes is of a sane size.
// It keeps an endless image, such as image.Uniform, from ending the process.
func (v *View) Allocatable(sampleBytes int) bool {
	bytes := float64(sampleBytes * v.channels)
	for _, length := range v.size {
		bytes *= float64(length)
	}
	return bytes <= min(1<<36, math.MaxInt)
}

func (v *View) packStrides() (bytes int) {
	bytes = v.channels * v.format.Size()
	for axis := X; axis >= 0; axis-- {
		v.stride[axis] = bytes
		bytes *= v.size[axis]
	}
	return bytes
}

// Floats is a packed float32 view with v's channels over the given box. It takes its
// memory from allocate.
func (v *View) Floats(origin, size Point, allocate func(bytes int) []byte) View {
	like := View{format: simd.Float32, channels: v.channels, dims: v.dims}
	return like.Like(origin, size, allocate)
}

// Like is a packed view with v's sample type over the given box.
func (v *View) Like(origin, size Point, allocate func(bytes int) []byte) View {
	like := View{format: v.format, model: v.model, channels: v.channels, dims: v.dims, min: origin, size: size}
	like.bytes = allocate(like.packStrides())
	return like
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

// Channels is the number of samples of a pixel.
func (v *View) Channels() int { return v.channels }

// Format is the type of the samples, as they are read.
func (v *View) Format() simd.Format { return v.format }

// Min is the coordinates of the first pixel.
func (v *View) Min() Point { return v.min }

// Size is the length of each axis.
func (v *View) Size() Point { return v.size }

// Shape is Size for the view's own axes.
func (v *View) Shape() []int { return slices.Clone(v.size[MaxAxes-v.dims:]) }

// Colours is the number of channels without alpha.
func (v *View) Colours() int {
	if v.HasAlpha() {
		return v.channels - 1
	}
	return v.channels
}

// Empty reports whether there are no pixels.
func (v *View) Empty() bool {
	for _, length := range v.size {
		if length == 0 {
			return true
		}
	}
	return false
}

// Bounds are the coordinates of the first pixel and of the one past the last.
func (v *View) Bounds() (low, high []int) {
	low, high = make([]int, v.dims), make([]int, v.dims)
	for i := range v.dims {
		axis := MaxAxes - v.dims + i
		low[i], high[i] = v.min[axis], v.min[axis]+v.size[axis]
	}
	return low, high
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
	switch {
	case sub.Empty():
		sub.bytes = nil
	case v.picture == nil:
		start, extent := v.offset(origin), v.stride[X]
		for axis, length := range size {
			extent += (length - 1) * v.stride[axis]
		}
		sub.bytes = v.bytes[start : start+extent]
	}
	return sub
}

func (v *View) offset(p Point) (bytes int) {
	for axis, coordinate := range p {
		bytes += (coordinate - v.min[axis]) * v.stride[axis]
	}
	return bytes
}

// Next steps p through the box of the given size in array order, and reports whether it
// is still inside.
func (p *Point) Next(size Point) bool {
	for axis := X; axis >= 0; axis-- {
		if p[axis]++; p[axis] < size[axis] {
			return true
		}
		p[axis] = 0
	}
	return false
}

// Plus adds q.
func (p *Point) Plus(q Point) Point {
	for axis, value := range p {
		q[axis] += value
	}
	return q
}

// Minus subtracts q.
func (p *Point) Minus(q Point) Point {
	for axis, value := range p {
		q[axis] = value - q[axis]
	}
	return q
}
