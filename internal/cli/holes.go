package cli

import (
	"math"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/sweep"
)

// FillHoles is imfilter.SkipMissing, but keeps valid results off the values: in a file that
// declares those, they would be new holes.
func FillHoles(f grid.Filter, values ...float64) (grid.Filter, error) {
	skipping, err := imfilter.SkipMissing(f, values...)
	if err != nil || len(values) == 0 {
		return skipping, err
	}
	part, err := sweep.SpecOf(f)
	if err != nil {
		return nil, err
	}
	return compose.FillMissing(compose.Contained(part), values), nil
}

// OnlyFilling changes no valid sample. Under FillHoles, it gives a hole the mean of what is within reach.
func OnlyFilling(reach []int) (grid.Filter, error) {
	widths := make([]int, len(reach))
	for axis, each := range reach {
		widths[axis] = 2*each + 1
	}
	mean, err := imfilter.Box(widths...)
	if err != nil {
		return nil, err
	}
	return recipe.Thresholded(mean, math.Inf(1))
}
