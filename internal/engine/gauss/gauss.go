// Package gauss has what the Gaussian engines share: checking σ, and the sampled curve.
package gauss

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/internal/geom"
)

// MaxSigma is the largest that the front door takes.
const MaxSigma = 1e6

// Check refuses a list of σ that no grid could use, or that passes an engine's limit.
func Check(sigma []float64, limit float64) error {
	if len(sigma) == 0 || len(sigma) > geom.MaxAxes {
		return fmt.Errorf("sigma has %d values, want 1 to %d", len(sigma), geom.MaxAxes)
	}
	for i, value := range sigma {
		if !(value >= 0 && value <= limit) {
			name := "sigma"
			if len(sigma) > 1 {
				name = fmt.Sprintf("sigma[%d]", i)
			}
			return fmt.Errorf("%s is %v, want 0 to %v", name, value, limit)
		}
	}
	return nil
}

// Label is sigma for a filter's name.
func Label(sigma []float64) string {
	return "σ=" + strings.ReplaceAll(strings.Trim(fmt.Sprint(sigma), "[]"), " ", ",")
}

// Blurred is the number of axes, at least 1, that sigma changes on a grid with dims axes.
// The errors of all of them add up.
func Blurred(sigma []float64, dims int) int {
	count := 0
	for axis := range geom.MaxAxes {
		if value, _ := geom.OnAxis(sigma, axis, dims); value > 0 {
			count++
		}
	}
	return max(count, 1)
}

// curve is the Gaussian at a whole offset, with its peak at 1.
func curve(sigma float64, offset int) float64 {
	if offset == 0 {
		return 1
	}
	t := float64(offset) / sigma
	return math.Exp(-t * t / 2)
}

// total is the sum of curve over all offsets.
func total(sigma float64) float64 {
	if sigma >= 1.5 { // the sum is the integral to float64's precision
		return sigma * math.Sqrt(2*math.Pi)
	}
	sum := 1.0
	for offset := 1; offset <= 14; offset++ {
		sum += 2 * curve(sigma, offset)
	}
	return sum
}

// Radius is a short radius beyond which the Gaussian has at most the share tail of its weight.
func Radius(sigma, tail float64) int {
	if sigma > 8 {
		return int(math.Ceil(sigma*math.Sqrt2*math.Erfcinv(tail) - 0.5))
	}
	whole, within, radius := total(sigma), 1.0, 0
	for within < (1-tail)*whole {
		radius++
		within += 2 * curve(sigma, radius)
	}
	return radius
}

// Curve is the sampled, normalised Gaussian.
func Curve(sigma float64) func(offset int) float64 {
	whole := total(sigma)
	return func(offset int) float64 { return curve(sigma, offset) / whole }
}

// Weights is Curve from −radius to radius.
func Weights(sigma float64, radius int) []float64 { return Symmetric(radius, Curve(sigma)) }

// Symmetric samples an even function of sum 1. The two end weights stand for all that lies
// beyond them, which on smooth data is closer to the truth than scaling the others up.
func Symmetric(radius int, weight func(offset int) float64) []float64 {
	weights, rest := make([]float64, 2*radius+1), 1.0
	for offset := range radius {
		w := weight(offset)
		weights[radius-offset], weights[radius+offset] = w, w
		rest -= w
		if offset > 0 {
			rest -= w
		}
	}
	weights[0] += rest / 2
	weights[2*radius] += rest / 2
	return weights
}

// CutAtFourSigma is the Gaussian out to 4σ, normalised there, or with slope the weights whose
// correlation is its derivative. These are SciPy's kernels.
func CutAtFourSigma(sigma float64, slope bool) []float64 {
	radius := int(4*sigma + 0.5)
	weights := make([]float64, 2*radius+1)
	for i := range weights {
		weights[i] = curve(sigma, i-radius)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	for i := 0; slope && i < len(weights); i++ {
		weights[i] *= float64(i-radius) / sigma / sigma
	}
	return weights
}
