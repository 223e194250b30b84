package compose

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// furthestReach is the Reach of parts that all filter the same signal.
func furthestReach(parts []sweep.Spec, dims int) (furthest geom.Point) {
	for _, part := range parts {
		furthest = furthest.Max(part.Reach(dims))
	}
	return furthest
}

func totalCost(parts []sweep.Spec, dims int) (total grid.Cost) {
	for _, part := range parts {
		total = sweep.Plus(total, part.Cost(dims), 1)
	}
	return total
}

// comparingSpec is the Spec, but for its plans, of a filter that compares part's results with the source.
func comparingSpec(name string, part sweep.Spec, additions float64) sweep.Spec {
	cost := func(dims int) grid.Cost { return sweep.Plus(part.Cost(dims), grid.Cost{Additions: additions}, 1) }
	return sweep.Spec{Name: name, Axes: part.Axes, Skips: part.Skips, Reach: part.Reach, Cost: cost}
}

// compared has compare change n samples of filtered, given those of in, whose holes it may fill.
// Both have straight colour. The result has the alpha and the model of in.
func compared[T simd.Float](filtered, in sweep.Signal, compare func(row, own []T, n int)) sweep.Signal {
	meaning := in.Meaning
	out := sweep.Map(filtered.As(raster.Straight), func(row []T, others [][]T, pixels int) {
		n, own := pixels*meaning.Channels, others[0]
		compare(row, own, n)
		putAlphaBack(row, own, n, meaning)
	}, in.As(raster.Straight))
	out.Model = meaning.Model
	if in.Holes {
		return out
	}
	return out.ReadingOnly()
}
