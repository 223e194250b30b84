package fir

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/separable"
)

const (
	maxSigma = 1e4
	// gaussianTolerance leaves a fifth of the promised 1e-4 to float32 rounding.
	gaussianTolerance = 8e-5
)

// Gaussian is the sampled Gaussian with the given σ per axis, at most 10,000. It is cut
// where the result stays within 1e-4 of the data's range from the uncut one, near 4σ, so
// its cost grows with σ.
func Gaussian(sigma ...float64) (*Filter, error) {
	if err := gauss.Check(sigma, maxSigma); err != nil {
		return nil, fmt.Errorf("fir: %w", err)
	}
	return (*Filter)(compose.Linear(separable.Blur(sigma, gaussianTolerance))), nil
}
