package imfilter

import (
	"errors"
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

const (
	maxGradientSigma = 1e4
	// recursiveFrom is the σ above which a recursion is faster than the direct sum.
	recursiveFrom = 16
)

// GradientMagnitude is the length of the gradient of a Gaussian blur with the given σ per axis,
// at most 10,000, as SciPy's gaussian_gradient_magnitude. It is measured per sample, so a ramp
// of slope 1 gives 1; below σ = 0.8 it gives less, as in SciPy. An axis with σ = 0 plays no part.
// It keeps an image's alpha.
//
// Up to σ = 16 it uses SciPy's weights. Beyond, it runs [iir.Derivative], whose time does not
// grow, and in which a NaN spoils its whole channel.
func GradientMagnitude(sigma ...float64) (grid.Filter, error) {
	if err := gauss.Check(sigma, maxGradientSigma); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	if slices.Max(sigma) == 0 {
		return nil, errors.New("imfilter: sigma is 0 on every axis, which leaves none for a gradient")
	}
	var sigmas [geom.MaxAxes]float64
	for axis := range sigmas {
		sigmas[axis], _ = geom.OnAxis(sigma, axis, geom.MaxAxes)
	}
	var slopes [geom.MaxAxes]sweep.Spec
	for axis, value := range sigmas {
		if value == 0 {
			continue
		}
		var err error
		slopes[axis], err = slopeOn(axis, sigmas[:])
		if err != nil {
			return nil, err
		}
		slopes[axis].Precise = func() (sweep.Spec, error) {
			slope, err := precise.Slope(axis, sigmas[:])()
			return compose.Linear(slope).Spec(), err
		}
	}
	spec := sweep.Spec{Name: "gradient magnitude " + gauss.Label(sigma), Axes: geom.AxesOf(sigma)}
	return compose.Magnitude(spec, func(dims int) []sweep.Spec {
		return slices.DeleteFunc(slices.Clone(slopes[geom.MaxAxes-dims:]), func(s sweep.Spec) bool { return s.Plan == nil })
	}), nil
}

// slopeOn is the derivative along one axis, given σ for every axis of a Point.
func slopeOn(along int, sigmas []float64) (sweep.Spec, error) {
	if slices.Max(sigmas) > recursiveFrom {
		order := make([]int, len(sigmas))
		order[along] = 1
		f, err := iir.Derivative(order, sigmas...)
		if err != nil {
			return sweep.Spec{}, err
		}
		return sweep.SpecOf(f)
	}
	lines := make([]sweep.Weights, len(sigmas))
	for axis, sigma := range sigmas {
		weights := gauss.CutAtFourSigma(sigma, axis == along)
		lines[axis] = sweep.Weights{Window: geom.WindowOf([]int{len(weights)}, []int{len(weights) / 2}), Values: weights, Axes: 1}
	}
	return compose.Linear(separable.Of(lines, 0)).Spec(), nil
}
