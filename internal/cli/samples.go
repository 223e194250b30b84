package cli

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Holds says whether a sample of g's type can be the value. Floats may round it.
func Holds(g grid.Grid, value float64) bool {
	view := raster.View(g)
	return view.Format().Floating() || view.Format().Holds(value)
}

// HasNaN says whether any sample of g is one.
func HasNaN(g grid.Grid) bool {
	view := raster.View(g)
	switch {
	case view.Err() != nil || !view.InMemory():
		return false
	case view.Format() == simd.Float32:
		return hasNaN[float32](&view)
	case view.Format() == simd.Float64:
		return hasNaN[float64](&view)
	}
	return false
}

func hasNaN[T simd.Float](view *raster.View) bool {
	rows := view.Size()
	width := rows[raster.X]
	rows[raster.X] = 1
	var at raster.Point
	for more := rows.Product() > 0; more; more = at.Next(rows) {
		plane := view.Plane(at, raster.Natural)
		for _, sample := range raster.SamplesOf[T](plane.Bytes(0, 0, width)) {
			if math.IsNaN(float64(sample)) {
				return true
			}
		}
	}
	return false
}
