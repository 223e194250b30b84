package precise

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// axisWeights is the weights on one axis. A nil one leaves the axis alone.
type axisWeights struct {
	offsets  geom.Span
	weight   func(offset int) float64
	compiled sweep.Memo[geom.Axis, *stencils]
}

// Reach implements sweep.Line.
func (l *axisWeights) Reach() int { return max(-l.offsets.Lo, l.offsets.Hi-1) }

// Cost implements sweep.Line.
func (l *axisWeights) Cost() grid.Cost { return sweep.Products(l.offsets.Len()) }

// stencils is a line made ready for an axis, in either direction.
type stencils struct {
	before, after int
	gain          float64
	down, across  *simd.Stencil64
}

var unchanged = newStencils([]float64{1}, 0)

func newStencils(weights []float64, anchor int) *stencils {
	column, row := make([]simd.Link, len(weights)), make([]simd.Link, len(weights))
	for i := range weights {
		column[i].Row, row[i].Column = int32(i), int32(i)
	}
	return &stencils{
		before: anchor, after: len(weights) - 1 - anchor, gain: floats.SumCompensated(weights),
		down: simd.NewStencil64(column, weights, 1), across: simd.NewStencil64(row, weights, 1),
	}
}

// on is the line folded to the axis, if it is wider than that.
func (l *axisWeights) on(axis geom.Axis) *stencils {
	if l == nil {
		return unchanged
	}
	if l.Reach() <= axis.Length {
		axis = geom.Axis{Length: l.Reach()} // one plan for all axes that it fits
	}
	return l.compiled.Get(axis, func() *stencils {
		before, after := min(-l.offsets.Lo, axis.Length), min(l.offsets.Hi-1, axis.Length)
		if l.Reach() > axis.Length {
			before, after = axis.Length, axis.Length
		}
		// Millions of weights may fold into one, so their sums are compensated (Kahan).
		sums, lost := make([]float64, before+1+after), make([]float64, before+1+after)
		for offset := l.offsets.Lo; offset < l.offsets.Hi; offset++ {
			i := before + axis.Folded(offset)
			term := l.weight(offset) - lost[i]
			sum := sums[i] + term
			lost[i] = sum - sums[i] - term
			sums[i] = sum
		}
		return newStencils(sums, before)
	})
}

// Lines is for one line of weights on each axis, or a single one for all.
func Lines(name string, axes int, weights []sweep.Weights) Maker {
	return func() (sweep.Spec, error) {
		lines := make([]*axisWeights, len(weights))
		for i, w := range weights {
			if !slices.Equal(w.Values, []float64{1}) {
				anchor := w.Before[geom.X]
				lines[i] = &axisWeights{offsets: geom.Span{Lo: -anchor, Hi: len(w.Values) - anchor}}
				lines[i].weight = func(offset int) float64 { return w.Values[anchor+offset] }
			}
		}
		return separable(name, axes, lines), nil
	}
}

// Gaussian is for the blur with the given σ per axis.
func Gaussian(sigma []float64) Maker {
	sigma = slices.Clone(sigma)
	return func() (sweep.Spec, error) {
		return separable("Gaussian "+gauss.Label(sigma), geom.AxesOf(sigma), gaussians(sigma)), nil
	}
}

// Slope is for the derivative of that blur along one axis, given σ for every axis of a geom.Point.
func Slope(along int, sigma []float64) Maker {
	return func() (sweep.Spec, error) {
		lines, s := gaussians(sigma), sigma[along]
		curve := lines[along].weight
		lines[along].weight = func(offset int) float64 { return curve(offset) * float64(offset) / s / s }
		return separable("Gaussian derivative", 0, lines), nil
	}
}

// gaussians reach as far as SciPy's at truncate=8. What lies beyond weighs about 1e-15.
func gaussians(sigma []float64) []*axisWeights {
	lines := make([]*axisWeights, len(sigma))
	for i, s := range sigma {
		if s > 0 {
			radius := int(8*s + 0.5)
			lines[i] = &axisWeights{offsets: geom.Span{Lo: -radius, Hi: radius + 1}, weight: gauss.Curve(s)}
		}
	}
	return lines
}

func separable(name string, axes int, lines []*axisWeights) sweep.Spec {
	on := func(axis, dims int) *axisWeights {
		l, _ := geom.OnAxis(lines, axis, dims)
		return l
	}
	return sweep.Separable[*axisWeights]{On: on, Plane: planePass}.Spec(sweep.Spec{Name: name, Axes: axes})
}

func planePass(downLine, acrossLine *axisWeights, src sweep.Source) sweep.Pass {
	down, across := downLine.on(src.Axis(geom.Y)), acrossLine.on(src.Axis(geom.X))
	var window geom.Window
	window.Before[geom.Y], window.After[geom.Y] = down.before, down.after
	window.Before[geom.X], window.After[geom.X] = across.before, across.after
	pass := sweep.WindowPass(window, src, func(t *sweep.Tile) {
		switch {
		case acrossLine == nil:
			sumWindows(t, &window, down.down)
		case downLine == nil:
			sumWindows(t, &window, across.across)
		default:
			sumBothWays(t, down, across)
		}
	})
	pass.Sum = &sweep.Sum{Gain: down.gain * across.gain}
	size := window.Size()
	return inFloat64(pass.ForTaps(max(size[geom.Y], size[geom.X]), src))
}

// sumBothWays filters each row along itself as it is loaded, and then down a ring of those rows.
func sumBothWays(t *sweep.Tile, down, across *stencils) {
	in, out := sweep.Read[float64](t, 0), sweep.Write[float64](t)
	xs, n := t.Xs.Grow(across.before, across.after), t.Xs.Len()*t.Channels
	loaded, band := sweep.Rows[float64](t, simd.Band, xs.Len()*t.Channels), sweep.Rows[float64](t, simd.Band, n)
	height := down.before + down.after
	ys := geom.Span{Lo: t.Ys.Lo + down.after - simd.RoundUp(height, simd.Band), Hi: t.Ys.Hi + down.after}
	ring := sweep.NewRing[float64](t, ys.Lo, height+simd.Band, 1, n)
	for top := range t.Bands(ys, simd.Band) {
		in.Load(loaded, top, xs)
		across.across.Apply(ring.Push(simd.Band), loaded, n, t.Channels, t)
		y := top - down.after
		if y < t.Ys.Lo {
			continue
		}
		down.down.Apply(band, ring.From(y-down.before), n, 1, t)
		out.Store(band, y, t.Xs)
	}
}
