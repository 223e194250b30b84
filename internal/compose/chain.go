package compose

import (
	"math"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Chain is the parts one after another.
func Chain(parts ...sweep.Spec) *sweep.Filter {
	if len(parts) == 1 {
		return sweep.New(parts[0])
	}
	if inner, ok := keptAlike(parts); ok {
		return KeepMissing(Chain(inner...).Spec(), parts[0].Kept.Values)
	}
	spec := sweep.Spec{Average: true, Linear: true, Ordered: true, Skips: true, Float64: true}
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.Name
		spec.Axes = max(spec.Axes, part.Axes)
		spec.Average = spec.Average && part.Average
		spec.Linear = spec.Linear && part.Linear
		spec.Ordered = spec.Ordered && part.Ordered
		spec.Skips = spec.Skips && part.Skips
		spec.Float64 = spec.Float64 && part.Float64
		spec.Parts += max(part.Parts, 1)
	}
	spec.Name = "chain (" + strings.Join(names, ", then ") + ")"
	spec.Reach = func(dims int) (total geom.Point) {
		for _, part := range parts {
			for axis, reach := range part.Reach(dims) {
				total[axis] += min(reach, math.MaxInt-total[axis])
			}
		}
		return total
	}
	spec.Cost = func(dims int) grid.Cost { return totalCost(parts, dims) }
	spec.Precise = func() (sweep.Spec, error) {
		precise := make([]sweep.Spec, len(parts))
		for i, part := range parts {
			var err error
			if precise[i], err = part.InFloat64(); err != nil {
				return sweep.Spec{}, err
			}
		}
		return Chain(precise...).Spec(), nil
	}
	c := &chain{parts: parts, count: float64(spec.Parts), skips: spec.Skips}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		switch {
		case in.Holes && !in.KeepsHoles && spec.Linear && spec.Average: // one average, with the weights of all parts together
			return overPresent(in, c.unrounded, false)
		case spec.Linear && spec.Average && in.BytesToBytes():
			return in.WhereOpaque(c.inFixedPoint, c.unrounded)
		case spec.Ordered:
			return in.WhereOpaque(c.unrounded, c.unrounded)
		}
		return c.unrounded(in)
	}
	return inOwnPrecision(spec)
}

// keptAlike is the filters inside the parts, if all of those keep the same missing values.
func keptAlike(parts []sweep.Spec) (inner []sweep.Spec, ok bool) {
	for _, part := range parts {
		if part.Kept == nil || slices.Compare(part.Kept.Values, parts[0].Kept.Values) != 0 {
			return nil, false
		}
		inner = append(inner, part.Kept.Part)
	}
	return inner, true
}

const (
	// oneLevel is the error that a chain in fixed point stays within, as a share of white.
	oneLevel = 1.0 / math.MaxUint8
	// AverageError is the most that an average is off beyond the Noise that it reports.
	AverageError = 1e-3
)

type chain struct {
	parts []sweep.Spec
	count float64 // with the parts of those parts that are chains
	skips bool
}

func (c *chain) unrounded(in sweep.Signal) sweep.Signal {
	return c.inTurn(in, in.Arithmetic(), in.Arithmetic(), 0)
}

// inFixedPoint lets averages keep 8 bits of fraction between them. That is twice as fast as
// floats, but only in vectors.
func (c *chain) inFixedPoint(in sweep.Signal) sweep.Signal {
	if simd.Current() == simd.Go || !in.InIntegers() {
		return c.unrounded(in)
	}
	out := c.inTurn(in, simd.Fixed16, in.Precision, oneLevel/c.count)
	if out.Noise+c.count*AverageError > oneLevel {
		return c.unrounded(in)
	}
	return out
}

// inTurn gives the results between the parts one precision, and the last another.
func (c *chain) inTurn(in sweep.Signal, between, last simd.Format, slack float64) sweep.Signal {
	noise, interim := 0.0, in.Interim
	for i := range c.parts {
		precision, isLast := between, i == len(c.parts)-1
		if isLast {
			precision = last
		}
		in.Interim = interim || !isLast
		out := in.ThroughTo(precision, slack, &c.parts[i])
		noise += out.Noise
		// KeepMissing knows the source's holes, but not those that a part has added.
		if in.Holes && in.KeepsHoles && (!isLast || !c.skips) {
			out = sweep.ByFormat(sweep.Widest(out.Form), withHolesOf[float32], withHolesOf[float64])(out, in)
		}
		in = out
	}
	in.Noise = noise
	return in
}
