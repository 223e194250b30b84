package cli

import (
	"flag"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/kernel"
)

// windowFlags declares the flags that give a rank filter or a morphology its support.
func windowFlags(kind recipe.Kind) func(*flag.FlagSet) Maker {
	return func(flags *flag.FlagSet) Maker {
		size := flags.Int("size", 3, "the square's `width` and height")
		depth := flags.Int("size-z", 1, "the box's `length` across a stack's pages")
		support := flags.String("kernel", "", "instead of a box, the weights that are not zero in "+KernelHelp())
		return func() (recipe.Recipe, error) {
			if !Given(flags, "kernel") {
				r, err := withBox(kind, *depth, *size)
				if err != nil {
					return r, Usagef("-size is %d and -size-z %d: %w", *size, *depth, err)
				}
				return r, nil
			}
			if Given(flags, "size") || Given(flags, "size-z") {
				return recipe.Recipe{}, Usagef("give either -kernel, or -size and -size-z")
			}
			k, err := ParseKernel(*support)
			return recipe.WithKernel(kind, k), err
		}
	}
}

func withBox(kind recipe.Kind, depth, size int) (recipe.Recipe, error) {
	if depth != 1 {
		box, err := kernel.Box(depth, size, size)
		return recipe.WithKernel(kind, box), err
	}
	row, err := kernel.Box(size)
	if err != nil {
		return recipe.Recipe{}, err
	}
	// A size that suits a line may be too much for a square, which is an error only once that is needed.
	r := recipe.Recipe{Kind: kind, Shape: []int{size, size}}
	if square, err := kernel.Box(size, size); err == nil {
		r = recipe.WithKernel(kind, square)
	}
	r.Line = &recipe.Extent{Values: row.Weights(), Shape: row.Shape(), Anchor: row.Anchor()}
	return r, nil
}

func medianFlags(flags *flag.FlagSet) Maker {
	percent := flags.Float64("percentile", 50, "the `percent` of the window that lies below the result")
	threshold := thresholdFlag(flags, "replace only samples that are further than this `difference` from the result, such as hot pixels")
	withWindow := windowFlags(recipe.Percentile)(flags)
	return func() (recipe.Recipe, error) {
		r, err := withWindow()
		r.Percent, r.Threshold = *percent, threshold()
		return r, err
	}
}
