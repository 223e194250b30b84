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

// Separable is a filter that is one line on each axis.
type Separable[L Line] struct {
	// On is the line for an axis of a grid with dims axes.
	On func(axis, dims int) L
	// Plane makes the pass for two lines, either of which may be nil. Plan sets its Reach,
	// if that is zero.
	Plane func(down, across L, src Source) Pass
	// Linear says that the lines are weighted sums, so that on a short axis one is a matrix.
	Linear bool
}

// Spec completes a description.
func (s Separable[L]) Spec(spec Spec) Spec {
	spec.Reach, spec.Plan = s.Reach, s.Plan
	if spec.Cost == nil {
		spec.Cost = s.Cost
	}
	return spec
}

// Reach is that of the lines.
func (s Separable[L]) Reach(dims int) (reach Point) {
	for axis := range reach {
		reach[axis] = reachOf(s.On(axis, dims))
	}
	return reach
}

func reachOf[L Line](line L) int {
	var none L
	if line == none {
		return 0
	}
	return line.Reach()
}

// Cost is the sum of the lines'.
func (s Separable[L]) Cost(dims int) (total grid.Cost) {
	var none L
	for axis := range MaxAxes {
		if line := s.On(axis, dims); line != none {
			total = Plus(total, line.Cost(), 1)
		}
	}
	return total
}

// Plan filters the two axes of a plane in one pass, and each further axis in another.
func (s Separable[L]) Plan(in Signal) Signal {
	var none L
	var lines [MaxAxes]L
	for axis := MaxAxes - in.Dims; axis < MaxAxes; axis++ {
		lines[axis] = s.On(axis, in.Dims)
	}
	layout := in.layout(func(axis int) bool { return lines[axis] != none }, s.Linear)
	matrices := s.Linear && !in.small() && in.Step == ones
	isMatrix := func(axis int) bool { return layout.Merges(axis) || matrices && in.Size[axis] <= shortAxis }

	down, across := none, lines[layout.Across]
	lines[layout.Across] = none
	if !isMatrix(layout.Down) {
		down, lines[layout.Down] = lines[layout.Down], none
	}
	more := lines != [MaxAxes]L{}
	if more || in.Step != ones {
		in = in.Part()
	}
	if down != none || across != none || !more || in.Step != ones {
		in = s.then(in, layout, down, across)
	}
	for axis := X; axis >= 0; axis-- {
		onAxis := layout
		onAxis.Down = axis
		switch line := lines[axis]; {
		case line == none && in.Step[axis] == 1:
		case layout.Merges(axis):
			in = in.Then(layout, s.matrixOf(line, in, axis).mixing(in.Source, layout, axis))
		case isMatrix(axis):
			in = in.Then(onAxis, s.matrixOf(line, in, axis).down(in.Arranged(onAxis)))
		default:
			in = s.then(in, onAxis, line, none)
		}
	}
	return in
}

func (s Separable[L]) then(in Signal, layout Layout, down, across L) Signal {
	pass := s.Plane(down, across, in.Arranged(layout))
	pass.Linear = s.Linear
	if pass.Reach == (Point{}) {
		pass.Reach[Y], pass.Reach[X] = reachOf(down), reachOf(across)
	}
	return in.Then(layout, pass)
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

// Fixed is Spec.Cost for a filter that costs the same on any grid.
func Fixed(cost grid.Cost) func(int) grid.Cost { return func(int) grid.Cost { return cost } }
