package multirate

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/gauss"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Gaussian is the blur with the given σ per axis, at most 1e6.
func Gaussian(sigma ...float64) (*Filter, error) {
	if err := gauss.Check(sigma, gauss.MaxSigma); err != nil {
		return nil, fmt.Errorf("multirate: %w", err)
	}
	lineOn := gauss.Lines(sigma, gauss.Tolerance, newLine)
	spec := sweep.Spec{Name: "multirate Gaussian " + gauss.Label(sigma), Axes: sweep.AxesOf(sigma), Average: true}
	spec.Cost = func(dims int) (total grid.Cost) {
		for axis := range sweep.X {
			if l := lineOn(axis, dims); l != nil {
				total = sweep.Plus(total, l.Cost(), 1)
			}
		}
		if across := lineOn(sweep.X, dims); across != nil {
			rows := 1.0
			if down := lineOn(sweep.Y, dims); down != nil {
				rows /= float64(down.factor)
			}
			total = sweep.Plus(total, across.costOf(across.whole, across.blur.PlainCost()), rows)
		}
		return total
	}
	return (*Filter)(sweep.Separable(spec, lineOn, newPass)), nil
}
