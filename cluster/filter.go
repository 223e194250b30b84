package cluster

import (
	"errors"
	"slices"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// Filter describes a filter, so that another machine can make it. A bad argument is reported
// by the job that uses it.
type Filter struct{ recipe recipe }

// Gaussian describes [imfilter.Gaussian]. One σ means every axis, and several the last axes.
func Gaussian(sigma ...float64) Filter {
	return Filter{recipe{Kind: gaussian, Values: slices.Clone(sigma)}}
}

// Convolve describes [imfilter.Convolve]. To correlate, pass k.Flip().
func Convolve(k *kernel.Kernel) Filter { return withKernel(convolve, k) }

// Median describes [imfilter.Median].
func Median(k *kernel.Kernel) Filter { return Percentile(k, 50) }

// Percentile describes [imfilter.Percentile].
func Percentile(k *kernel.Kernel, percent float64) Filter {
	f := withKernel(percentile, k)
	f.recipe.Percent = percent
	return f
}

// Precise describes [imfilter.Precise] of f.
func Precise(f Filter) Filter {
	f.recipe.Precise = true
	return f
}

type kind string

const (
	gaussian   kind = "gaussian"
	convolve   kind = "convolve"
	percentile kind = "percentile"
)

// recipe goes into a job's digest as JSON. A new field must be left out where it is zero, or an
// unfinished job of an earlier release would count as another.
type recipe struct {
	Kind          kind
	Values        []float64 // σ, or a kernel's weights
	Shape, Anchor []int
	Percent       float64
	Precise       bool `json:",omitzero"`
}

func (r recipe) name() string {
	if r.Precise {
		return "precise " + string(r.Kind)
	}
	return string(r.Kind)
}

func withKernel(kind kind, k *kernel.Kernel) Filter {
	if k == nil {
		return Filter{recipe{Kind: kind}}
	}
	return Filter{recipe{Kind: kind, Values: k.Weights(), Shape: k.Shape(), Anchor: k.Anchor()}}
}

func (r recipe) build() (grid.Filter, error) {
	f, err := r.buildOrdinary()
	if err != nil || !r.Precise {
		return f, err
	}
	return imfilter.Precise(f)
}

func (r recipe) buildOrdinary() (grid.Filter, error) {
	switch {
	case r.Kind == "":
		return nil, errors.New("the job has no filter")
	case r.Kind == gaussian:
		return imfilter.Gaussian(r.Values...)
	case len(r.Values) == 0:
		return nil, errors.New("the kernel is nil or empty")
	}
	k, err := kernel.New(r.Values, r.Shape...)
	if err != nil {
		return nil, err
	}
	k, err = k.WithAnchor(r.Anchor...)
	if err != nil {
		return nil, err
	}
	if r.Kind == percentile {
		return imfilter.Percentile(k, r.Percent)
	}
	return imfilter.Convolve(k)
}
