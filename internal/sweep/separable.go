package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
)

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
	// Fixed says that Raw passes on bytes can also read and write 16-bit fixed point, with
	// simd.FixedOne to a level. That is then what lies between them.
	Fixed bool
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
	var filters [MaxAxes]bool
	var reach Point
	for axis := MaxAxes - in.Dims; axis < MaxAxes; axis++ {
		lines[axis] = s.On(axis, in.Dims)
		filters[axis], reach[axis] = lines[axis] != none, reachOf(lines[axis])
	}
	layout := in.layout(filters, reach, s.Linear)

	// Each axis is merged into the pixel, one of the plane's, or further.
	plane := [2]L{none, lines[layout.Across]}
	var merged, further []int
	for axis := X; axis >= 0; axis-- {
		switch line := lines[axis]; {
		case axis == layout.Across || line == none && (in.Step[axis] == 1 || axis == layout.Down):
		case layout.Merges(axis):
			merged = append(merged, axis)
		case axis == layout.Down && !s.isMatrix(line, in.Source, axis):
			plane[0] = line
		default:
			further = append(further, axis)
		}
	}
	if s.Fixed && in.Raw && in.Format == simd.Uint8 && len(further) > 0 && len(merged) == 0 {
		out, ok := s.inFixedPoint(in, layout, plane, further)
		if ok {
			return out
		}
	}
	if len(merged)+len(further) > 0 || in.Step != ones {
		in = in.Part()
	}
	if plane != [2]L{} || len(merged) > 0 || len(further) == 0 || in.Step != ones {
		pass := s.pass(in, layout, plane[0], plane[1])
		for _, axis := range merged {
			s.matrixOf(lines[axis], in, axis).mixInto(&pass, in.Source, layout, axis)
		}
		in = in.Then(layout, pass)
	}
	for _, axis := range further {
		layout.Down = axis
		if s.isMatrix(lines[axis], in.Source, axis) {
			in = in.Then(layout, s.matrixOf(lines[axis], in, axis).down(in.Arranged(layout)))
		} else {
			in = in.Then(layout, s.pass(in, layout, lines[axis], none))
		}
	}
	return in
}

// inFixedPoint is Plan without floats. ok is false if a pass declines.
func (s Separable[L]) inFixedPoint(in Signal, layout Layout, plane [2]L, further []int) (out Signal, ok bool) {
	var none L
	out = in
	then := func(layout Layout, down, across L) bool {
		if out.node != in.node {
			out.node.fixedPoint = true
			out.Raw, out.Fill = true, in.Fill.Times(simd.FixedOne)
		}
		pass := s.pass(out, layout, down, across)
		out = out.Then(layout, pass)
		return pass.Raw
	}
	// The plane comes last, since its halo costs the most to compute again.
	for _, axis := range further {
		line := s.On(axis, in.Dims)
		onAxis := layout
		onAxis.Down = axis
		if s.isMatrix(line, in.Source, axis) || !then(onAxis, line, none) {
			return out, false
		}
	}
	ok = plane == [2]L{} || then(layout, plane[0], plane[1])
	return out, ok
}

// isMatrix reports whether a line is quicker as a matrix than with its run-up at both ends.
func (s Separable[L]) isMatrix(line L, src Source, axis int) bool {
	length := src.Size[axis]
	short := length <= shortAxis || length <= longestMatrix && reachOf(line) > length
	return short && s.Linear && !src.small() && src.Step == ones
}

func (s Separable[L]) pass(in Signal, layout Layout, down, across L) Pass {
	var pass Pass
	if reach := max(reachOf(down), reachOf(across)); reach > quickReach {
		pass = s.awaitPlane(in, reach, down, across, in.Arranged(layout))
	} else {
		pass = s.Plane(down, across, in.Arranged(layout))
	}
	pass.Linear = s.Linear
	if pass.Reach == (Point{}) {
		pass.Reach[Y], pass.Reach[X] = reachOf(down), reachOf(across)
	}
	return pass
}

// quickReach is that of the longest line that takes only milliseconds to fold and compile.
const quickReach = 1 << 15

// awaitPlane is Plane, unless the call is cancelled first. No pass runs then.
func (s Separable[L]) awaitPlane(in Signal, reach int, down, across L, src Source) Pass {
	pass, _ := Await(in, reach, func() Pass { return s.Plane(down, across, src) })
	return pass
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
