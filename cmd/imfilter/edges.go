package main

import (
	"flag"
	"fmt"
	"math"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/noise"
)

// edgeRecipe is an edge-preserving filter. Its tolerance, the -range or the -noise, says how far
// apart samples may be and still count as alike.
type edgeRecipe struct {
	build         func(over span, tolerance float64) (grid.Filter, error)
	toleranceFlag string
	// tolerance is 0 if the samples are to decide it.
	tolerance float64
	suiting   func(noise.Estimate) float64
	guidePath string
	guide     *grid.Grid
}

// recipe checks the tolerance. Its filter has the right window, and stands in until the samples are seen.
func (e *edgeRecipe) recipe(flags *flag.FlagSet) (recipe, error) {
	if given(flags, e.toleranceFlag) {
		if err := compose.CheckSpread("-"+e.toleranceFlag, e.tolerance); err != nil {
			return recipe{}, usagef("%w", err)
		}
	}
	build := func(over span) (grid.Filter, error) { return e.build(over, 1) }
	return recipe{build: build, gain: 1, edges: e}, nil
}

// rangeFlags declares -range and -guide.
func rangeFlags(flags *flag.FlagSet, suiting func(noise.Estimate) float64) *edgeRecipe {
	e := &edgeRecipe{toleranceFlag: "range", suiting: suiting}
	flags.Float64Var(&e.tolerance, "range", 0, "smooth what differs by less than this `difference`, in the numbers of the samples or the guide (default by their noise)")
	flags.StringVar(&e.guidePath, "guide", "", "take the edges from this picture or array `file`, of the same size")
	return e
}

func bilateralFlags(flags *flag.FlagSet) maker {
	sigmas := sigmaFlags(flags, 2)
	// The distance of two colours adds up the noise of all channels.
	e := rangeFlags(flags, func(found noise.Estimate) float64 { return 2 * found.Sigma * math.Sqrt(float64(found.Colours)) })
	e.build = func(over span, tolerance float64) (grid.Filter, error) {
		if over == everyAxis { // a guide may bring volumes, but only -sigma-z smooths across their pages
			over = withinPage
		}
		f, err := imfilter.Bilateral(tolerance, sigmas(over)...)
		return f, blaming(flags, err, "sigma", "sigma-y", "sigma-z")
	}
	return func(*console) (recipe, error) {
		if err := cli.NotNegative(flags, "sigma", "sigma-y", "sigma-z"); err != nil {
			return recipe{}, err
		}
		return e.recipe(flags)
	}
}

func guidedFlags(flags *flag.FlagSet) maker {
	widths := widthFlags(flags, "size", 5, "the box")
	e := rangeFlags(flags, func(found noise.Estimate) float64 { return 2 * found.Sigma })
	e.build = func(over span, tolerance float64) (grid.Filter, error) {
		f, err := imfilter.Guided(tolerance, widths(over)...)
		return f, blaming(flags, err, "size", "size-z")
	}
	return func(*console) (recipe, error) { return e.recipe(flags) }
}

func denoiseFlags(flags *flag.FlagSet) maker {
	widths := widthFlags(flags, "search", 21, "the search window")
	patch := flags.Int("patch", 7, "the `width` of the patches that are compared")
	e := &edgeRecipe{toleranceFlag: "noise", suiting: func(found noise.Estimate) float64 { return found.Sigma }}
	flags.Float64Var(&e.tolerance, "noise", 0, "the noise's standard `deviation`, in the samples' numbers (default an estimate)")
	e.build = func(over span, tolerance float64) (grid.Filter, error) {
		f, err := imfilter.NonLocalMeans(tolerance, *patch, widths(over)...)
		return f, blaming(flags, err, "patch", "search", "search-z")
	}
	return func(*console) (recipe, error) {
		r, err := e.recipe(flags)
		r.hasDepth = given(flags, "search-z")
		return r, err
	}
}

// widthFlags declares -name and -name-z. Its result gives a width per axis once they are parsed.
func widthFlags(flags *flag.FlagSet, name string, usual int, window string) func(span) []int {
	width := flags.Int(name, usual, "the `width` and height of "+window)
	depth := flags.Int(name+"-z", 1, "the `length` of "+window+" across a stack's pages")
	return func(over span) []int {
		switch {
		case given(flags, name+"-z"):
			return []int{*depth, *width, *width}
		case over == alongRow:
			return []int{1, *width}
		}
		return []int{*width, *width}
	}
}

// blaming makes a usage error of err, if there is one, and names those of the flags that were given.
func blaming(flags *flag.FlagSet, err error, names ...string) error {
	if err == nil {
		return nil
	}
	var blamed string
	for _, name := range names {
		if given(flags, name) {
			blamed += fmt.Sprintf(" -%s %v", name, flags.Lookup(name).Value)
		}
	}
	return usagef("%s%s: %w", flags.Name(), blamed, err)
}
