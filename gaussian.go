package imfilter

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/gauss"
	"github.com/imfilter/imfilter/internal/separable"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/multirate"
)

// multirateFrom is the σ from which decimating is faster than the direct sum, as measured
// by BenchmarkSwitch in bench.
const multirateFrom = 2.25

// Gaussian is the blur with the given σ per axis, at most 1e6, by the fastest engine that
// keeps this promise against the sampled, normalised, untruncated Gaussian: 8-bit output is
// never more than 1 from the rounded exact value, and other output is within 1e-3 of the
// data's range. For straight alpha that holds for colour times alpha, which is what shows.
// A NaN spoils only the outputs within the filter's Reach.
//
// From 8 bits to 8 bits it uses shorter kernels, and on vector code 16-bit fixed point with 8
// bits of fraction. Its String and Cost describe the plan for all other types.
func Gaussian(sigma ...float64) (grid.Filter, error) {
	f, err := gaussian(sigma)
	if err != nil {
		return nil, err
	}
	return f, nil
}

func gaussian(sigma []float64) (*sweep.Filter, error) {
	if err := gauss.Check(sigma, gauss.MaxSigma); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	if slices.Max(sigma) >= multirateFrom {
		f, err := multirate.Gaussian(sigma...)
		return (*sweep.Filter)(f), err
	}
	return gauss.Promised(func(tolerance float64) *sweep.Filter { return separable.Blur(sigma, tolerance) }), nil
}

// Sharpen is the unsharp mask src + amount·(src − blurred), where blurred is the Gaussian
// with the given σ per axis. An amount of 0.5 to 1.5 with σ near 1 suits a photograph.
// It keeps an image's alpha.
func Sharpen(amount float64, sigma ...float64) (grid.Filter, error) {
	if !(amount >= 0 && amount <= math.MaxFloat32) {
		return nil, fmt.Errorf("imfilter: amount is %v, want a finite number from 0 on", amount)
	}
	blur, err := gaussian(sigma)
	if err != nil {
		return nil, err
	}
	if amount == 0 {
		return Gaussian(0)
	}
	spec := blur.Spec()
	spec.Name, spec.Average, spec.Sharpen = fmt.Sprintf("unsharp mask of amount %v on %s", amount, spec.Name), false, amount
	spec.Coarse = nil // the amount magnifies the error
	spec.Cost = func(dims int) grid.Cost { return sweep.Plus(blur.Cost(dims), sweep.Products(2), 1) }
	return sweep.New(spec), nil
}
