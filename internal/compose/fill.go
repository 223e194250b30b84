package compose

import (
	"slices"

	"github.com/imfilter/imfilter/internal/sweep"
)

// FillMissing is SkipMissing for a destination that declares the values too. As under KeepMissing,
// no valid result becomes one of them, and one that the destination cannot hold becomes NaN.
func FillMissing(part sweep.Spec, values []float64) *sweep.Filter {
	values = slices.Clone(values)
	spec := aroundHoles("filling", part, values)
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.Part()
		k := &keeping{part: &part, values: values}
		if err := k.settle(in); err != nil {
			return in.Fail(err)
		}
		out := marked(in, values).Through(&part).As(in.Model)
		out = sweep.ByFormat(k.format(out, in), avoiding[float32], avoiding[float64])(k, out)
		if len(k.lost) == 0 || in.Model.HasAlpha() {
			out = Unfilled(out, in)
		}
		out.Holes = in.Holes
		if in.Model.HasAlpha() {
			return out
		}
		return out.Keeping()
	}
	spec.Precise = preciseAround(part, func(precise sweep.Spec) *sweep.Filter { return FillMissing(precise, values) })
	return inOwnPrecision(spec)
}
