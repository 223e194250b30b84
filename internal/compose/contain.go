package compose

import (
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Contained is the Spec without Spills. If it had those, it gets zeros for holes, and every output
// within its Reach of one becomes a hole.
func Contained(spec sweep.Spec) sweep.Spec {
	if !spec.Spills {
		return spec
	}
	plan := spec.Plan
	spec.Spills = false
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		if !in.Holes {
			return plan(in)
		}
		return contained(in, plan, flat.Minimum(spec.Reach(in.Dims)))
	}
	return spec
}

// contained works in float32, as all plans that spill do.
func contained(in sweep.Signal, plan, minimum sweep.Plan) sweep.Signal {
	in = in.Part()
	in.Holes = false
	channels := in.Channels
	values, present := split[float32](in, simd.ZeroHoles), split[float32](in, simd.WeighHoles)
	out := sweep.Map(plan(values), func(row []float32, others [][]float32, pixels int) {
		simd.MarkEqual(row, others[0], pixels*channels, 0)
	}, minimum(present))
	out.Holes = true
	return out
}
