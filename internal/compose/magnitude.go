package compose

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Magnitude completes a Spec as the root of the sum of squares of some linear filters that are
// no averages. parts lists those, at least one, for a grid with dims axes.
func Magnitude(spec sweep.Spec, parts func(dims int) []sweep.Spec) *sweep.Filter {
	spec.Reach = func(dims int) (furthest sweep.Point) {
		for _, part := range parts(dims) {
			for axis, reach := range part.Reach(dims) {
				furthest[axis] = max(furthest[axis], reach)
			}
		}
		return furthest
	}
	spec.Cost = func(dims int) grid.Cost {
		total := sweep.Products(len(parts(dims)))
		for _, part := range parts(dims) {
			total = sweep.Plus(total, part.Cost(dims), 1)
		}
		return total
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		if in.Border == grid.Ignore {
			return refuseIgnore(in, spec.Name)
		}
		in = in.As(raster.Premultiplied)
		var components []sweep.Signal
		for _, part := range parts(in.Dims) {
			components = append(components, in.Through(&part))
		}
		return components[0].Map(magnitudes(in.Meaning), components[1:]...)
	}
	return sweep.New(spec)
}

func magnitudes(meaning raster.Meaning) sweep.PixelFunc {
	return func(row []float32, others [][]float32, pixels int) {
		n := pixels * meaning.Channels
		if len(others) == 0 {
			for i, value := range row[:n] {
				row[i] = float32(math.Abs(float64(value)))
			}
			return
		}
		for _, other := range others {
			simd.Hypot(row, other, n)
		}
		if meaning.Model.HasAlpha() {
			simd.CopyAlpha(row, others[0], n)
		}
	}
}
