package imfilter

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
)

// SkipMissing is f over the samples that are neither NaN nor one of the values, so it fills a hole
// from its neighbours. An average is divided by the weight that fell on valid samples. A rank
// filter or morphology counts only those, as under the border Ignore. Where nothing valid is in
// reach, a sample stays as it was.
//
// The values are compared in the source's own type, with every channel but alpha and with
// Options.Fill. f must be able to skip: a blur, a box, a kernel with no negative weight whose sum
// is within 1% of 1, a rank filter, morphology, a top-hat, [Sharpen], or one of the filters here
// around such. If f is [Masked], a hole is filled in full wherever the mask is not zero.
func SkipMissing(f grid.Filter, values ...float64) (grid.Filter, error) {
	part, err := partOf(f)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	if !part.Skips {
		return nil, fmt.Errorf("imfilter: SkipMissing needs an average, with no negative weight and a sum of 1, a rank filter or morphology, "+
			"which %s is not known to be: KeepMissing takes any filter", part.Name)
	}
	return compose.SkipMissing(part, values), nil
}

// KeepMissing is [SkipMissing], but leaves each missing sample as it was. In a chain or an opening,
// a hole is a hole again at each step.
//
// It takes any filter. One that cannot skip, such as Sobel's, gives the first of the values, or
// NaN, wherever its support covers a missing sample. For a filter from outside this module, and for
// recursions and running sums that are no averages, that support is all within Reach.
//
// Alpha is never missing by itself, but that of a pixel with no valid colour is passed over and kept.
//
// A valid result that would equal one of the values becomes the nearest other number of the
// destination's type. A missing value that the destination cannot hold becomes NaN in floats. In
// integers it is an error, but for a NaN, which becomes the first value that they can hold.
// Into another colour model, a missing sample is converted like any colour.
func KeepMissing(f grid.Filter, values ...float64) (grid.Filter, error) {
	part, err := partOf(f)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return compose.KeepMissing(part, values), nil
}
