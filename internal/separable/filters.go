package separable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Of is the filter with one line of weights on each axis, for grids of at least axes axes.
func Of(weights []sweep.Weights, axes int) sweep.Spec {
	spec := sweep.Spec{Name: "fir separable ", Axes: axes}
	lines, labels := make([]*Line, len(weights)), make([]string, len(weights))
	for i, w := range weights {
		labels[i] = w.Label(1)
		if !slices.Equal(w.Values, []float64{1}) {
			lines[i] = NewLine(w.Values, w.Before[sweep.X])
			spec.Effort += lines[i].effort(i == len(weights)-1)
		}
		if i < len(weights)-2 && lines[i] != nil {
			spec.Effort += simd.Effort().Pass
		}
	}
	spec.Name, spec.Average = spec.Name+strings.Join(labels, "×"), sweep.AllAverage(weights)
	lineOn := func(axis, dims int) *Line {
		line, _ := sweep.OnAxis(lines, axis, dims)
		return line
	}
	return sweep.Separable[*Line]{On: lineOn, Plane: Product, Linear: true}.Spec(spec)
}

// Factored is w as a product of lines or as a short sum of such products, or nil if it is
// neither. direct is the same filter without factors.
func Factored(w sweep.Weights, direct sweep.Spec) *sweep.Filter {
	if lines, ok := Factors(w); ok && w.Axes > 1 {
		spec := Of(lines, w.Axes)
		spec.Average = direct.Average
		return compose.Linear(spec)
	} else if ok { // a single line would be taken for every axis
		spec := Of([]sweep.Weights{{Values: []float64{1}}, lines[0]}, 1)
		spec.Name = "fir separable " + w.Label(1)
		return compose.Linear(spec)
	}
	terms := termsOf(w)
	if terms == nil {
		return nil
	}
	spec := w.Spec("fir separable", lowRank(w, terms), sweep.Add, func(other sweep.Weights) sweep.Compiled {
		return lowRank(other, termsOf(other))
	})
	spec.Name, spec.Average = fmt.Sprintf("%s of rank %d", spec.Name, len(terms)), direct.Average
	cost := grid.Cost{Additions: float64(len(terms) - 1)}
	for _, term := range terms {
		cost = sweep.Plus(sweep.Plus(cost, term.Across.acrossCost(), 1), term.Down.PlainCost(), 1)
		spec.Effort += term.Across.effort(true) + term.Down.down.Effort()
	}
	spec.Cost = sweep.Fixed(cost)
	return compose.Linear(spec)
}

// termsOf is nil unless w is a sum of so few products that they are less work.
func termsOf(w sweep.Weights) []Term {
	size := w.Size()
	terms := lowRankTerms(w, len(w.Values)/(size[sweep.Y]+size[sweep.X]))
	for _, term := range terms {
		term.Across.multiplyZeros() // other terms cover them, or else they are holes
	}
	return terms
}

// lowRank runs w as its terms, if it has any.
func lowRank(w sweep.Weights, terms []Term) sweep.Compiled {
	if terms == nil {
		return Direct(w)
	}
	plane, noise := NewPlane(terms...), 10*negligible*w.Magnitude()
	// The terms cover the kernel's zeros too, and would carry a NaN through them.
	var direct sweep.Compiled
	if slices.Contains(w.Values, 0) {
		direct = Direct(w)
	}
	return func(src sweep.Source) sweep.Pass {
		var fallback func(*sweep.Tile)
		if direct != nil && src.Floating() {
			fallback = direct(src).Run
		}
		pass := plane.Pass(src, fallback)
		pass.Noise = noise
		return pass
	}
}
