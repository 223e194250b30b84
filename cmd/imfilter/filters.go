package main

import (
	"cmp"
	"flag"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
)

// prepare makes the job's filter, so that wrong flags are found before any file is read.
func (j *job) prepare(makeRecipe cli.Maker) (err error) {
	if j.recipe, err = makeRecipe(); err != nil {
		return err
	}
	if axes := j.recipe.Axes(); axes > 3 {
		return fmt.Errorf("the kernel has %d axes, want 1 to 3", axes)
	}
	if j.precise && j.recipe.Kind.KeepsEdges() {
		return usagef("-precise does not go with denoise, bilateral or guided, which have no float64 form")
	}
	j.warnOfBrightening()
	if err := j.buildFilter(); err != nil {
		return err
	}
	return j.missing.Check(j.filter)
}

// buildFilter makes the job's filter from its recipe. One that keeps edges has the right window,
// and stands in until the samples are seen.
func (j *job) buildFilter() (err error) {
	r := j.recipe
	r.Tolerance = cmp.Or(r.Tolerance, 1)
	j.filter, err = build(j.flags, r, j.precise)
	return err
}

func (j *job) warnOfBrightening() {
	if j.recipe.Kind != recipe.Convolve {
		return
	}
	weights := j.recipe.Values
	if sum := floats.Sum(weights); sum >= 2 && slices.Min(weights) >= 0 {
		warn := j.warner(j.flags.Lookup("kernel").Value.String())
		warn(fmt.Sprintf("the weights sum to %.4g, which brightens the picture: -normalize avoids that", sum))
	}
}

// build makes r's filter, or with -precise its float64 form.
func build(flags *flag.FlagSet, r recipe.Recipe, precise bool) (grid.Filter, error) {
	f, err := cli.Build(flags, r)
	if err != nil || !precise {
		return f, err
	}
	f, err = imfilter.Precise(f)
	if err != nil {
		return nil, usagef("-precise: %w", err)
	}
	return f, nil
}
