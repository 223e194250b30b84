package main

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
)

// holes is what is known of one file's missing samples.
type holes struct {
	// value is nil if the file has none.
	value *float64
	// warnOfNaN is nil once it has been called, or if the user has spoken of missing samples.
	warnOfNaN func(string)
}

// noData is the value that marks missing samples in the output, or nil for none.
func (j *job) noData(declared *float64) *float64 {
	if j.missing.Overrules {
		return j.missing.Value
	}
	return declared
}

// honouring is the job for one file, with the missing samples that the flags name.
func (j *job) honouring(inputName string) *job {
	own := *j
	own.holes = &holes{value: j.noData(nil)}
	if !j.missing.Overrules {
		own.holes.warnOfNaN = j.warner(inputName)
	}
	return &own
}

// aroundHoles is the filter as it must treat the missing samples of src.
func (j *job) aroundHoles(filter grid.Filter, src grid.Grid) (grid.Filter, error) {
	var values []float64
	switch value := j.holes.value; {
	case value != nil && cli.Holds(src, *value):
		values = []float64{*value}
	case value != nil && j.missing.Overrules:
		return nil, fmt.Errorf("-nodata is %v, which no sample of this type can be", *value)
	}
	declared := len(values) > 0
	if declared && math.IsNaN(values[0]) {
		values = nil
	}
	switch {
	case j.missing.FillHoles:
		return cli.FillHoles(filter, values...)
	case declared:
		return imfilter.KeepMissing(filter, values...)
	}
	if j.holes.warnOfNaN != nil && cli.HasNaN(src) {
		j.holes.warnOfNaN("there are NaNs, which the filter takes for data: -nodata nan leaves them out")
		j.holes.warnOfNaN = nil
	}
	return filter, nil
}

// response is what the job makes of a constant 1, if it makes that many times any constant everywhere.
func (j *job) response() (gain float64, known bool) {
	inPart := len(j.parts.regions) > 0 || j.parts.mask != nil
	gain = j.recipe.Gain()
	if j.recipe.Kind == recipe.Quadratic || gain != 1 && (inPart || j.linear) {
		return 0, false
	}
	return gain, true
}
