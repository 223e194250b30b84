package main

import (
	"cmp"
	"fmt"

	"github.com/imfilter/imfilter/internal/file/array"
)

// settleAxes reads the mask and the guide, and finds out whether the job is on pages or on volumes.
func (j *job) settleAxes() (err error) {
	if given(j.flags, "mask") {
		if j.parts.mask, err = j.readMask(j.parts.maskPath, j.files); err != nil {
			return fmt.Errorf("-mask: %w", err)
		}
	}
	j.arrays.settle(j.flags, j.filter)
	j.arrays.volumes = j.arrays.volumes || j.recipe.Axes() == 3 || j.parts.mask.hasDepth()
	if given(j.flags, "guide") {
		if err := j.settleGuide(); err != nil {
			return fmt.Errorf("-guide: %w", err)
		}
	}
	return nil
}

// onAxesOf is the job for an array, which is seen as a page of one row if it has one axis.
func (j *job) onAxesOf(a *array.Array) (_ *job, err error) {
	axes := len(a.Shape)
	if *cmp.Or(j.arrays.interleaved, &a.Interleaved) {
		axes--
	}
	if axes != 1 || j.recipe.Line == nil || given(j.flags, "sigma-y") {
		return j, nil
	}
	own := *j
	if own.recipe, err = j.recipe.OnAxes(2, []int{1}); err != nil {
		return nil, err
	}
	return &own, own.buildFilter()
}
