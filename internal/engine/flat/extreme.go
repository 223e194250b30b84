package flat

import (
	"errors"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Extreme is a flat dilation or erosion. It passes over a NaN.
type Extreme struct {
	weights   sweep.Weights
	reduction simd.Reduction
	shape     shape
}

// shape is a support made ready: a line on each axis if it is a rectangle, and else a program.
type shape struct {
	lines   [geom.MaxAxes]*axisWindow
	program *program
}

// Dilation is max x(p − q), over the offsets q from the anchor at which k is not zero.
func Dilation(k *kernel.Kernel) (*Extreme, error) { return newExtreme(k.Flip(), simd.Max) }

// Erosion is min x(p + q), over the same offsets.
func Erosion(k *kernel.Kernel) (*Extreme, error) { return newExtreme(k, simd.Min) }

func newExtreme(k *kernel.Kernel, r simd.Reduction) (*Extreme, error) {
	w, err := SupportOf(k)
	if err != nil {
		return nil, err
	}
	return &Extreme{w, r, shapeOf(w)}, nil
}

// SupportOf is sweep.WeightsOf for a kernel that must have a weight other than zero.
func SupportOf(k *kernel.Kernel) (sweep.Weights, error) {
	w, err := sweep.WeightsOf(k)
	if err == nil && !slices.ContainsFunc(w.Values, func(value float64) bool { return value != 0 }) {
		err = errors.New("the kernel's support is empty: all its weights are zero")
	}
	return w, err
}

func shapeOf(w sweep.Weights) (s shape) {
	size, count := w.Size(), 0
	low, high := size, geom.Point{}
	rows := size
	rows[geom.X] = 1
	var at geom.Point
	for row := range slices.Chunk(w.Values, size[geom.X]) {
		before := count
		for x, value := range row {
			if value != 0 {
				low[geom.X], high[geom.X] = min(low[geom.X], x), max(high[geom.X], x+1)
				count++
			}
		}
		for axis := 0; axis < geom.X && count > before; axis++ {
			low[axis], high[axis] = min(low[axis], at[axis]), max(high[axis], at[axis]+1)
		}
		at.Next(rows)
	}
	extent := high.Minus(low)
	if float64(count) < extent.Product() {
		return shape{program: newProgram(w)}
	}
	for axis := range s.lines {
		s.lines[axis] = newLine(geom.Span{Lo: low[axis], Hi: high[axis]}.Shift(-w.Before[axis]))
	}
	return s
}

// Label is the size of the window, for a filter's name.
func (e *Extreme) Label() string { return e.weights.Label(e.weights.Axes) }

// Spec describes the filter of all channels alike.
func (e *Extreme) Spec(engine string) sweep.Spec { return e.spec(engine, false) }

// AsStored is what compose.AsStored would make of Spec, but keeps alpha within its pass, and
// so needs no floats.
func (e *Extreme) AsStored(engine string) *sweep.Filter {
	spec := e.spec(engine, true)
	plan := spec.Plan
	spec.Plan = func(in sweep.Signal) sweep.Signal { return plan(in.As(in.Stored)) }
	spec.Skips = true
	return sweep.New(spec.AlsoPrecise())
}

func (e *Extreme) spec(engine string, keepsAlpha bool) sweep.Spec {
	compiled := func(s shape) sweep.Compiled {
		return func(src sweep.Source) sweep.Pass { return extremePass(s, e.reduction, src, keepsAlpha) }
	}
	compile := func(w sweep.Weights) sweep.Compiled { return compiled(shapeOf(w).inOnePass(w)) }
	spec := e.weights.Spec(engine, compiled(e.shape), math.Max, compile)
	if e.shape.program != nil {
		spec.Cost = sweep.Fixed(grid.Cost{Additions: float64(e.shape.program.operations())})
	} else {
		lines := e.shape.byLines(e.reduction, keepsAlpha)
		spec.Plan = lines.Plan
		spec.Cost = func(dims int) grid.Cost { return costOf(lines, dims, false) }
	}
	spec.Plan = Ignoring(e.weights, e.reduction, spec.Plan)
	return spec
}

// byLines is for a rectangle.
func (s *shape) byLines(r simd.Reduction, keepsAlpha bool) sweep.Separable[*axisWindow] {
	return sweep.Separable[*axisWindow]{
		On: func(axis, _ int) *axisWindow { return s.lines[axis] },
		Plane: func(down, across *axisWindow, src sweep.Source) sweep.Pass {
			var plane shape
			plane.lines[geom.Y], plane.lines[geom.X] = down, across
			return extremePass(plane, r, src, keepsAlpha)
		},
	}
}

// Minimum is the erosion of all channels by the box that has the given reach.
func Minimum(reach geom.Point) sweep.Plan { return extremeWithin(reach, simd.Min, math.Inf(1)) }

// Maximum is the like dilation.
func Maximum(reach geom.Point) sweep.Plan { return extremeWithin(reach, simd.Max, math.Inf(-1)) }

func extremeWithin(reach geom.Point, op simd.Reduction, ignored float64) sweep.Plan {
	return func(in sweep.Signal) sweep.Signal {
		var box shape
		for axis, length := range in.Size {
			each := min(reach[axis], length)
			box.lines[axis] = newLine(geom.Span{Lo: -each, Hi: each + 1})
		}
		if in.Border == grid.Ignore {
			in.Fill = sweep.Flat(ignored)
		}
		return box.byLines(op, false).Plan(in)
	}
}

// inOnePass is a program in place of lines on more axes than a plane has.
func (s shape) inOnePass(w sweep.Weights) shape {
	if s.program == nil && w.Planes() > 1 {
		return shape{program: newProgram(w)}
	}
	return s
}

// Ignoring teaches the plan of a maximum or a minimum over w's support the border Ignore, and
// holes. A window with no sample inside gives the lowest or the highest value of the source's
// type. Among holes, a window with nothing valid leaves its sample as it is.
func Ignoring(w sweep.Weights, r simd.Reduction, plan sweep.Plan) sweep.Plan {
	return func(in sweep.Signal) sweep.Signal {
		holes := in.Holes && in.Form.Floating()
		if in.Border != grid.Ignore && !holes {
			return plan(in)
		}
		neutral := simd.Extreme(r, simd.Float32).Neutral()
		if in.Border == grid.Ignore {
			in.Fill = sweep.Flat(neutral)
		}
		out := plan(in)
		if holes {
			return sweep.ByFormat(sweep.Widest(out.Form, in.Form), unchangedWhere[float32], unchangedWhere[float64])(out, in, neutral)
		}
		// In a pass on integers, the fill has saturated already.
		if in.Floating() || !out.Form.Floating() || w.HasAnchor() {
			return out
		}
		limit := min(max(neutral, in.Format.Lowest()), float64(in.Format.Largest()))
		return sweep.ByFormat(out.Form, replaced[float32], replaced[float64])(out, neutral, limit)
	}
}

func unchangedWhere[T simd.Float](out, in sweep.Signal, value float64) sweep.Signal {
	channels := in.Channels
	return sweep.Map(out, func(row []T, others [][]T, pixels int) {
		simd.TakeHoles(row, others[0], row, pixels*channels, T(value))
	}, in).ReadingOnly()
}

func replaced[T simd.Float](in sweep.Signal, old, value float64) sweep.Signal {
	channels := in.Channels
	return sweep.Map(in, func(row []T, _ [][]T, pixels int) {
		for i, sample := range row[:pixels*channels] {
			if sample == T(old) {
				row[i] = T(value)
			}
		}
	})
}
