package compose

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Magnitude completes a Spec as the root of the sum of squares of some linear filters that are
// no averages. parts lists those, at least one, for a grid with dims axes.
func Magnitude(spec sweep.Spec, parts func(dims int) []sweep.Spec) *sweep.Filter {
	spec.Reach = func(dims int) geom.Point { return furthestReach(parts(dims), dims) }
	spec.Cost = func(dims int) grid.Cost {
		return sweep.Plus(sweep.Products(len(parts(dims))), totalCost(parts(dims), dims), 1)
	}
	spec.Precise = func() (sweep.Spec, error) {
		var precise [geom.MaxAxes + 1][]sweep.Spec
		for dims := max(spec.Axes, 1); dims < len(precise); dims++ {
			for _, part := range parts(dims) {
				inner, err := part.InFloat64()
				if err != nil {
					return sweep.Spec{}, err
				}
				precise[dims] = append(precise[dims], inner)
			}
		}
		return Magnitude(spec, func(dims int) []sweep.Spec { return precise[max(dims, spec.Axes)] }).Spec(), nil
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
		return sweep.ByFormat(in.Arithmetic(), magnitude[float32], magnitude[float64])(components)
	}
	return sweep.New(spec)
}

func magnitude[T simd.Float](components []sweep.Signal) sweep.Signal {
	meaning := components[0].Meaning
	return sweep.Map(components[0], func(row []T, others [][]T, pixels int) {
		n := pixels * meaning.Channels
		if len(others) == 0 {
			for i, value := range row[:n] {
				row[i] = T(math.Abs(float64(value)))
			}
			return
		}
		for _, other := range others {
			simd.Hypot(row, other, n)
		}
		if meaning.Model.HasAlpha() {
			simd.CopyAlpha(row, others[0], n)
		}
	}, components[1:]...)
}
