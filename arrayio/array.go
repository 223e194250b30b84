package arrayio

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
	"github.com/imfilter/imfilter/internal/raster"
)

// Array is numbers of one type in C order: the last axis changes fastest. To filter one, write
// to its Grid or its Slices, and save it.
type Array struct {
	// Interleaved says that the last axis holds each pixel's channels, and is no direction in
	// space. A TIFF says whether it does. For a .npy it is set if there are at least three
	// axes, and the last has a length of 1, 3 or 4.
	Interleaved bool

	data *array.Array
	// source is set if the array comes from a TIFF.
	source *tiffdoc.Document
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
	return &Array{data: array.Of(data, slices.Clone(shape))}, nil
}

// Samples is the array's own memory if it holds numbers of type T, and otherwise nil.
func Samples[T grid.Number](a *Array) []T {
	if a == nil || a.data == nil {
		return nil
	}
	return array.Samples[T](a.data)
}

// Shape is the length of each axis, that of the channels included.
func (a *Array) Shape() []int {
	if a == nil || a.data == nil {
		return nil
	}
	return slices.Clone(a.data.Shape)
}

// current is the data with the channels that the caller has chosen.
func (a *Array) current() (*array.Array, error) {
	if a == nil || a.data == nil {
		return nil, errors.New("the array is nil or was not made by New, Open or Decode")
	}
	data := *a.data
	data.SetInterleaved(a.Interleaved)
	return &data, data.Check()
}

// Grid views the whole array.
func (a *Array) Grid() (grid.Grid, error) {
	data, err := a.current()
	if err != nil {
		return grid.Grid{}, err
	}
	return data.Grid()
}

// Slices views the array page by page with dims 2, as (y, x), or volume by volume with dims 3,
// as (z, y, x). An array of one axis is a page of one row.
//
// z is the axis before y, unless a TIFF names another. So a hyperstack has a volume for each
// time and channel.
func (a *Array) Slices(dims int) (iter.Seq[grid.Grid], error) {
	data, err := a.current()
	if err != nil {
		return nil, err
	}
	return data.Slices(dims)
}
