package main

import (
	"flag"
	"math"
	"strings"

	"github.com/imfilter/imfilter/cluster"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
)

// maker describes a filter from flags that have been parsed.
type maker func() (cluster.Filter, error)

// filters has, for each verb, what declares its flags.
var filters = func() map[string]func(*flag.FlagSet) maker {
	byName := map[string]func(*flag.FlagSet) maker{}
	for _, f := range cli.Filters {
		byName[f.Name] = func(flags *flag.FlagSet) maker { return declare(f, flags) }
	}
	return byName
}()

// filterSummaries has a line for each verb.
func filterSummaries() (lines string) {
	for _, f := range cli.Filters {
		lines += cli.Summary(f.Name, f.Summary)
	}
	return lines
}

// ownUsage is for the flags that the main command's words do not fit.
var ownUsage = map[string]string{
	"sigma":    "standard deviation along x and y, in `samples`",
	"sigma-y":  "standard deviation along y, in `samples`, if it differs",
	"sigma-z":  "standard deviation along z, in `samples` (default each plane by itself)",
	"size-z":   "the box's `length` along z",
	"search-z": "the `length` of the search window along z",
	"engine":   "`name`: " + strings.Join(recipe.FiniteEngines(), ", "),
	"range":    "smooth what differs by less than this `difference`, in the stored numbers (required)",
	"noise":    "the noise's standard `deviation`, in the stored numbers (required)",
}

func declare(f cli.Filter, flags *flag.FlagSet) maker {
	makeRecipe := f.Declare(flags)
	for name, usage := range ownUsage {
		if declared := flags.Lookup(name); declared != nil {
			declared.Usage = usage
		}
	}
	var linear bool
	cli.LinearFlag(flags, &linear)
	return func() (cluster.Filter, error) {
		r, err := makeRecipe()
		if err != nil {
			return cluster.Filter{}, err
		}
		r.LinearLight = linear
		return cluster.Filter(recipe.Wrap(r)), checkRecipe(flags, r)
	}
}

// checkRecipe finds what is wrong whatever the array.
func checkRecipe(flags *flag.FlagSet, r recipe.Recipe) error {
	switch {
	case r.Kind.KeepsEdges() && r.Tolerance == 0:
		return cli.Usagef("give -%s: no task sees enough of the array to estimate it", cli.ToleranceFlag(r.Kind))
	case r.Threshold != nil && math.IsInf(*r.Threshold, 0):
		return cli.Usagef("-threshold is infinite, want a finite number")
	}
	if err := r.CheckFinite(); err != nil {
		return cli.Usagef("%w", err)
	}
	return cli.Blame(flags, r.Kind, r.Check())
}
