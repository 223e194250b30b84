package cli

import (
	"flag"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/recipe"
)

// ToleranceFlag names the flag that says, for a kind that keeps edges, how far apart samples may
// be and still count as alike. Without it, a Maker leaves the recipe's Tolerance 0.
func ToleranceFlag(kind recipe.Kind) string {
	if kind == recipe.Denoise {
		return "noise"
	}
	return "range"
}

func rangeFlag(flags *flag.FlagSet) *float64 {
	return flags.Float64("range", 0, "smooth what differs by less than this `difference`, in the numbers of the samples or the guide (default by their noise)")
}

func withTolerance(flags *flag.FlagSet, r recipe.Recipe, tolerance float64) (recipe.Recipe, error) {
	if name := ToleranceFlag(r.Kind); Given(flags, name) {
		if err := compose.CheckSpread("-"+name, tolerance); err != nil {
			return r, Usagef("%w", err)
		}
	}
	r.Tolerance = tolerance
	return r, nil
}

func bilateralFlags(flags *flag.FlagSet) Maker {
	withSigmas := sigmaFlags(flags, recipe.Bilateral, 2)
	tolerance := rangeFlag(flags)
	return func() (recipe.Recipe, error) {
		if err := checkSigmas(flags); err != nil {
			return recipe.Recipe{}, err
		}
		return withTolerance(flags, withSigmas(), *tolerance)
	}
}

func guidedFlags(flags *flag.FlagSet) Maker {
	withWidths := widthFlags(flags, recipe.Guided, "size", 5, "the box")
	tolerance := rangeFlag(flags)
	return func() (recipe.Recipe, error) { return withTolerance(flags, withWidths(), *tolerance) }
}

func denoiseFlags(flags *flag.FlagSet) Maker {
	withWidths := widthFlags(flags, recipe.Denoise, "search", 21, "the search window")
	patch := flags.Int("patch", 7, "the `width` of the patches that are compared")
	noise := flags.Float64("noise", 0, "the noise's standard `deviation`, in the samples' numbers (default an estimate)")
	return func() (recipe.Recipe, error) {
		r := withWidths()
		r.Patch = *patch
		return withTolerance(flags, r, *noise)
	}
}

// widthFlags declares -name and -name-z. Its result is for when they are parsed.
func widthFlags(flags *flag.FlagSet, kind recipe.Kind, name string, usual int, window string) func() recipe.Recipe {
	width := flags.Int(name, usual, "the `width` and height of "+window)
	depth := flags.Int(name+"-z", 1, "the `length` of "+window+" across a stack's pages")
	return func() recipe.Recipe {
		if *depth != 1 {
			return recipe.Recipe{Kind: kind, Widths: []int{*depth, *width, *width}}
		}
		return recipe.Recipe{Kind: kind, Widths: []int{*width, *width}, Line: &recipe.Extent{Widths: []int{*width}}}
	}
}
