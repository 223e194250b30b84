package gauss

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Lines returns the On of a sweep.Separable for an engine that keeps the whole error
// within tolerance. Each axis gets an equal share of it, so a line is designed only when
// the number of axes is known, and then kept.
func Lines[L any](sigma []float64, tolerance float64, design func(sigma, tolerance float64) L) func(axis, dims int) L {
	sigma = slices.Clone(sigma)
	var plans sweep.Memo[int, *[geom.MaxAxes]L]
	return func(axis, dims int) L {
		return plans.Get(dims, func() *[geom.MaxAxes]L {
			var lines [geom.MaxAxes]L
			share, previous := tolerance/float64(Blurred(sigma, dims)), 0.0
			for a := range lines {
				value, _ := geom.OnAxis(sigma, a, dims)
				switch value {
				case 0:
				case previous:
					lines[a] = lines[a-1]
				default:
					lines[a] = design(value, share)
				}
				previous = value
			}
			return &lines
		})[axis]
	}
}
