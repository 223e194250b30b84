package gauss

import (
	"slices"
	"sync"

	"github.com/imfilter/imfilter/internal/sweep"
)

// Lines returns the On of a sweep.Separable for an engine that keeps the whole error
// within tolerance. Each axis gets an equal share of it, so a line is designed only when
// the number of axes is known, and then kept.
func Lines[L any](sigma []float64, tolerance float64, design func(sigma, tolerance float64) L) func(axis, dims int) L {
	sigma = slices.Clone(sigma)
	var plans [sweep.MaxAxes + 1]struct {
		once  sync.Once
		lines [sweep.MaxAxes]L
	}
	return func(axis, dims int) L {
		plan := &plans[dims]
		plan.once.Do(func() {
			share, previous := tolerance/float64(Blurred(sigma, dims)), 0.0
			for a := range plan.lines {
				value, _ := sweep.OnAxis(sigma, a, dims)
				switch value {
				case 0:
				case previous:
					plan.lines[a] = plan.lines[a-1]
				default:
					plan.lines[a] = design(value, share)
				}
				previous = value
			}
		})
		return plan.lines[axis]
	}
}
