package runsum

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// slice is a box of offsets with a weight.
type slice struct {
	geom.Span
	weight float64
}

// axisSlices is the filter on one axis.
type axisSlices struct {
	slices []slice
	window geom.Span // all offsets, and 0
	gain   float64
}

// newLine is nil if the slices change nothing.
func newLine(all []slice) *axisSlices {
	l, largest := &axisSlices{window: geom.Span{Hi: 1}}, 0.0
	for _, s := range all {
		largest = max(largest, math.Abs(s.weight))
	}
	for _, s := range all {
		if math.Abs(s.weight) >= 1e-9*largest {
			l.slices, l.gain = append(l.slices, s), l.gain+s.weight*float64(s.Len())
			l.window = geom.Span{Lo: min(l.window.Lo, s.Lo), Hi: max(l.window.Hi, s.Hi)}
		}
	}
	if l.window.Len() == 1 && l.gain == 1 {
		return nil
	}
	return l
}

// weightsOf is the staircase at the given offsets, which include all of it.
func weightsOf(all []slice, offsets geom.Span) []float64 {
	weights := make([]float64, offsets.Len())
	for _, s := range all {
		for i := s.Lo; i < s.Hi; i++ {
			weights[i-offsets.Lo] += s.weight
		}
	}
	return weights
}

// foldedTo is l, or an equal line that is no wider than the axis.
func (l *axisSlices) foldedTo(axis geom.Axis) *axisSlices {
	if l == nil || l.Reach() <= axis.Length {
		return l
	}
	var steps []slice
	for i, w := range axis.FoldLine(weightsOf(l.slices, l.window), -l.window.Lo) {
		if last := len(steps) - 1; last >= 0 && math.Abs(w-steps[last].weight) <= 1e-9*math.Abs(w) {
			steps[last].Hi++
		} else {
			steps = append(steps, slice{geom.Span{Lo: i - axis.Length, Hi: i + 1 - axis.Length}, w})
		}
	}
	return newLine(steps)
}

// restart is the number of samples after which a sum starts afresh. Rounding errors add up
// over it, and each start costs about two windows.
func (l *axisSlices) restart() int {
	if l == nil {
		return 256
	}
	return max(min(max(16*l.window.Len(), 256), 1024), l.window.Len())
}

// drifts reports whether the window is so long that steps which all round the same way, as
// they do across an edge, would add up. Each LongSum of steps is then summed once more from
// zero, where it rounds far less, and that takes the steps' place in the sum.
func (l *axisSlices) drifts() bool { return l.window.Len() > 2*simd.LongSum }

// reads is the samples that the outputs need, where those lie step apart.
func (l *axisSlices) reads(outputs geom.Span, step int) geom.Span {
	centres := geom.Span{Lo: outputs.Lo * step, Hi: (outputs.Hi-1)*step + 1}
	if l == nil {
		return centres
	}
	return centres.Grow(-l.window.Lo, l.window.Hi-1)
}

// Reach implements sweep.Line.
func (l *axisSlices) Reach() int { return max(-l.window.Lo, l.window.Hi-1) }

// Cost implements sweep.Line.
func (l *axisSlices) Cost() grid.Cost {
	return grid.Cost{Additions: float64(2 * len(l.slices)), Multiplications: float64(len(l.slices))}
}
