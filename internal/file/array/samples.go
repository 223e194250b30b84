package array

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/raster"
)

// samples is a slice of any type that a grid can view. Bytes pass in and out little-endian.
type samples interface {
	view(first, channels int, shape, strides []int) (grid.Grid, error)
	// load sets count samples from first on, to those that read puts into its argument.
	load(first, count int, stored Type, hole describe.Wide, read func([]byte) error) error
	// store fills dst with the samples from first on.
	store(dst []byte, first int, stored Type, hole describe.Wide)
	change(f func(float64) float64, run, period int)
	turned(t Turn, height, width, channels int) samples
	// fromFortranOrder is a copy in C order.
	fromFortranOrder(shape []int) samples
}

// Allocate makes an array of zeros, in a shape that CheckShape has passed.
func Allocate(shape []int, stored Type) *Array {
	a, count := &Array{Shape: shape, Stored: stored}, Product(shape)
	switch stored.held() {
	case Type{Unsigned, 1}:
		a.samples = make(slice[uint8], count)
	case Type{Unsigned, 2}:
		a.samples = make(slice[uint16], count)
	case Type{Signed, 2}:
		a.samples = make(slice[int16], count)
	case Type{Floating, 4}:
		a.samples = make(slice[float32], count)
	default:
		a.samples = make(slice[float64], count)
	}
	return a
}

// CheckShape refuses an array that is empty, past the limit, or too large for the machine.
func CheckShape(shape []int, stored Type, maxSamples int64) error {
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
	case count*float64(stored.held().Size) >= min(math.MaxInt, 1<<46):
		return fmt.Errorf("%w for this machine: shape %v", ErrTooLarge, shape)
	}
	return nil
}

type slice[T grid.Number] []T

func (slice[T]) ownType() Type {
	var zero T
	t := Type{Unsigned, len(raster.BytesOf([]T{zero}))}
	switch {
	case (zero+1)/2 != 0:
		t.Kind = Floating
	case zero-1 < 0:
		t.Kind = Signed
	}
	return t
}

func (s slice[T]) view(first, channels int, shape, strides []int) (grid.Grid, error) {
	return grid.Strided([]T(s[first:]), channels, shape, strides)
}

func (s slice[T]) load(first, count int, stored Type, hole describe.Wide, read func([]byte) error) error {
	part := []T(s[first:][:count])
	if stored == stored.held() {
		memory := raster.BytesOf(part)
		err := read(memory)
		if cpu.IsBigEndian {
			endian.Swap(memory, stored.Size)
		}
		return err
	}
	raw := make([]byte, count*stored.Size)
	if err := read(raw); err != nil {
		return err
	}
	for i := range part {
		value, exact := stored.value(raw[i*stored.Size:])
		if !exact && binary.LittleEndian.Uint64(raw[i*stored.Size:]) != hole.Bits {
			return Unsupported(fmt.Sprintf("an integer past 2^53, such as %.6g,", value))
		}
		part[i] = T(value)
	}
	return nil
}

func (s slice[T]) store(dst []byte, first int, stored Type, hole describe.Wide) {
	part := []T(s[first:][:len(dst)/stored.Size])
	if stored == stored.held() {
		copy(dst, raster.BytesOf(part))
		if cpu.IsBigEndian {
			endian.Swap(dst, stored.Size)
		}
		return
	}
	for i, value := range part {
		if hole.Bits != 0 && float64(value) == hole.Value {
			binary.LittleEndian.PutUint64(dst[i*stored.Size:], hole.Bits)
			continue
		}
		stored.Put(dst[i*stored.Size:], float64(value))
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

// change applies f to the first run of every period samples.
func (s slice[T]) change(f func(float64) float64, run, period int) {
	var table []T
	if t := s.ownType(); t.Kind == Unsigned && len(s) >= 1<<(8*t.Size) {
		table = make([]T, 1<<(8*t.Size))
		for value := range table {
			table[value] = T(max(f(float64(value)), 0))
		}
	}
	for first := 0; first < len(s); first += period {
		part := s[first:][:run]
		for i, value := range part {
			if table != nil {
				part[i] = table[int(value)]
			} else {
				part[i] = T(f(float64(value)))
			}
		}
	}
}

func (s slice[T]) turned(t Turn, height, width, channels int) samples {
	first, across, down := 0, channels, width*channels
	if t.ReverseX {
		first, across = first+(width-1)*across, -across
	}
	if t.ReverseY {
		first, down = first+(height-1)*down, -down
	}
	if t.Transpose {
		height, width, across, down = width, height, down, across
	}
	out := make(slice[T], 0, len(s))
	for page := range slices.Chunk(s, height*width*channels) {
		for y := range height {
			for x := range width {
				out = append(out, page[first+y*down+x*across:][:channels]...)
			}
		}
	}
	return out
}
