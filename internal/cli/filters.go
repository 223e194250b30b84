package cli

import (
	"cmp"
	"flag"
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/recipe"
)

// Maker reads flags that have been parsed. Its recipe is for planes, unless the flags speak of depth.
type Maker func() (recipe.Recipe, error)

// Filter is a verb of both commands.
type Filter struct {
	Name, Summary string
	Declare       func(*flag.FlagSet) Maker
}

// Filters is in the order of the help.
var Filters = []Filter{
	{"blur", "Gaussian blur", BlurFlags},
	{"convolve", "any kernel, by name or from a file", convolveFlags},
	{"sharpen", "unsharp mask", sharpenFlags},
	{"median", "the median or another percentile, which removes specks", medianFlags},
	{"denoise", "non-local means, which removes noise and keeps edges and texture", denoiseFlags},
	{"bilateral", "a blur that keeps edges", bilateralFlags},
	{"guided", "the guided filter, which keeps edges and is quick at any size", guidedFlags},
	{"dilate", "the maximum over a window", windowFlags(recipe.Dilate)},
	{"erode", "the minimum over a window", windowFlags(recipe.Erode)},
	{"open", "erode and then dilate, which removes small bright details", windowFlags(recipe.Opening)},
	{"close", "dilate and then erode, which fills small dark details", windowFlags(recipe.Closing)},
	{"tophat", "small bright details, without their background", windowFlags(recipe.TopHat)},
	{"blackhat", "small dark details, as bright ones on black", windowFlags(recipe.BlackHat)},
	{"gradient", "the strength of edges: the gradient magnitude of a Gaussian", gradientFlags},
	{"quadratic", "a quadratic (Volterra) filter, ready or trained", quadraticFlags},
}

// Summary is a verb's line in a command's overview.
func Summary(name, summary string) string { return fmt.Sprintf("  %-10s %s\n", name, summary) }

// Build makes the filter of a recipe that came from the flags, and blames them for an error.
func Build(flags *flag.FlagSet, r recipe.Recipe) (grid.Filter, error) {
	f, err := r.Build()
	if err != nil {
		// Check's error comes first, since it speaks of one value where the user did.
		return nil, Blame(flags, r.Kind, cmp.Or(r.Check(), err))
	}
	return f, nil
}

// Blame makes a usage error of a recipe's, if there is one.
func Blame(flags *flag.FlagSet, kind recipe.Kind, err error) error {
	switch {
	case err == nil:
		return nil
	case kind.KeepsEdges():
		return Usagef("%s%s: %w", flags.Name(), givenSizes(flags), err)
	}
	return Usagef("%w", err)
}

// givenSizes repeats the flags that sized an edge-preserving filter's window.
func givenSizes(flags *flag.FlagSet) (text string) {
	for _, name := range []string{"sigma", "sigma-y", "sigma-z", "size", "size-z", "patch", "search", "search-z"} {
		if Given(flags, name) {
			text += fmt.Sprintf(" -%s %v", name, flags.Lookup(name).Value)
		}
	}
	return text
}

// thresholdFlag declares -threshold. Its result gives nil if that was not given.
func thresholdFlag(flags *flag.FlagSet, usage string) func() *float64 {
	var threshold *float64
	flags.Func("threshold", usage, func(text string) error {
		value, err := parseNotNegative(text)
		threshold = &value
		return err
	})
	return func() *float64 { return threshold }
}
