// Package geom has spans, boxes, windows, layouts and border rules. It knows no samples.
package geom

import "github.com/imfilter/imfilter/internal/raster"

// Point has a value for each axis, aligned with the last.
type Point = raster.Point

// The axes of a Point.
const (
	MaxAxes = raster.MaxAxes
	Y       = raster.Y
	X       = raster.X
)

// Ones is 1 on every axis.
var Ones = raster.Pad(nil, 1)

// OnAxis picks a per-axis parameter for an axis of a Point. A single value is for all dims
// axes, and a list is for the last ones.
func OnAxis[T any](values []T, axis, dims int) (value T, ok bool) {
	i := axis - (MaxAxes - len(values))
	switch {
	case axis < MaxAxes-dims:
	case len(values) == 1:
		return values[0], true
	case i >= 0:
		return values[i], true
	}
	return value, false
}

// AxesOf is the fewest axes that a grid may have for a per-axis parameter.
func AxesOf[T any](values []T) int {
	if len(values) == 1 {
		return 0
	}
	return len(values)
}
