package iir

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Reach implements sweep.Line.
func (l *axisRecursion) Reach() int { return l.reach }

// stepCost is that of moving the state on by one sample.
func (l *axisRecursion) stepCost() grid.Cost {
	return grid.Cost{Additions: float64(l.states + l.states/2), Multiplications: float64(l.states)}
}

// Cost implements sweep.Line: a step and an output in each direction, and the centre tap.
func (l *axisRecursion) Cost() grid.Cost {
	return sweep.Plus(sweep.Products(2*l.states+1), l.stepCost(), 2)
}

// cost adds the pass that saves states, which all axes but X have.
func cost(lineOn func(axis, dims int) *axisRecursion) func(dims int) grid.Cost {
	return func(dims int) (total grid.Cost) {
		for axis := range geom.MaxAxes {
			if l := lineOn(axis, dims); l != nil {
				total = sweep.Plus(total, l.Cost(), 1)
				if axis != geom.X {
					total = sweep.Plus(total, l.stepCost(), 1)
				}
			}
		}
		return total
	}
}

// lead is the run-up that gives a recursion its exact state at one end of a span: it starts
// from zero, repeats the first period for ever by a geometric sum, and runs on to the span.
type lead struct {
	period, rest geom.Span
	backward     bool
	repetition   [3]matrix // for each section
}

func (l *axisRecursion) leads(axis geom.Axis, outputs geom.Span) (forward, backward lead) {
	length, period := axis.Lead(outputs.Lo, l.reach)
	start := outputs.Lo - length
	forward = lead{period: geom.Span{Lo: start, Hi: start + period}, rest: geom.Span{Lo: start + period, Hi: outputs.Lo}}

	length, period = axis.Lead(axis.Length-outputs.Hi, l.reach)
	start = outputs.Hi + length
	backward = lead{period: geom.Span{Lo: start - period, Hi: start}, rest: geom.Span{Lo: outputs.Hi, Hi: start - period}, backward: true}

	for i, s := range l.sections {
		forward.repetition[i], backward.repetition[i] = s.repetition(forward.period.Len()), s.repetition(backward.period.Len())
	}
	return forward, backward
}

// repeat applies the geometric sum to the states of n columns.
func (l *axisRecursion) repeat(run *lead, state []float32, n int) {
	for k, s := range l.sections {
		m, slopes := run.repetition[k], state[2*k*n:][:n]
		if !s.paired {
			for i, slope := range slopes {
				slopes[i] = float32(m[0][0] * float64(slope))
			}
			continue
		}
		levels := state[(2*k+1)*n:][:n]
		for i := range slopes {
			slope, level := float64(slopes[i]), float64(levels[i])
			slopes[i], levels[i] = float32(m[0][0]*slope+m[0][1]*level), float32(m[1][0]*slope+m[1][1]*level)
		}
	}
}
