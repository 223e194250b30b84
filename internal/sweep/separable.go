package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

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
	// Linear says that the lines are weighted sums, so that on a short axis one can be a matrix.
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
func (s Separable[L]) Reach(dims int) (reach geom.Point) {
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
	for axis := range geom.MaxAxes {
		if line := s.On(axis, dims); line != none {
			total = Plus(total, line.Cost(), 1)
		}
	}
	return total
}

// Plan filters the two axes of a plane in one pass, and each further axis in another.
func (s Separable[L]) Plan(in Signal) Signal {
	var none L
	var lines [geom.MaxAxes]L
	var filters [geom.MaxAxes]bool
	var reach geom.Point
	for axis := geom.MaxAxes - in.Dims; axis < geom.MaxAxes; axis++ {
		lines[axis] = s.On(axis, in.Dims)
		filters[axis], reach[axis] = lines[axis] != none, reachOf(lines[axis])
	}
	s.Linear = s.Linear && in.Arithmetic() == simd.Float32 // as a matrix is
	layout := in.layout(filters, reach, s.Linear)

	// Each axis is merged into the pixel, one of the plane's, or further.
	plane := [2]L{none, lines[layout.Across]}
	var merged, further []int
	for axis := geom.X; axis >= 0; axis-- {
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
	if s.Linear && in.InIntegers() && in.Format == simd.Uint8 && len(further) > 0 && len(merged) == 0 {
		out, ok := s.inFixedPoint(in, layout, plane, further)
		if ok {
			return out
		}
	}
	if len(merged)+len(further) > 0 || in.Step != geom.Ones {
		in = in.Part()
	}
	if plane != [2]L{} || len(merged) > 0 || len(further) == 0 || in.Step != geom.Ones {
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

// inFixedPoint is Plan with Fixed16 between the passes. ok is false if a pass declines that.
func (s Separable[L]) inFixedPoint(in Signal, layout geom.Layout, plane [2]L, further []int) (out Signal, ok bool) {
	var none L
	left := len(further)
	if plane != [2]L{} {
		left++
	}
	out = in
	then := func(layout geom.Layout, down, across L) bool {
		left--
		out.Precision = simd.Fixed16
		if left == 0 {
			out.Precision = in.Precision
		}
		out = out.Then(layout, s.pass(out, layout, down, across))
		return !out.Form.Floating()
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
	ok = left == 0 || then(layout, plane[0], plane[1])
	return out, ok
}

// isMatrix reports whether a line is quicker as a matrix than with its run-up at both ends.
func (s Separable[L]) isMatrix(line L, src Source, axis int) bool {
	length := src.Size[axis]
	short := length <= shortAxis || length <= longestMatrix && reachOf(line) > length
	return short && s.Linear && !src.small() && src.Step == geom.Ones
}

func (s Separable[L]) pass(in Signal, layout geom.Layout, down, across L) Pass {
	var pass Pass
	if reach := max(reachOf(down), reachOf(across)); reach > quickReach {
		pass = s.awaitPlane(in, reach, down, across, in.Arranged(layout))
	} else {
		pass = s.Plane(down, across, in.Arranged(layout))
	}
	if pass.Reach == (geom.Point{}) {
		pass.Reach[geom.Y], pass.Reach[geom.X] = reachOf(down), reachOf(across)
	}
	return pass
}

// quickReach is that of the longest line that takes only milliseconds to fold and compile.
const quickReach = 1 << 15

// awaitPlane is Plane, unless the call is cancelled first. No pass runs then.
func (s Separable[L]) awaitPlane(in Signal, reach int, down, across L, src Source) Pass {
	pass, ok := Await(in, reach, func() Pass { return s.Plane(down, across, src) })
	if !ok {
		pass.Sum = &Sum{}
	}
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
