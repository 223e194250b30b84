package separable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Of is the filter with one line of weights on each axis, for grids of at least axes axes.
func Of(weights []sweep.Weights, axes int) *sweep.Filter {
	spec := sweep.Spec{Name: "fir separable ", Axes: axes}
	lines, labels := make([]*Line, len(weights)), make([]string, len(weights))
	for i, w := range weights {
		if labels[i] = w.Label(1); !slices.Equal(w.Values, []float64{1}) {
			lines[i] = NewLine(w.Values, w.Before[sweep.X])
			spec.Effort += lines[i].effort(i == len(weights)-1)
		}
		if i < len(weights)-2 && lines[i] != nil {
			spec.Effort += simd.Effort().Pass
		}
	}
	spec.Name, spec.Average = spec.Name+strings.Join(labels, "×"), sweep.AllAverage(weights)
	return sweep.Separable(spec, func(axis, dims int) *Line {
		line, _ := sweep.OnAxis(lines, axis, dims)
		return line
	}, Product)
}

// Factored is w as a product of lines or as a short sum of such products, or nil if it is
// neither. direct is the same filter without factors.
func Factored(w sweep.Weights, direct sweep.Spec) *sweep.Filter {
	if lines, ok := Factors(w); ok && w.Axes > 1 {
		spec := Of(lines, w.Axes).Spec()
		spec.Average = direct.Average
		return sweep.New(spec)
	} else if ok { // a single line would be taken for every axis
		spec := Of([]sweep.Weights{{Values: []float64{1}}, lines[0]}, 1).Spec()
		spec.Name = "fir separable " + w.Label(1)
		return sweep.New(spec)
	}
	size := w.Size()
	terms := lowRankTerms(w, len(w.Values)/(size[sweep.Y]+size[sweep.X]))
	if terms == nil {
		return nil
	}
	plane, spec, holes := NewPlane(terms...), direct, slices.Contains(w.Values, 0)
	spec.Name, spec.Effort = fmt.Sprintf("fir separable %s of rank %d", w.Label(w.Axes), len(terms)), 0
	cost := grid.Cost{Additions: float64(len(terms) - 1)}
	for _, term := range terms {
		term.Across.multiplyZeros() // other terms cover them, or else they are holes
		cost = sweep.Plus(sweep.Plus(cost, term.Across.acrossCost(), 1), term.Down.PlainCost(), 1)
		spec.Effort += term.Across.effort(true) + term.Down.down.Effort()
	}
	spec.Cost = sweep.Fixed(cost)
	spec.Plan = func(src sweep.Source) []sweep.Pass {
		// The terms cover the kernel's zeros too, and would carry a NaN through them.
		if holes && src.Format == simd.Float32 {
			return []sweep.Pass{plane.Pass(sweep.Y, src, direct.Plan(src)[0].Run)}
		}
		return []sweep.Pass{plane.Pass(sweep.Y, src, nil)}
	}
	return sweep.New(spec)
}
