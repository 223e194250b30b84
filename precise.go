package imfilter

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Precise is f in float64 arithmetic, for those who must match SciPy or whose data sits on a large
// offset. Its error is at most 1e-12 × Σ|k| of the largest sample, and integers are rounded from that.
//
// f may be a Gaussian of this package, fir or multirate, [Sharpen], [GradientMagnitude], a kernel
// by any exact engine, a box, a rank filter, flat morphology or a top-hat, or a [Chain], [Masked]
// or [SkipMissing] of such. Any other gets an error that names it.
//
// A Gaussian is then the untruncated one, as SciPy's at truncate=8. So the result has a Reach of
// its own, and its time grows with σ, as it does with the size of a kernel.
func Precise(f grid.Filter) (grid.Filter, error) {
	part, err := sweep.SpecOf(f)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	precise, err := compose.Precise(part)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return precise, nil
}
