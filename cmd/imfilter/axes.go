package main

import (
	"cmp"
	"flag"
	"fmt"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/kernel"
)

// span is the axes that -size and -sigma mean.
type span int

const (
	everyAxis span = iota
	alongRow
	withinPage
)

// spread gives one value to the axes of the span.
func (s span) spread(value float64) []float64 {
	switch s {
	case alongRow:
		return []float64{0, value}
	case withinPage:
		return []float64{value, value}
	}
	return []float64{value}
}

// hasDepth says whether a kernel is for volumes.
func hasDepth(k *kernel.Kernel) (bool, error) {
	if axes := len(k.Shape()); axes > 3 {
		return false, fmt.Errorf("the kernel has %d axes, want 1 to 3", axes)
	}
	return len(k.Shape()) == 3, nil
}

// settleAxes reads the mask and the guide, and finds out whether the job is on pages or on volumes.
func (j *job) settleAxes(flags *flag.FlagSet) (err error) {
	if given(flags, "mask") {
		if j.parts.mask, err = j.readMask(j.parts.maskPath, j.files); err != nil {
			return fmt.Errorf("-mask: %w", err)
		}
	}
	if given(flags, "guide") {
		if err := j.settleGuide(); err != nil {
			return fmt.Errorf("-guide: %w", err)
		}
	}
	j.arrays.settle(flags, j.filter)
	j.arrays.volumes = j.arrays.volumes || j.recipe.hasDepth || j.parts.mask.hasDepth()
	if j.parts.mask.hasDepth() {
		// The mask brings volumes, but only -sigma-z smooths across their pages.
		j.over = withinPage
		j.filter, err = j.recipe.filter(j.over, j.precise)
	}
	return err
}

// onAxesOf is the job for an array, which is seen as a page of one row if it has one axis.
func (j *job) onAxesOf(a *array.Array) (*job, error) {
	axes := len(a.Shape)
	if *cmp.Or(j.arrays.interleaved, &a.Interleaved) {
		axes--
	}
	if axes != 1 {
		return j, nil
	}
	filter, err := j.recipe.filter(alongRow, j.precise)
	if err != nil {
		return nil, err
	}
	own := *j
	own.filter, own.over = filter, alongRow
	return &own, nil
}
