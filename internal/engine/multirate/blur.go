// Package multirate is the engine behind the public package of that name, whose documentation has the method.
package multirate

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// widestDirect is the radius up to which a row is quicker to filter as it lies than to turn
// on its side and decimate.
const widestDirect = 16

// Blur is the multirate Gaussian whose error over all axes is within tolerance.
func Blur(sigma []float64, tolerance float64) sweep.Spec {
	designed, direct := gauss.Lines(sigma, tolerance, newLine), gauss.Lines(sigma, tolerance, shortLine)
	lineOn := func(axis, dims int) *axisBlur {
		if axis == geom.X && direct(axis, dims) != nil {
			return direct(axis, dims)
		}
		return designed(axis, dims)
	}
	spec := sweep.Spec{Name: "multirate Gaussian " + gauss.Label(sigma), Axes: geom.AxesOf(sigma), Average: true}
	spec.Lattice = func(dims int) (steps geom.Point) {
		for axis := range steps {
			steps[axis] = 1
			if l := lineOn(axis, dims); l != nil {
				steps[axis] = l.factor
			}
		}
		return steps
	}
	spec.Cost = func(dims int) (total grid.Cost) {
		rows, columns := 1.0, 1.0 // the shares that are left at the low rate
		if down := lineOn(geom.Y, dims); down != nil {
			rows /= float64(down.factor)
		}
		if across := lineOn(geom.X, dims); across != nil {
			columns /= float64(across.factor)
			total = sweep.Plus(total, across.costAcross(), rows)
		}
		for axis := range geom.X {
			if l := lineOn(axis, dims); l != nil && axis == geom.Y {
				total = sweep.Plus(total, l.costOf(l.cascade, sweep.Plus(grid.Cost{}, l.blur.Cost(), columns)), 1)
			} else if l != nil {
				total = sweep.Plus(total, l.Cost(), 1)
			}
		}
		return total
	}
	spec.Precise = precise.Gaussian(sigma)
	return sweep.Separable[*axisBlur]{On: lineOn, Plane: newPass, Linear: true}.Spec(spec)
}
