package runsum

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Design is a way to choose the slices.
type Design int

// The designs.
const (
	// NaturalImages minimises the error on pictures whose spectrum falls as 1/frequency,
	// which is the squared distance between the kernels' cumulative sums.
	NaturalImages Design = iota
	// LeastSquares minimises the squared distance between the kernels themselves.
	LeastSquares
	// PaperTable scales the paper's Table II by its equations 12 and 13, and normalises the
	// result. It has Gaussians of 3, 4 and 5 slices only, and is there to compare with.
	PaperTable
)

const (
	maxSigma  = 1e4
	maxSlices = 8
)

func (d Design) check(slices int) error {
	fewest, most := 1, maxSlices
	if d == PaperTable {
		fewest, most = 3, 5
	}
	switch {
	case d < NaturalImages || d > PaperTable:
		return fmt.Errorf("design is %d, want NaturalImages, LeastSquares or PaperTable", int(d))
	case slices < fewest || slices > most:
		return fmt.Errorf("slices is %d, want %d to %d", slices, fewest, most)
	}
	return nil
}

// Gaussian is the blur with the given σ per axis, at most 10,000, as 1 to 8 slices.
// 3, 4 and 5 are the useful ones. It is [GaussianBy] with [NaturalImages].
func Gaussian(slices int, sigma ...float64) (*Filter, error) {
	return GaussianBy(NaturalImages, slices, sigma...)
}

// GaussianBy is [Gaussian] with a choice of design.
func GaussianBy(d Design, slices int, sigma ...float64) (*Filter, error) {
	if err := cmp.Or(d.check(slices), gauss.Check(sigma, maxSigma)); err != nil {
		return nil, fmt.Errorf("runsum: %w", err)
	}
	lines := make([]*axisSlices, len(sigma))
	for i, s := range sigma {
		if i > 0 && s == sigma[i-1] {
			lines[i] = lines[i-1]
		} else {
			lines[i] = gaussianLine(d, slices, s)
		}
	}
	return newFilter(fmt.Sprintf("runsum Gaussian %s of %d slices", gauss.Label(sigma), slices), lines, geom.AxesOf(sigma), true), nil
}

// Box is the mean over the given width per axis, from 1 to 2²⁰, anchored at width/2.
// It is the same filter as imfilter.Box.
func Box(width ...int) (*Filter, error) {
	spec, err := flat.Box("runsum box", width)
	if err != nil {
		return nil, fmt.Errorf("runsum: %w", err)
	}
	return (*Filter)(compose.Linear(spec)), nil
}

// Fit approximates the correlation with a separable kernel by 1 to 8 slices on each axis.
// They are nested on an axis where k is symmetric, and side by side where it is not.
//
// The fit keeps k's sum. worstError is the most by which it can change an output, as a
// share of the data's range.
func Fit(d Design, slices int, k *kernel.Kernel) (f *Filter, worstError float64, err error) {
	w, err := sweep.Summands(k)
	if d == PaperTable {
		err = errors.New("design is PaperTable, which has Gaussians only")
	}
	if err = cmp.Or(err, d.check(slices)); err != nil {
		return nil, 0, fmt.Errorf("runsum: %w", err)
	}
	factors, ok := separable.Factors(w)
	if !ok {
		return nil, 0, errors.New("runsum: the kernel is not separable: it is zero, or no product of one line for each axis")
	}
	// A leading nil keeps a single line from being taken for every axis.
	lines, product := make([]*axisSlices, 1, 1+len(factors)), []float64{1}
	for _, factor := range factors {
		anchor := factor.Before[geom.X]
		fitted := fit(d, slices, factor.Values, anchor, true)
		lines = append(lines, newLine(fitted))
		product = separable.Outer(product, weightsOf(fitted, geom.Span{Lo: -anchor, Hi: len(factor.Values) - anchor}))
	}
	name := fmt.Sprintf("runsum fit %s of %d slices", w.Label(w.Axes), slices)
	return newFilter(name, lines, w.Axes, w.Average()), floats.Distance(product, w.Values, 1) / 2, nil
}

func newFilter(name string, lines []*axisSlices, axes int, average bool) *Filter {
	lineOn := func(axis, dims int) *axisSlices {
		l, _ := geom.OnAxis(lines, axis, dims)
		return l
	}
	lined := sweep.Separable[*axisSlices]{On: lineOn, Plane: newPass, Linear: true}
	return (*Filter)(compose.Linear(lined.Spec(sweep.Spec{Name: name, Axes: axes, Average: average, Spills: true})))
}

// Downsample is Apply for only every step-th output on each axis, at less cost: it blurs
// and shrinks in one step. An axis of length n gives ⌈n/step⌉ outputs, the first on its
// first sample. They are numbered from src's origin on, and dst may be any part of them.
func (f *Filter) Downsample(ctx context.Context, dst, src grid.Grid, opts *grid.Options, step ...int) error {
	return (*sweep.Filter)(f).ApplyEvery(ctx, dst, src, step, opts)
}
