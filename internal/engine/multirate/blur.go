// Package multirate is the inside of package multirate, whose documentation has the method.
package multirate

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/sweep"
)

// widestDirect is the radius up to which a row is quicker to filter as it lies than to turn
// on its side and decimate.
const widestDirect = 16

// Blur is the multirate Gaussian whose error over all axes is within tolerance.
func Blur(sigma []float64, tolerance float64) sweep.Spec {
	designed, direct := gauss.Lines(sigma, tolerance, newLine), gauss.Lines(sigma, tolerance, shortLine)
	lineOn := func(axis, dims int) *line {
		if axis == sweep.X && direct(axis, dims) != nil {
			return direct(axis, dims)
		}
		return designed(axis, dims)
	}
	spec := sweep.Spec{Name: "multirate Gaussian " + gauss.Label(sigma), Axes: sweep.AxesOf(sigma), Average: true}
	spec.Lattice = func(dims int) (steps sweep.Point) {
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
		if down := lineOn(sweep.Y, dims); down != nil {
			rows /= float64(down.factor)
		}
		if across := lineOn(sweep.X, dims); across != nil {
			columns /= float64(across.factor)
			total = sweep.Plus(total, across.costAcross(), rows)
		}
		for axis := range sweep.X {
			if l := lineOn(axis, dims); l != nil && axis == sweep.Y {
				total = sweep.Plus(total, l.costOf(l.cascade, sweep.Plus(grid.Cost{}, l.blur.Cost(), columns)), 1)
			} else if l != nil {
				total = sweep.Plus(total, l.Cost(), 1)
			}
		}
		return total
	}
	return sweep.Separable[*line]{On: lineOn, Plane: newPass, Linear: true, Fixed: true}.Spec(spec)
}
