package bilateral

import (
	"context"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Filter is a bilateral filter. It implements [grid.Filter].
type Filter sweep.Filter

// Apply writes the filtered src to dst, as [grid.Filter] describes.
func (f *Filter) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	return (*sweep.Filter)(f).Apply(ctx, dst, src, opts)
}

// Reach is the halo that a tile needs on each of dims axes.
func (f *Filter) Reach(dims int) []int { return (*sweep.Filter)(f).Reach(dims) }

// Cost is the arithmetic per sample on a grid with dims axes.
func (f *Filter) Cost(dims int) grid.Cost { return (*sweep.Filter)(f).Cost(dims) }

// String names the engine and its cost.
func (f *Filter) String() string { return (*sweep.Filter)(f).String() }
