package arrayio

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/raster"
)

// Array is numbers of one type in C order: the last axis changes fastest. To filter one, write
// to its Grid or its Slices, and save it.
type Array struct {
	// Interleaved says that the last axis holds each pixel's channels, and is no direction in
	// space. A TIFF says whether it does. For a .npy it is set if there are at least three
	// axes, and the last has a length of 1, 3 or 4.
	Interleaved bool

	shape   []int
	samples samples
	// stored is the type in a file.
	stored numberType
	// source is set if the array comes from a TIFF.
	source *tiffSource
}

// New is an array of data, which it does not copy. The shape must account for all of it.
func New[T grid.Number](data []T, shape ...int) (*Array, error) {
	count, err := raster.Count(shape)
	switch {
	case err != nil:
		return nil, err
	case count == 0:
		return nil, fmt.Errorf("shape %v is empty", shape)
	case count != len(data):
		return nil, fmt.Errorf("data has %d samples, but shape %v needs %d", len(data), shape, count)
	}
	held := slice[T](data)
	return &Array{shape: slices.Clone(shape), samples: held, stored: held.numberType()}, nil
}

// Samples is the array's own memory if it holds numbers of type T, and otherwise nil.
func Samples[T grid.Number](a *Array) []T {
	if a == nil {
		return nil
	}
	data, _ := a.samples.(slice[T])
	return data
}

// Shape is the length of each axis, that of the channels included.
func (a *Array) Shape() []int {
	if a == nil {
		return nil
	}
	return slices.Clone(a.shape)
}

func (a *Array) check() error {
	switch {
	case a == nil || a.samples == nil:
		return errors.New("the array is nil or was not made by New, Open or Decode")
	case a.Interleaved && len(a.shape) == 1:
		return errors.New("the array's only axis cannot hold channels")
	}
	return nil
}

// pixels is the shape without the channels, and their number.
func (a *Array) pixels() (shape []int, channels int) {
	if !a.Interleaved {
		return a.shape, 1
	}
	last := len(a.shape) - 1
	return a.shape[:last], a.shape[last]
}

// pages is like pixels, but makes a row of a single axis.
func (a *Array) pages() (shape []int, channels int) {
	shape, channels = a.pixels()
	if len(shape) == 1 {
		shape = []int{1, shape[0]}
	}
	return shape, channels
}

func product(lengths []int) int {
	count := 1
	for _, length := range lengths {
		count *= length
	}
	return count
}

// stridesOf has one for each axis.
func stridesOf(shape []int, channels int) []int {
	strides := make([]int, len(shape))
	for axis := range shape {
		strides[axis] = channels * product(shape[axis+1:])
	}
	return strides
}

// Grid views the whole array.
func (a *Array) Grid() (grid.Grid, error) {
	if err := a.check(); err != nil {
		return grid.Grid{}, err
	}
	shape, channels := a.pixels()
	return a.samples.view(0, channels, shape, stridesOf(shape, channels)[:len(shape)-1])
}

// Slices views the array page by page with dims 2, as (y, x), or volume by volume with dims 3,
// as (z, y, x). An array of one axis is a page of one row.
//
// z is the axis before y, unless a TIFF names another. So a hyperstack has a volume for each
// time and channel.
func (a *Array) Slices(dims int) (iter.Seq[grid.Grid], error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	shape, channels := a.pages()
	y := len(shape) - 2
	// With no z, the axis that stands in for it has a length of 1.
	depth, between := 1, 1
	switch dims {
	case 2:
	case 3:
		z := a.depthAxis(y)
		if z < 0 {
			return nil, fmt.Errorf("an array of shape %v%s has no z axis", a.shape, a.axesNote())
		}
		depth, between = shape[z], product(shape[z+1:y])
	default:
		return nil, fmt.Errorf("dims is %d, want 2 or 3", dims)
	}
	pageSize := channels * product(shape[y:])
	sliceShape := []int{depth, shape[y], shape[y+1]}[3-dims:]
	strides := []int{between * pageSize, channels * shape[y+1]}[3-dims:]
	count := product(shape[:y]) / depth
	return func(yield func(grid.Grid) bool) {
		for i := range count {
			firstPage := i/between*depth*between + i%between
			// This cannot fail, since the slice lies within the array.
			g, _ := a.samples.view(firstPage*pageSize, channels, sliceShape, strides)
			if !yield(g) {
				return
			}
		}
	}, nil
}

// depthAxis is the place of z among the axes before y, or −1.
func (a *Array) depthAxis(y int) int {
	source := a.fittingSource()
	if source == nil {
		return y - 1
	}
	names := source.axes[:y]
	switch {
	case strings.Contains(names, "Z"):
		return strings.Index(names, "Z")
	case len(strings.TrimSuffix(names, "S")) == 1:
		// Programs often call a stack's only axis channels or time for want of knowing better.
		return 0
	}
	return strings.LastIndexAny(names, describe.UnnamedAxes)
}

func (a *Array) axesNote() string {
	switch source := a.fittingSource(); {
	case source != nil:
		return " with the axes " + source.axes
	case a.Interleaved:
		return ", whose last axis is colour,"
	}
	return ""
}
