package imfilter

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/pick"
)

// Gaussian is the blur with the given σ per axis, at most 1e6, by the fastest engine that
// keeps this promise against the sampled, normalised, untruncated Gaussian: 8-bit output is
// never more than 1 from the rounded exact value, and other output is within 1e-3 of the
// data's range. For straight alpha that holds for colour times alpha, which is what shows.
// A NaN spoils only the outputs within the filter's Reach.
//
// From 8 bits to 8 bits it uses shorter kernels, and on vector code 16-bit fixed point with 8
// bits of fraction. Its String and Cost describe the plan for all other types.
func Gaussian(sigma ...float64) (grid.Filter, error) {
	if err := gauss.Check(sigma, gauss.MaxSigma); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return pick.Gaussian(sigma, pick.Fastest), nil
}

// Sharpen is the unsharp mask src + amount·(src − blurred), where blurred is the Gaussian
// with the given σ per axis. An amount of 0.5 to 1.5 with σ near 1 suits a photograph.
// It keeps an image's alpha, and the colour of transparent pixels never shows.
func Sharpen(amount float64, sigma ...float64) (grid.Filter, error) {
	if !(amount >= 0 && amount <= math.MaxFloat32) {
		return nil, fmt.Errorf("imfilter: amount is %v, want a finite number from 0 on", amount)
	}
	if err := gauss.Check(sigma, gauss.MaxSigma); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	if amount == 0 {
		return Gaussian(0)
	}
	return compose.Sharpen(amount, pick.Gaussian(sigma, pick.Fastest).Spec()), nil
}
