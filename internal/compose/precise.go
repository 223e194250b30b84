package compose

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Precise is part in float64 arithmetic, or an error that names what has none.
func Precise(part sweep.Spec) (*sweep.Filter, error) {
	if kept := part.Kept; kept != nil {
		inner, err := Precise(kept.Part)
		if err != nil {
			return nil, err
		}
		return KeepMissing(inner.Spec(), kept.Values), nil
	}
	spec, err := part.InFloat64()
	if err != nil {
		return nil, err
	}
	spec.Name, spec.Float64 = "precise ("+spec.Name+")", true
	return inOwnPrecision(spec.AlsoPrecise()), nil
}

// inOwnPrecision is the filter for spec, with all its stages in float64 if spec says so. A filter
// that is made of precise parts thus does not round what it gives them, or makes of them.
func inOwnPrecision(spec sweep.Spec) *sweep.Filter {
	if !spec.Float64 {
		return sweep.New(spec)
	}
	plan := spec.Plan
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.Part()
		usual := in.Precision
		in.Precision = simd.Float64
		out := plan(in)
		out.Precision = usual
		return out
	}
	return sweep.New(spec)
}

// preciseAround is the Precise of a filter that wrap makes of part.
func preciseAround(part sweep.Spec, wrap func(sweep.Spec) *sweep.Filter) func() (sweep.Spec, error) {
	return func() (sweep.Spec, error) {
		inner, err := part.InFloat64()
		if err != nil {
			return sweep.Spec{}, err
		}
		return wrap(inner).Spec(), nil
	}
}
