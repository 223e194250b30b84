package raster

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
)

// Number is a type that a view can hold.
type Number interface {
	uint8 | uint16 | int16 | float32 | float64
}

// BytesOf is the memory of data.
func BytesOf[T Element](data []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(data))), len(data)*SizeOf[T]())
}

// SamplesOf is the reverse of BytesOf, for memory that is aligned as a T.
func SamplesOf[T Element](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), uint(len(memory))/uint(SizeOf[T]()))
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

// packed is a view of the shape without its memory, and the number of its samples.
func packed[T Number](channels int, shape []int) (v View, samples int, err error) {
	pixels, err := Count(shape)
	switch {
	case err != nil:
		return View{}, 0, err
	case channels < 1:
		return View{}, 0, fmt.Errorf("channels is %d, want at least 1", channels)
	case pixels > math.MaxInt/channels:
		return View{}, 0, fmt.Errorf("shape %v with %d channels overflows int", shape, channels)
	}
	v = View{format: simd.FormatOf[T](), dims: len(shape), size: Pad(shape, 1)}
	v.meaning = Meaning{Channels: channels, White: v.format.Largest()}
	v.packStrides()
	return v, pixels * channels, nil
}

// Of views data as an array of pixels with the given number of channels.
func Of[T Number](data []T, channels int, shape []int) (View, error) {
	v, samples, err := packed[T](channels, shape)
	if err != nil {
		return View{}, err
	}
	if samples != len(data) {
		return View{}, fmt.Errorf("data has %d samples, but shape %v with %d channel(s) needs %d", len(data), shape, channels, samples)
	}
	v.bytes = BytesOf(data)
	return v, nil
}

// Strided is Of with a distance in samples for each axis but the last.
func Strided[T Number](data []T, channels int, shape, strides []int) (View, error) {
	v, samples, err := packed[T](channels, shape)
	if err != nil {
		return View{}, err
	}
	if len(strides) != len(shape)-1 {
		return View{}, fmt.Errorf("strides %v has %d values, but shape %v needs one for each axis but the last", strides, len(strides), shape)
	}
	tooShort := fmt.Errorf("data has %d samples, too few for shape %v with %d channel(s) and strides %v", len(data), shape, channels, strides)
	if samples > len(data) {
		return View{}, tooShort
	}
	extent := v.size[X] * channels // of the axes after the one at hand
	for i := len(strides) - 1; i >= 0; i-- {
		stride, steps := strides[i], shape[i]-1
		switch {
		case stride < 0:
			return View{}, fmt.Errorf("strides[%d] is %d, which runs backwards", i, stride)
		case samples == 0 || steps == 0: // nothing is ever that far away
			stride = extent
		case stride < extent:
			return View{}, fmt.Errorf("strides[%d] is %d, so parts of %d samples would overlap", i, stride, extent)
		case steps > (len(data)-extent)/stride:
			return View{}, tooShort
		}
		v.stride[MaxAxes-len(shape)+i] = stride * v.format.Size()
		extent += steps * stride
	}
	if samples > 0 {
		v.bytes = BytesOf(data[:extent])
	}
	return v, nil
}
