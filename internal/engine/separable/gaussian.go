package separable

import (
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Gaussian is the line that is within tolerance of a Gaussian, or nil if doing nothing is.
func Gaussian(sigma, tolerance float64) *Line {
	radius := gauss.Radius(sigma, tolerance)
	if radius == 0 {
		return nil
	}
	return NewLine(gauss.Weights(sigma, radius), radius)
}

// Blur is the direct Gaussian whose error over all axes is within tolerance.
func Blur(sigma []float64, tolerance float64) sweep.Spec {
	spec := sweep.Spec{Name: "fir Gaussian " + gauss.Label(sigma), Axes: geom.AxesOf(sigma), Average: true}
	spec.Precise = precise.Gaussian(sigma)
	return sweep.Separable[*Line]{On: gauss.Lines(sigma, tolerance, Gaussian), Plane: Average, Linear: true}.Spec(spec)
}
