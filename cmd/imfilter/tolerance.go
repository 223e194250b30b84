package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/noise"
	"github.com/imfilter/imfilter/internal/recipe"
)

// findings are the estimates for a file's pages, volumes or bands.
type findings struct {
	noises, tolerances []float64
	// clean counts those without noise, which are in neither list.
	clean int
}

// filterFor is the job's filter for a page or a volume.
func (j *job) filterFor(src grid.Grid) (grid.Filter, error) {
	r := j.recipe
	if !r.Kind.KeepsEdges() {
		return j.filter, nil
	}
	if r.Tolerance == 0 {
		found := noise.Of(src, noise.Options{NoData: j.holes.value, Linear: j.linear})
		if found.Sigma == 0 {
			j.found.clean++
			low, _ := src.Bounds()
			return cli.OnlyFilling(j.filter.Reach(len(low)))
		}
		r.Tolerance = asPrinted(toleranceFor(r.Kind, found))
		j.found.noises = append(j.found.noises, asPrinted(found.Sigma))
		j.found.tolerances = append(j.found.tolerances, r.Tolerance)
	}
	f, err := cli.Build(j.flags, r)
	if err != nil || j.guide == nil {
		return f, err
	}
	return imfilter.WithGuide(f, *j.guide)
}

// toleranceFor is the -range or the -noise that suits the samples.
func toleranceFor(kind recipe.Kind, found noise.Estimate) float64 {
	switch kind {
	case recipe.Bilateral:
		// The distance of two colours adds up the noise of all channels.
		return 2 * found.Sigma * math.Sqrt(float64(found.Colours))
	case recipe.Guided:
		return 2 * found.Sigma
	default:
		return found.Sigma
	}
}

// asPrinted keeps three digits, so that the reported flag repeats the result.
func asPrinted(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64) // it reads what it wrote
	return rounded
}

// reportFindings has one line for all of a file's estimates.
func (j *job) reportFindings(name string) {
	found := j.found
	if len(found.noises) == 0 {
		if found.clean > 0 {
			j.tell(fmt.Sprintf("%s: found no noise, and smoothed nothing: -%s overrules that", name, cli.ToleranceFlag(j.recipe.Kind)))
		}
		return
	}
	message := name + ": found noise of " + extentOf(found.noises)
	if j.recipe.Kind != recipe.Denoise {
		message += ", and used -range " + extentOf(found.tolerances)
	}
	if found.clean > 0 {
		message += fmt.Sprintf("; %d of %d pages or bands had none, and were not smoothed", found.clean, found.clean+len(found.noises))
	}
	j.tell(message)
}

func extentOf(values []float64) string {
	low, high := slices.Min(values), slices.Max(values)
	if low == high {
		return fmt.Sprint(low)
	}
	return fmt.Sprint(low, " to ", high)
}
