package imfilter

import (
	"errors"
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Chain applies the filters one after another, each with the call's border rule. Nothing is
// rounded or clipped between them, and what lies between them is never held whole, unless
// their reach spans much of the source.
//
// A filter from outside this module is given, and writes, a whole grid of float32 in the
// source's numbers. The same holds in [InLinearLight] and [Masked].
func Chain(filters ...grid.Filter) (grid.Filter, error) {
	if len(filters) == 0 {
		return nil, errors.New("imfilter: the chain is empty, want at least one filter")
	}
	parts := make([]sweep.Spec, len(filters))
	for i, f := range filters {
		var err error
		parts[i], err = sweep.SpecOf(f)
		if err != nil {
			return nil, fmt.Errorf("imfilter: filters[%d]: %w", i, err)
		}
	}
	return compose.Chain(parts...), nil
}
