package compose

import (
	"math"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Chain is the parts one after another.
func Chain(parts ...sweep.Spec) *sweep.Filter {
	if len(parts) == 1 {
		return sweep.New(parts[0])
	}
	spec := sweep.Spec{Average: true, Linear: true}
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.Name
		spec.Axes = max(spec.Axes, part.Axes)
		spec.Average = spec.Average && part.Average
		spec.Linear = spec.Linear && part.Linear
	}
	spec.Name = "chain (" + strings.Join(names, ", then ") + ")"
	spec.Reach = func(dims int) (total sweep.Point) {
		for _, part := range parts {
			for axis, reach := range part.Reach(dims) {
				total[axis] += min(reach, math.MaxInt-total[axis])
			}
		}
		return total
	}
	spec.Cost = func(dims int) (total grid.Cost) {
		for _, part := range parts {
			total = sweep.Plus(total, part.Cost(dims), 1)
		}
		return total
	}
	inTurn := func(in sweep.Signal) sweep.Signal {
		noise := 0.0
		for i := range parts {
			in = in.Through(&parts[i])
			noise += in.Noise
		}
		in.Noise = noise
		return in
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		if in.Holes && spec.Linear { // one average, with the weights of all parts together
			return overPresent(in, inTurn, false)
		}
		return inTurn(in)
	}
	return sweep.New(spec)
}
