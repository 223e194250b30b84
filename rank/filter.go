package rank

import (
	"context"
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Filter is a rank filter. It implements [grid.Filter].
type Filter sweep.Filter

// New is the filter that picks the rank-th smallest sample under k's support, from 0.
func New(k *kernel.Kernel, rank int) (*Filter, error) {
	s, err := supportOf(k)
	if err != nil {
		return nil, fmt.Errorf("rank: %w", err)
	}
	if rank < 0 || rank >= s.count {
		return nil, fmt.Errorf("rank: the rank is %d, want 0 to %d for a support of %d samples", rank, s.count-1, s.count)
	}
	return newEngine(s, scaledRank(rank, s.count)).filter(), nil
}

// Percentile is New with the rank ⌊n·percent/100⌋ among the n samples that count, or the last
// for 100, as in SciPy's percentile_filter.
func Percentile(k *kernel.Kernel, percent float64) (*Filter, error) {
	s, err := supportOf(k)
	if err != nil {
		return nil, fmt.Errorf("rank: %w", err)
	}
	if !(percent >= 0 && percent <= 100) {
		return nil, fmt.Errorf("rank: the percentage is %v, want 0 to 100", percent)
	}
	return newEngine(s, func(n int) int { return min(int(float64(n)*percent/100), n-1) }).filter(), nil
}

// ranker is the rank to pick among so many samples.
type ranker func(samples int) int

func scaledRank(rank, of int) ranker {
	return func(samples int) int { return int(int64(2*rank+1) * int64(samples) / int64(2*of)) }
}

func (e *engine) filter() *Filter {
	s := &e.support
	return (*Filter)(compose.Ordered(sweep.Spec{
		Name:  fmt.Sprintf("rank %d of %d in %s", e.rankAmong(s.count), s.count, s.Label(s.axes)),
		Axes:  s.axes,
		Reach: func(int) geom.Point { return s.Reach() },
		Cost:  e.cost,
		Plan:  e.plan,
	}))
}

// Apply writes the filtered src to dst, as [grid.Filter] describes.
func (f *Filter) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	return (*sweep.Filter)(f).Apply(ctx, dst, src, opts)
}

// Reach is the halo that a tile needs on each of dims axes.
func (f *Filter) Reach(dims int) []int { return (*sweep.Filter)(f).Reach(dims) }

// Cost is about the comparisons and counts for each sample of a large 8-bit grid.
func (f *Filter) Cost(dims int) grid.Cost { return (*sweep.Filter)(f).Cost(dims) }

// String names the rank, the window and the cost.
func (f *Filter) String() string { return (*sweep.Filter)(f).String() }
