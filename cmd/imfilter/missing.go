package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
)

// missingSettings are the flags about samples that are no data.
type missingSettings struct {
	// overrules is set by -nodata, and value is then nil for none.
	overrules bool
	value     *float64
	fillHoles bool
}

func (s *missingSettings) declare(flags *flag.FlagSet) {
	flags.Func("nodata", "the `value` of missing samples, which stay and enter no result: a number, nan or none (default the file's)", s.setValue)
	flags.BoolVar(&s.fillHoles, "fill-holes", false, "give missing samples, and NaNs, a result from their valid neighbours")
}

func (s *missingSettings) setValue(text string) error {
	s.overrules, s.value = true, nil
	if strings.EqualFold(text, "none") {
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return errors.New("want a number, nan or none")
	}
	s.value = &value
	return nil
}

// check finds flags that do not go with each other or with the filter.
func (s *missingSettings) check(filter grid.Filter) error {
	if !s.fillHoles {
		return nil
	}
	if s.overrules && s.value == nil {
		return usagef("-fill-holes does not go with -nodata none, which says that there are no holes")
	}
	if _, err := imfilter.SkipMissing(filter); err != nil {
		return usagef("-fill-holes: %w", err)
	}
	return nil
}

// holes is what is known of one file's missing samples.
type holes struct {
	// value is nil if the file has none.
	value *float64
	// warnOfNaN is nil once it has been called, or if the user has spoken of missing samples.
	warnOfNaN func(string)
}

// noData is the value that marks missing samples in the output, or nil for none.
func (j *job) noData(declared *float64) *float64 {
	if j.missing.overrules {
		return j.missing.value
	}
	return declared
}

// honouring is the job for one file, which declares a no-data value unless that is nil.
func (j *job) honouring(declared *float64, inputName string) (*job, error) {
	if err := j.missing.check(j.filter); err != nil {
		return nil, err
	}
	own := *j
	own.holes = &holes{value: j.noData(declared)}
	if !j.missing.overrules {
		own.holes.warnOfNaN = j.warner(inputName)
	}
	return &own, nil
}

// aroundHoles is the filter as it must treat the missing samples of src.
func (j *job) aroundHoles(filter grid.Filter, src grid.Grid) (grid.Filter, error) {
	var values []float64
	switch value := j.holes.value; {
	case value != nil && cli.Holds(src, *value):
		values = []float64{*value}
	case value != nil && j.missing.overrules:
		return nil, fmt.Errorf("-nodata is %v, which no sample of this type can be", *value)
	}
	declared := len(values) > 0
	if declared && math.IsNaN(values[0]) {
		values = nil
	}
	switch {
	case j.missing.fillHoles:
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
	if j.recipe.isQuadratic || j.recipe.gain != 1 && (inPart || j.linear) {
		return 0, false
	}
	return j.recipe.gain, true
}
