package sweep

import "github.com/imfilter/imfilter/grid"

// OnAxis picks a per-axis parameter for an axis of a Point. A single value is for all dims
// axes, and a list is for the last ones.
func OnAxis[T any](values []T, axis, dims int) (value T, ok bool) {
	i := axis - (MaxAxes - len(values))
	switch {
	case axis < MaxAxes-dims:
	case len(values) == 1:
		return values[0], true
	case i >= 0:
		return values[i], true
	}
	return value, false
}

// AxesOf is Spec.Axes for a per-axis parameter.
func AxesOf[T any](values []T) int {
	if len(values) == 1 {
		return 0
	}
	return len(values)
}

// Line is a filter along one axis. A nil one leaves the axis alone.
type Line interface {
	comparable
	Reach() int
	Cost() grid.Cost
}

// Separable completes spec for a filter that is one line on each axis.
// plane makes the pass for the lines y and x; x is nil in all passes but the first.
func Separable[L Line](spec Spec, lineOn func(axis, dims int) L, plane func(y, x L, axis int, src Source) Pass) *Filter {
	var none L
	spec.Reach = func(dims int) (reach Point) {
		for axis := range reach {
			if line := lineOn(axis, dims); line != none {
				reach[axis] = line.Reach()
			}
		}
		return reach
	}
	if spec.Cost == nil {
		spec.Cost = func(dims int) (total grid.Cost) {
			for axis := range MaxAxes {
				if line := lineOn(axis, dims); line != none {
					total = Plus(total, line.Cost(), 1)
				}
			}
			return total
		}
	}
	spec.Plan = func(src Source) []Pass {
		for axis := range Y {
			src.Bytes = src.Bytes && lineOn(axis, src.Dims) == none
		}
		var passes []Pass
		for axis, x := Y, lineOn(X, src.Dims); axis >= 0; axis, x = axis-1, none {
			if y := lineOn(axis, src.Dims); y != none || axis == Y || src.Step[axis] > 1 {
				pass := plane(y, x, axis, src)
				pass.Axis = axis
				passes = append(passes, pass)
			}
		}
		return passes
	}
	return New(spec)
}

// Plus is total with a multiple of cost added.
func Plus(total, cost grid.Cost, times float64) grid.Cost {
	return grid.Cost{
		Additions:       total.Additions + times*cost.Additions,
		Multiplications: total.Multiplications + times*cost.Multiplications,
	}
}

// Products is the cost of a sum of n products.
func Products(n int) grid.Cost {
	return grid.Cost{Additions: float64(max(n-1, 0)), Multiplications: float64(n)}
}
