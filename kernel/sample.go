package kernel

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
)

// FromFunc asks weight for each place of the shape, given as its offset from the anchor.
// The slice is reused between calls.
func FromFunc(weight func(offset []int) float64, shape ...int) (*Kernel, error) {
	count, err := countOf(shape)
	if err != nil {
		return nil, err
	}
	if weight == nil {
		return nil, errors.New("kernel: the function is nil")
	}
	weights, offset := make([]float64, count), make([]int, len(shape))
	for i := range weights {
		for axis, rest := len(shape)-1, i; axis >= 0; axis, rest = axis-1, rest/shape[axis] {
			offset[axis] = rest%shape[axis] - shape[axis]/2
		}
		weights[i] = weight(offset)
	}
	return centred(weights, shape)
}

// FromImage takes each pixel's grey level, from 0 to 1, as a weight. Black and transparent
// pixels are outside the support. Normalize the result to blur with it.
func FromImage(img image.Image) (*Kernel, error) {
	view := raster.FromImage(img)
	if err := view.Err(); err != nil {
		return nil, fmt.Errorf("kernel: img is %w", err)
	}
	if p, ok := img.(*image.Paletted); ok && len(p.Palette) < 256 {
		// As for a filter, an index past the palette is transparent.
		full := *p
		full.Palette = slices.Concat(p.Palette, slices.Repeat(color.Palette{color.Transparent}, 256-len(p.Palette)))
		img = &full
	}
	size := img.Bounds().Size()
	centre := img.Bounds().Min.Add(size.Div(2))
	return FromFunc(func(offset []int) float64 {
		grey, _, _, _ := color.Gray16Model.Convert(img.At(centre.X+offset[1], centre.Y+offset[0])).RGBA()
		return float64(grey) / math.MaxUint16
	}, size.Y, size.X)
}

// aroundCentre is FromFunc with offsets from the middle, which on an even axis lies between
// two weights, so that the kernel is as symmetric as the function.
func aroundCentre(weight func(at []float64) float64, shape []int) (*Kernel, error) {
	at := make([]float64, len(shape))
	return FromFunc(func(offset []int) float64 {
		for axis, length := range shape {
			at[axis] = float64(offset[axis]) + float64(1-length%2)/2
		}
		return weight(at)
	}, shape...)
}

// turned samples a square in coordinates along and across the direction of angle.
func turned(weight func(along, across float64) float64, angle float64, size int) (*Kernel, error) {
	sin, cos := sinCos(angle)
	return aroundCentre(func(at []float64) float64 {
		y, x := at[0], at[1]
		return weight(float64(x*cos)+float64(y*sin), float64(y*cos)-float64(x*sin)) // no FMA, which is not symmetric
	}, []int{size, size})
}

// sinCos is exact at multiples of 45°, so that zeros and symmetries are too.
func sinCos(angle float64) (sin, cos float64) {
	exact := func(v float64) float64 {
		for _, known := range [...]float64{0, math.Sqrt2 / 2, 1} {
			if math.Abs(math.Abs(v)-known) < 1e-14 {
				return math.Copysign(known, v)
			}
		}
		return v
	}
	return exact(math.Sin(angle)), exact(math.Cos(angle))
}

func normalized(k *Kernel, err error) (*Kernel, error) {
	if err != nil {
		return nil, err
	}
	return k.Normalize()
}

func within(name string, value, low, high float64) error {
	if !(value >= low && value <= high) {
		return fmt.Errorf("kernel: %s is %v, want %v to %v", name, value, low, high)
	}
	return nil
}

func finite(name string, value float64) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return fmt.Errorf("kernel: %s is %v, want a finite number", name, value)
	}
	return nil
}

func positive(name string, value float64) error {
	if !(value > 0) || math.IsInf(value, 0) {
		return fmt.Errorf("kernel: %s is %v, want a finite number above 0", name, value)
	}
	return nil
}
