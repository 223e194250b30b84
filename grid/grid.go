// Package grid has the types that all filters share: N-dimensional views of samples,
// the options of a call, and the Filter interface.
//
// Axes are in array order, slowest first: (y, x) for an image and (z, y, x) for a volume.
// Where a parameter is per axis, a single value means every axis, and a list or kernel
// with fewer axes than the grid applies to its last axes.
package grid

import (
	"fmt"
	"image"

	"github.com/imfilter/imfilter/internal/raster"
)

// Sample is a type of number that a Grid can hold.
type Sample interface {
	uint8 | uint16 | int16 | float32
}

// Number is a Sample or float64. Ranks and morphology are exact in the latter, but sums are
// float32 unless a filter is made precise.
type Number interface {
	Sample | float64
}

// Grid is a view of samples with up to 8 axes. It never copies them, and like an
// image.Rectangle it has an origin. The zero Grid is not usable.
type Grid raster.View

// Of views data as an array of the given shape, which must account for all of it.
func Of[T Number](data []T, shape ...int) (Grid, error) {
	return Interleaved(data, 1, shape...)
}

// Interleaved views data as an array of pixels that each have the given number of
// channels. The channels are filtered independently; none of them is alpha.
func Interleaved[T Number](data []T, channels int, shape ...int) (Grid, error) {
	return wrap(raster.Of(data, channels, shape))
}

// Strided is [Interleaved] for padded rows, or for a gonum Dense. strides has, for each axis
// but the last, the distance in samples from one position to the next. Strides that overlap
// or run backwards are refused. Samples in the gaps are never read or written.
func Strided[T Number](data []T, channels int, shape, strides []int) (Grid, error) {
	return wrap(raster.Strided(data, channels, shape, strides))
}

func wrap(view raster.View, err error) (Grid, error) {
	if err != nil {
		return Grid{}, fmt.Errorf("grid: %w", err)
	}
	return Grid(view), nil
}

// FromImage views an image, with axes (y, x). Gray and Alpha images have one channel, and
// all others four: red, green, blue and alpha. To be a destination, img must be a
// draw.Image. A nil or malformed image is reported by the call that uses the view.
//
// The At method of an image type from outside the standard library may be called from
// several goroutines at once. Set is only called from the caller's.
func FromImage(img image.Image) Grid { return Grid(raster.FromImage(img)) }

// Sub is the part from min up to but not including max, which must lie within g.
// It shares g's samples and keeps their coordinates, like an image's SubImage.
func (g Grid) Sub(min, max []int) (Grid, error) { //nolint:revive // the names are image.Rectangle's
	view := (*raster.View)(&g)
	if err := view.Err(); err != nil {
		return Grid{}, fmt.Errorf("grid: Sub of %w", err)
	}
	if len(min) != view.Dims() || len(max) != view.Dims() {
		return Grid{}, fmt.Errorf("grid: min %v and max %v must each have the grid's %d axes", min, max, view.Dims())
	}
	origin, end := raster.Pad(min, 0), raster.Pad(max, 1)
	size := end.Minus(origin)
	if !view.Contains(origin, size) {
		low, high := view.Bounds()
		return Grid{}, fmt.Errorf("grid: min %v and max %v are not a box within the bounds %v to %v", min, max, low, high)
	}
	return Grid(view.Sub(origin, size)), nil
}

// WithOrigin is the same samples with their first pixel at the given coordinates: a tile
// of a larger whole.
func (g Grid) WithOrigin(origin ...int) (Grid, error) {
	view := (*raster.View)(&g)
	if err := view.Err(); err != nil {
		return Grid{}, fmt.Errorf("grid: WithOrigin of %w", err)
	}
	if len(origin) != view.Dims() {
		return Grid{}, fmt.Errorf("grid: origin %v must have the grid's %d axes", origin, view.Dims())
	}
	return wrap(view.At(raster.Pad(origin, 0)))
}

// Channels is the number of samples of a pixel, alpha included.
func (g Grid) Channels() int { return (*raster.View)(&g).Channels() }

// Bounds returns the coordinates of the first pixel, and of the one past the last on
// every axis.
func (g Grid) Bounds() (low, high []int) { return (*raster.View)(&g).Bounds() }
