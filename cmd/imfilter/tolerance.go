package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/noise"
)

// findings are the estimates for a file's pages, volumes or bands.
type findings struct {
	noises, tolerances []float64
	// clean counts those without noise, which are in neither list.
	clean int
}

// filterFor is the job's filter for a page or a volume.
func (j *job) filterFor(src grid.Grid) (grid.Filter, error) {
	e := j.recipe.edges
	if e == nil {
		return j.filter, nil
	}
	tolerance := e.tolerance
	if tolerance == 0 {
		found := noise.Of(src, noise.Options{NoData: j.holes.value, Linear: j.linear})
		if found.Sigma == 0 {
			j.found.clean++
			low, _ := src.Bounds()
			return cli.OnlyFilling(j.filter.Reach(len(low)))
		}
		tolerance = asPrinted(e.suiting(found))
		j.found.noises = append(j.found.noises, asPrinted(found.Sigma))
		j.found.tolerances = append(j.found.tolerances, tolerance)
	}
	f, err := e.build(j.over, tolerance)
	if err != nil || e.guide == nil {
		return f, err
	}
	return imfilter.WithGuide(f, *e.guide)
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
			j.tell(fmt.Sprintf("%s: found no noise, and smoothed nothing: -%s overrules that", name, j.recipe.edges.toleranceFlag))
		}
		return
	}
	message := name + ": found noise of " + extentOf(found.noises)
	if j.recipe.edges.toleranceFlag == "range" {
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
