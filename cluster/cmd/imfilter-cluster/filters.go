package main

import (
	"context"
	"flag"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/cluster"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/internal/cli"
)

// maker describes a filter from flags that have been parsed. It may ask whether the input is a line.
type maker func(isLine func() bool) (cluster.Filter, error)

var filters = map[string]func(*flag.FlagSet) maker{"blur": blurFlags, "convolve": convolveFlags, "median": medianFlags}

// hasOneAxis leaves it to the job to report an error.
func hasOneAxis(ctx context.Context, input string) bool {
	address, err := store.Parse(input)
	if err != nil {
		return false
	}
	s, err := store.Open(ctx, address)
	if err != nil {
		return false
	}
	array, err := zarr.Open(ctx, s)
	return err == nil && array.Dims == 1
}

func blurFlags(flags *flag.FlagSet) maker {
	across := flags.Float64("sigma", 2, "standard deviation on the last two axes, in `samples`")
	down := flags.Float64("sigma-y", 0, "standard deviation on the last axis but one, in `samples`, if it differs")
	depth := flags.Float64("sigma-z", 0, "standard deviation on the third axis from the end, in `samples` (default each plane by itself)")
	return func(isLine func() bool) (cluster.Filter, error) {
		if !cli.Given(flags, "sigma-y") {
			*down = *across
		}
		sigma := []float64{*depth, *down, *across}
		if _, err := imfilter.Gaussian(sigma...); err != nil {
			return cluster.Filter{}, cli.Usagef("%w", err)
		}
		switch {
		case *depth != 0:
			return cluster.Gaussian(sigma...), nil
		case *down == *across && isLine():
			return cluster.Gaussian(*across), nil
		}
		return cluster.Gaussian(*down, *across), nil
	}
}

func convolveFlags(flags *flag.FlagSet) maker {
	choice := cli.KernelFlags(flags)
	return func(func() bool) (cluster.Filter, error) {
		k, err := choice.Kernel()
		if err != nil {
			return cluster.Filter{}, err
		}
		if choice.Correlate {
			k = k.Flip()
		}
		return cluster.Convolve(k), nil
	}
}

func medianFlags(flags *flag.FlagSet) maker {
	window := cli.WindowFlags(flags)
	percent := flags.Float64("percentile", 50, "the `percent` of the window that lies below the result")
	return func(isLine func() bool) (cluster.Filter, error) {
		k, err := window.Kernel(isLine())
		if err != nil {
			return cluster.Filter{}, err
		}
		if _, err := imfilter.Percentile(k, *percent); err != nil {
			return cluster.Filter{}, cli.Usagef("%w", err)
		}
		return cluster.Percentile(k, *percent), nil
	}
}
