package multirate

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/pick"
)

// Gaussian is the blur with the given σ per axis, at most 1e6.
func Gaussian(sigma ...float64) (*Filter, error) {
	if err := gauss.Check(sigma, gauss.MaxSigma); err != nil {
		return nil, fmt.Errorf("multirate: %w", err)
	}
	return (*Filter)(pick.Gaussian(sigma, pick.Multirate)), nil
}
