package multirate

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/blur"
	"github.com/imfilter/imfilter/internal/gauss"
)

// Gaussian is the blur with the given σ per axis, at most 1e6.
func Gaussian(sigma ...float64) (*Filter, error) {
	if err := gauss.Check(sigma, gauss.MaxSigma); err != nil {
		return nil, fmt.Errorf("multirate: %w", err)
	}
	return (*Filter)(blur.New(sigma, blur.Multirate)), nil
}
