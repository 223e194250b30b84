package cli

import (
	"flag"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/internal/recipe"
)

// BlurFlags declares the flags of a Gaussian.
func BlurFlags(flags *flag.FlagSet) Maker {
	names := strings.Join(recipe.Engines(), ", ")
	withSigmas := sigmaFlags(flags, recipe.Gaussian, 2)
	engine := flags.String("engine", "auto", "`name`: "+names+"\niir is deriche4, and runsum is runsum4")
	return func() (recipe.Recipe, error) {
		r, name := withSigmas(), strings.ToLower(*engine)
		if !slices.Contains(recipe.Engines(), name) {
			return r, Usagef("there is no engine %q: choose %s", *engine, names)
		}
		if name != "auto" {
			r.Engine = name
		}
		return r, nil
	}
}

func gradientFlags(flags *flag.FlagSet) Maker {
	withSigmas := sigmaFlags(flags, recipe.Gradient, 1)
	return func() (recipe.Recipe, error) { return withSigmas(), checkSigmas(flags) }
}

func sharpenFlags(flags *flag.FlagSet) Maker {
	amount := flags.Float64("amount", 1, "the `share` of the detail that is added again")
	sigma := flags.Float64("sigma", 1, "the size of that detail in `pixels`")
	threshold := thresholdFlag(flags, "leave detail alone that is fainter than this `difference`, in the samples' numbers")
	return func() (recipe.Recipe, error) {
		r := withSigma(recipe.Sharpen, 0, *sigma, *sigma)
		r.Amount, r.Threshold = *amount, threshold()
		return r, nil
	}
}

// sigmaFlags declares -sigma, -sigma-y and -sigma-z. Its result is for when they are parsed.
func sigmaFlags(flags *flag.FlagSet, kind recipe.Kind, usual float64) func() recipe.Recipe {
	across := flags.Float64("sigma", usual, "standard deviation in `pixels`")
	down := flags.Float64("sigma-y", 0, "vertical standard deviation in `pixels`, if it differs")
	depth := flags.Float64("sigma-z", 0, "standard deviation across a stack's `pages` (default each page by itself)")
	return func() recipe.Recipe {
		if !Given(flags, "sigma-y") {
			*down = *across
		}
		return withSigma(kind, *depth, *down, *across)
	}
}

func withSigma(kind recipe.Kind, depth, down, across float64) recipe.Recipe {
	r := recipe.Recipe{Kind: kind, Values: []float64{down, across}}
	switch {
	case depth != 0:
		r.Values = []float64{depth, down, across}
	case down == across:
		r.Line = &recipe.Extent{Values: []float64{across}}
	}
	return r
}

func checkSigmas(flags *flag.FlagSet) error { return notNegative(flags, "sigma", "sigma-y", "sigma-z") }
