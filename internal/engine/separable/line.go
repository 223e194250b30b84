// Package separable runs sums of products of one-dimensional kernels: along each row as
// it is loaded, then down a ring of those rows. It is the inside of fir's separable
// filters, and of the engines that build on them.
package separable

import (
	"sync"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Line is a one-dimensional kernel.
type Line struct {
	weights       []float64
	before, after int
	rounded       []float32
	down          *simd.Stencil
	across        *simd.Stencil  // nil where simd.Slide serves
	half          simd.Symmetric // nil unless the line is even
	mean          func() *simd.Mean
}

// NewLine compiles the weights, and keeps them.
func NewLine(weights []float64, anchor int) *Line {
	l := &Line{weights: weights, before: anchor, after: len(weights) - 1 - anchor, rounded: make([]float32, len(weights))}
	for i, w := range weights {
		l.rounded[i] = float32(w)
	}
	l.down, l.mean = simd.NewStencil(l.column(0, 1), 1), sync.OnceValue(func() *simd.Mean { return simd.NewMean(l.rounded) })
	if len(weights) > simd.LongSum || l.down.Taps() < len(weights) {
		taps := make([]simd.Tap, len(weights))
		for i, w := range l.rounded {
			taps[i] = simd.Tap{Link: simd.Link{Column: int32(i)}, Weight: w}
		}
		l.across = simd.NewStencil(taps, 1)
	} else if l.even() {
		l.half = l.rounded[anchor:]
	}
	return l
}

// multiplyZeros makes Across faster, where it does not matter if a NaN passes through a zero.
func (l *Line) multiplyZeros() {
	if l.across != nil && len(l.weights) <= simd.LongSum && 2*l.down.Taps() > len(l.weights) {
		l.across = nil
	}
}

// acrossCost is Cost for Across.
func (l *Line) acrossCost() grid.Cost {
	if l.half == nil && l.across == nil {
		return sweep.Products(len(l.weights))
	}
	return l.Cost()
}

func (l *Line) even() bool {
	for i, w := range l.rounded {
		if w != l.rounded[len(l.rounded)-1-i] {
			return false
		}
	}
	return l.before == l.after && l.before > 0
}

// column is the line as taps down one layer of a ring.
func (l *Line) column(layer, layers int) []simd.Tap {
	taps := make([]simd.Tap, len(l.rounded))
	for i, w := range l.rounded {
		taps[i] = simd.Tap{Link: simd.Link{Row: int32(i*layers + layer)}, Weight: w}
	}
	return taps
}

// Weights are the line's own, which the caller must not change.
func (l *Line) Weights() []float32 { return l.rounded }

// Down makes a Band of n samples from the rows around it.
func (l *Line) Down(dst *simd.Sink, src [][]float32, n int) {
	if l.half != nil {
		l.half.Down(dst, src, n)
		return
	}
	l.down.Apply(dst, src, n, 1)
}

// Reach implements sweep.Line.
func (l *Line) Reach() int { return max(l.before, l.after) }

// Cost implements sweep.Line.
func (l *Line) Cost() grid.Cost {
	if l.half != nil {
		return grid.Cost{Additions: float64(len(l.rounded) - 1), Multiplications: float64(len(l.half))}
	}
	return l.PlainCost()
}

// PlainCost is Cost where symmetry is not used.
func (l *Line) PlainCost() grid.Cost { return sweep.Products(l.down.Taps()) }

// effort is that of Across or of Down.
func (l *Line) effort(across bool) float64 {
	e, taps := simd.Effort(), float64(len(l.rounded))
	switch {
	case !across && l.half != nil:
		return e.PairedDown * taps
	case !across:
		return l.down.Effort()
	case l.half != nil:
		return e.Line + e.Paired*taps
	case l.across != nil:
		return e.Line + l.across.Effort()
	}
	return e.Line + e.Slid*taps
}

func (l *Line) gain() (sum float64) {
	if l == nil {
		return 1
	}
	for _, w := range l.weights {
		sum += w
	}
	return sum
}

func (l *Line) taps() int {
	if l == nil {
		return 0
	}
	return l.down.Taps()
}

func (l *Line) extent() (before, after int) {
	if l == nil {
		return 0, 0
	}
	return l.before, l.after
}

// foldedTo is l, or an equal line that is no wider than the axis.
func (l *Line) foldedTo(axis geom.Axis) *Line {
	if l == nil || l.Reach() <= axis.Length {
		return l
	}
	return NewLine(axis.FoldLine(l.weights, l.before), axis.Length)
}

// Across filters a Band of rows. dst may be src.
func (l *Line) Across(dst, src, scratch [][]float32, n, channels int, stopper simd.Stopper) {
	switch {
	case l.half != nil:
		l.half.Across(dst, src, n, channels)
	case l.across != nil:
		l.across.Apply(&simd.Sink{Rows: scratch, Stopper: stopper}, src, n, channels)
		for i, row := range dst {
			copy(row[:n], scratch[i])
		}
	default:
		simd.Slide(dst, src, l.rounded, n, channels)
	}
}
