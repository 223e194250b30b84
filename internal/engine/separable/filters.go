package separable

import (
	"fmt"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// DirectSpec describes the direct sum, which it compiles at the first call. Its Effort is
// only that of the taps. The caller sets its Average.
func DirectSpec(w sweep.Weights) sweep.Spec {
	taps := w.Taps()
	spec := w.Spec("fir direct", nil, sweep.Add, Direct)
	spec.Cost, spec.Effort = sweep.Fixed(sweep.Products(taps)), float64(taps)
	return spec
}

// Of is the filter with one line of weights on each axis, for grids of at least axes axes.
func Of(weights []sweep.Weights, axes int) sweep.Spec {
	spec := sweep.Spec{Name: "fir separable ", Axes: axes}
	lines, labels := make([]*Line, len(weights)), make([]string, len(weights))
	for i, w := range weights {
		labels[i] = w.Label(1)
		if !slices.Equal(w.Values, []float64{1}) {
			lines[i] = NewLine(w.Values, w.Before[geom.X])
			spec.Effort += lines[i].effort(i == len(weights)-1)
		}
		if i < len(weights)-2 && lines[i] != nil {
			spec.Effort += simd.Effort().Pass
		}
	}
	spec.Name, spec.Average = spec.Name+strings.Join(labels, "×"), sweep.AllAverage(weights)
	lineOn := func(axis, dims int) *Line {
		line, _ := geom.OnAxis(lines, axis, dims)
		return line
	}
	spec.Precise = precise.Lines("separable "+strings.Join(labels, "×"), axes, weights)
	return sweep.Separable[*Line]{On: lineOn, Plane: Product, Linear: true}.Spec(spec)
}

// Factoring says what Factored is for.
type Factoring struct {
	// Layout is the one that the weights will run in.
	Layout geom.Layout
	// ToBeat is the effort from which factors are of no use.
	ToBeat float64
	// Bytes says that samples and results have 8 bits. No sample then stands out, and rounding
	// hides what a sum of terms leaves where they should cancel.
	Bytes bool
}

// Factored is w as a product of lines or as a short sum of such products, if it is either.
// The caller sets the Spec's Average.
func Factored(w sweep.Weights, how Factoring) (spec sweep.Spec, ok bool) {
	arranged := w.Arranged(how.Layout)
	lines, ok := Factors(arranged)
	if !ok {
		return sumOfProducts(w, arranged, how)
	}
	taps := 0
	for _, line := range lines {
		taps += line.Taps()
	}
	if leastPerTap*float64(taps) > how.ToBeat {
		return spec, false
	}
	spec = product(arranged, lines)
	if how.Layout == geom.Natural {
		return spec, true
	}
	effort := spec.Effort
	lines, ok = Factors(w)
	if !ok {
		return spec, false
	}
	spec = product(w, lines)
	spec.Effort = effort
	return spec, true
}

// leastPerTap is below the effort of a line's tap at any level.
const leastPerTap = 0.4

func product(w sweep.Weights, lines []sweep.Weights) sweep.Spec {
	if w.Axes > 1 {
		return Of(lines, w.Axes)
	}
	// A single line would be taken for every axis.
	spec := Of([]sweep.Weights{{Values: []float64{1}}, lines[0]}, 1)
	spec.Name = "fir separable " + w.Label(1)
	return spec
}

func sumOfProducts(w, arranged sweep.Weights, how Factoring) (spec sweep.Spec, ok bool) {
	terms := termsOf(arranged, how)
	if terms == nil {
		return spec, false
	}
	var compiled sweep.Compiled
	if how.Layout == geom.Natural {
		compiled = summing(w, terms)
	}
	spec = w.Spec("fir separable", compiled, sweep.Add, func(other sweep.Weights) sweep.Compiled {
		return summing(other, termsOf(other, how))
	})
	spec.Name = fmt.Sprintf("%s of rank %d", spec.Name, len(terms))
	cost := grid.Cost{Additions: float64(len(terms) - 1)}
	for _, term := range terms {
		cost = sweep.Plus(sweep.Plus(cost, term.Across.acrossCost(), 1), term.Down.PlainCost(), 1)
		spec.Effort += term.Across.effort(true) + term.Down.down.Effort()
	}
	const cacheMisses = 1.12 // a ring of several layers outgrows the first cache
	spec.Cost, spec.Effort = sweep.Fixed(cost), cacheMisses*spec.Effort
	return spec, true
}

// termsOf is nil unless w is a sum of so few products that they are less work, and as safe.
func termsOf(w sweep.Weights, how Factoring) (terms []Term) {
	size := w.Size()
	taps := min(float64(len(w.Values)), how.ToBeat/leastPerTap)
	products := lowRank(w, int(taps)/(size[geom.Y]+size[geom.X]))
	if products == nil || !how.Bytes && !keepsFaultsLocal(w, products) {
		return nil
	}
	hasHoles := slices.Contains(w.Values, 0)
	for _, p := range products {
		term := Term{NewLine(p.down, w.Before[geom.Y]), NewLine(p.across, w.Before[geom.X])}
		if how.Bytes || !hasHoles {
			term.Across.multiplyZeros()
		}
		terms = append(terms, term)
	}
	return terms
}

// summing runs w as its terms, if it has any.
func summing(w sweep.Weights, terms []Term) sweep.Compiled {
	if terms == nil {
		return Direct(w)
	}
	plane, noise := NewPlane(terms...), 10*negligible*w.Magnitude()
	return func(src sweep.Source) sweep.Pass {
		pass := plane.Pass(src)
		pass.Sum.Noise = noise
		return pass
	}
}
