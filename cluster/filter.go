package cluster

import (
	"slices"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/kernel"
)

// Filter describes a filter, so that another machine can make it. A bad argument is reported
// by the job that uses it.
type Filter recipe.Filter

// Gaussian describes [github.com/imfilter/imfilter.Gaussian]. One σ means every axis, and several the last axes.
func Gaussian(sigma ...float64) Filter {
	return Filter(recipe.Wrap(recipe.Recipe{Kind: recipe.Gaussian, Values: slices.Clone(sigma)}))
}

// Convolve describes [github.com/imfilter/imfilter.Convolve]. To correlate, pass k.Flip().
func Convolve(k *kernel.Kernel) Filter {
	return Filter(recipe.Wrap(recipe.WithKernel(recipe.Convolve, k)))
}

// Median describes [github.com/imfilter/imfilter.Median].
func Median(k *kernel.Kernel) Filter { return Percentile(k, 50) }

// Percentile describes [github.com/imfilter/imfilter.Percentile].
func Percentile(k *kernel.Kernel, percent float64) Filter {
	r := recipe.WithKernel(recipe.Percentile, k)
	r.Percent = percent
	return Filter(recipe.Wrap(r))
}

// Precise describes [github.com/imfilter/imfilter.Precise] of f.
func Precise(f Filter) Filter {
	r := recipe.Of(recipe.Filter(f))
	r.Precise = true
	return Filter(recipe.Wrap(r))
}
