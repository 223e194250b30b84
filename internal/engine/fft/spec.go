package fft

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// promised is the error that a correlation may have, as a share of Σ|k| times the largest sample.
const promised = 1e-5

// Spec describes the correlation with w. It does no work before a call.
func Spec(w sweep.Weights) sweep.Spec {
	var kernels sweep.Memo[sweep.Fit, *kernel]
	var plans sweep.Memo[atLevel[Grid], *plan]
	return sweep.Spec{
		Name: "fft " + w.Label(w.Axes), Axes: w.Axes,
		Reach: func(int) geom.Point { return w.Reach() },
		Cost: func(int) grid.Cost {
			src := LargeGrid(w)
			layout := src.LayoutFor(w.Reach())
			shape := ShapeFor(w.Window.Arranged(layout), src.InLayout(layout))
			return shape.Cost(src.InLayout(layout))
		},
		Plan: func(in sweep.Signal) sweep.Signal {
			fit := sweep.FitTo(w.Window, in.Source)
			p, ok := sweep.Await(in, len(w.Values), func() *plan {
				return plans.Get(atLevel[Grid]{GridOf(in.Source), simd.Current()}, func() *plan {
					k := kernels.Get(fit, func() *kernel { return newKernel(w.Folded(fit, sweep.Add).Arranged(fit.Layout)) })
					return k.planFor(ShapeFor(k.Window, in.InLayout(fit.Layout)))
				})
			})
			switch {
			case !ok:
				return in
			case p.steps == nil:
				return in.Fail(fmt.Errorf("the kernel %s needs too large a tile for an FFT", w.Label(w.Axes)))
			}
			return in.Then(fit.Layout, p.pass(in.InLayout(fit.Layout).Size, in.BytesToBytes()))
		},
	}
}

// Effort is that of the correlation, for a window that is no wider than the source.
func Effort(w geom.Window, src sweep.Source) float64 {
	layout := src.LayoutFor(w.Reach())
	src = src.InLayout(layout)
	shape := ShapeFor(w.Arranged(layout), src)
	return shape.Effort(src)
}

// LeastEffort is below any Effort.
func LeastEffort() float64 { return simd.FourierEffort().Tile - simd.FourierEffort().Load }

// Grid is all that the choice of a plan takes from a source.
type Grid struct {
	size           geom.Point
	dims, channels int
	model          raster.Model
	border         grid.Border
}

// GridOf is for a source in the grid's axes.
func GridOf(src sweep.Source) Grid {
	return Grid{src.Size, src.Dims, src.Channels, src.Model, src.Border}
}

// LargeGrid is the source for which a filter states its cost: some millions of floats, and
// several times the kernel. Last axes that the kernel leaves alone are short, as channels are.
func LargeGrid(w sweep.Weights) sweep.Source {
	const samples, short = 1 << 22, 3
	src := sweep.Source{Meaning: raster.Meaning{Channels: 1}, Dims: max(w.Axes, 2), Format: simd.Float32, Size: geom.Ones, Step: geom.Ones}
	kernel, first, last := w.Size(), geom.MaxAxes-src.Dims, geom.X
	for ; last > first+1 && kernel[last] == 1; last-- {
		src.Size[last] = short
	}
	side := int(math.Round(math.Pow(samples, 1/float64(last+1-first))))
	for axis := first; axis <= last; axis++ {
		src.Size[axis] = max(side, 4*kernel[axis])
	}
	return src
}

// pass runs the plan on a source of the given size. bytes says that it leads from 8 bits to 8 bits.
func (p *plan) pass(size geom.Point, bytes bool) sweep.Pass {
	const invisible = 0.01
	hidesNoise := bytes && math.MaxUint8*noise*p.magnitude < invisible
	return sweep.Pass{
		Reach: p.Reach(), Tiling: sweep.Tiling{Anchored: p.shape.step()},
		Sum: &sweep.Sum{Gain: p.sum, Noise: promised * p.magnitude},
		Run: func(t *sweep.Tile) {
			w := newWorker(p, t)
			w.size, w.hidesNoise = size, hidesNoise
			w.run()
		},
	}
}
