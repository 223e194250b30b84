package arrayio

import (
	"fmt"
	"math"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/raster"
)

// samples is a slice of any type that a grid can view. Bytes pass in and out little-endian.
type samples interface {
	view(first, channels int, shape, strides []int) (grid.Grid, error)
	// load sets count samples from first on, to those that read puts into its argument.
	load(first, count int, stored numberType, read func([]byte) error) error
	// store fills dst with the samples from first on.
	store(dst []byte, first int, stored numberType)
	// fromFortranOrder is a copy in C order.
	fromFortranOrder(shape []int) samples
}

// allocate makes an array of zeros, in a shape that checkShape has passed.
func allocate(shape []int, stored numberType) *Array {
	a, count := &Array{shape: shape, stored: stored}, product(shape)
	switch stored.held() {
	case numberType{unsigned, 1}:
		a.samples = make(slice[uint8], count)
	case numberType{unsigned, 2}:
		a.samples = make(slice[uint16], count)
	case numberType{signed, 2}:
		a.samples = make(slice[int16], count)
	case numberType{floating, 4}:
		a.samples = make(slice[float32], count)
	default:
		a.samples = make(slice[float64], count)
	}
	return a
}

func checkShape(shape []int, stored numberType, maxSamples int64) error {
	if len(shape) < 1 || len(shape) > raster.MaxAxes {
		return fmt.Errorf("the array has %d axes, want 1 to %d", len(shape), raster.MaxAxes)
	}
	count := 1.0
	for _, length := range shape {
		count *= float64(length)
	}
	switch {
	case count == 0:
		return fmt.Errorf("the array of shape %v is empty", shape)
	case count > float64(maxSamples):
		return fmt.Errorf("%w: shape %v is %.6g million samples, and the limit is %.6g", ErrTooLarge, shape, count/1e6, float64(maxSamples)/1e6)
	case count*float64(stored.held().size) >= min(math.MaxInt, 1<<46):
		return fmt.Errorf("%w for this machine: shape %v", ErrTooLarge, shape)
	}
	return nil
}

type slice[T grid.Number] []T

func (slice[T]) numberType() numberType {
	var zero T
	t := numberType{unsigned, len(raster.BytesOf([]T{zero}))}
	switch {
	case (zero+1)/2 != 0:
		t.kind = floating
	case zero-1 < 0:
		t.kind = signed
	}
	return t
}

func (s slice[T]) view(first, channels int, shape, strides []int) (grid.Grid, error) {
	return grid.Strided([]T(s[first:]), channels, shape, strides)
}

func (s slice[T]) load(first, count int, stored numberType, read func([]byte) error) error {
	part := []T(s[first:][:count])
	if stored == stored.held() {
		memory := raster.BytesOf(part)
		err := read(memory)
		if cpu.IsBigEndian {
			endian.Swap(memory, stored.size)
		}
		return err
	}
	raw := make([]byte, count*stored.size)
	if err := read(raw); err != nil {
		return err
	}
	for i := range part {
		value, exact := stored.value(raw[i*stored.size:])
		if !exact {
			return unsupported(fmt.Sprintf("an integer past 2^53, such as %.6g,", value))
		}
		part[i] = T(value)
	}
	return nil
}

func (s slice[T]) store(dst []byte, first int, stored numberType) {
	part := []T(s[first:][:len(dst)/stored.size])
	if stored == stored.held() {
		copy(dst, raster.BytesOf(part))
		if cpu.IsBigEndian {
			endian.Swap(dst, stored.size)
		}
		return
	}
	for i, value := range part {
		stored.put(dst[i*stored.size:], float64(value))
	}
}

func (s slice[T]) fromFortranOrder(shape []int) samples {
	out := make(slice[T], len(s))
	strides, position := stridesOf(shape, 1), make([]int, len(shape))
	start := 0
	for line := range slices.Chunk(s, shape[0]) {
		for i, value := range line {
			out[start+i*strides[0]] = value
		}
		for axis := 1; axis < len(shape); axis++ {
			position[axis]++
			start += strides[axis]
			if position[axis] < shape[axis] {
				break
			}
			position[axis] = 0
			start -= shape[axis] * strides[axis]
		}
	}
	return out
}
