package imfilter

import (
	"cmp"
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/guided"
	"github.com/imfilter/imfilter/internal/engine/similarity"
	"github.com/imfilter/imfilter/internal/pick"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Bilateral is a blur that keeps edges. It is the Gaussian with the given σ per axis, in which a
// pixel at the distance d from the output's own counts exp(−d²/2·rangeSigma²) times as much.
// rangeSigma is in the source's numbers: two or three times the noise suits.
//
// Up to four channels share one weight, by their Euclidean distance. A pixel counts by its
// alpha, which is kept. On 8-bit photographs, at a rangeSigma of 10 to 40, 99.9% of the samples are within 1
// level of the sum over the untruncated Gaussian, and all within 3.
//
// The time grows with the window, which has about 7σ on each axis and may have 2¹⁸ pixels: σ 70 in a
// plane. For one channel without a guide it stops growing at about σ 4, wherever the samples within
// Reach lie within 32 rangeSigma of the output's own, and no hole is to be filled. Its window may have
// 2²⁰ pixels, or 2²² for bytes at a rangeSigma from 8 on. For a large σ in colour, use [Guided]. Package bilateral takes any window.
func Bilateral(rangeSigma float64, sigma ...float64) (grid.Filter, error) {
	if err := cmp.Or(compose.CheckSpread("rangeSigma", rangeSigma), gauss.Check(sigma, gauss.MaxSigma)); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	f, err := pick.Bilateral(rangeSigma, sigma)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return f, nil
}

// Guided is He's guided filter with ε = rangeSigma², on boxes whose widths are as for [Box]. It fits
// each box as a linear function of the guide, which is the source unless [WithGuide] gives another, and
// averages the fits of the boxes that hold a pixel. Detail well below rangeSigma is smoothed, and edges well
// above it stay. The time hardly grows with the widths.
//
// A guide of up to four channels counts by their covariance. A pixel counts by its alpha, which is kept.
// Where a source that is its own guide lacks some channels of a pixel, those of that pixel are filtered one by one.
// An undeclared no-data value such as −3.4e38 spoils what is within Reach: declare it by [KeepMissing].
//
// An offset of up to 10⁶ rangeSigma costs no accuracy. Beyond that, the result is as accurate as float32 samples.
func Guided(rangeSigma float64, width ...int) (grid.Filter, error) {
	f, err := guided.New(rangeSigma, width)
	if err := cmp.Or(compose.CheckSpread("rangeSigma", rangeSigma), err); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return compose.Guidable(f.Spec(), f.Plan), nil
}

// NonLocalMeans removes noise of the given standard deviation, in the source's numbers. It averages
// the pixels of a search window whose patches look like the output's own. 7 and 21 are the usual widths.
// With d² the mean squared difference of two patches, over up to four channels, the weight is
//
//	exp(−max(d² − 1.7·noise², 0) / (0.7·noise)²)
//
// The output's own pixel has the weight 0.1.
//
// The search widths are as for [Box], and one of 1 leaves its axis alone, patch and all. A pixel counts by
// its alpha, which is kept.
//
// The time follows the size of the search window, which may have 2¹⁶ pixels, each counted as often as
// a patch has planes. A patch is 1 to 31 wide.
func NonLocalMeans(noise float64, patch int, search ...int) (grid.Filter, error) {
	f, err := similarity.NewNonLocalMeans(noise, patch, search)
	if err := cmp.Or(compose.CheckSpread("noise", noise), err); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return compose.PreservingEdges(f.Spec(), f.Plan), nil
}

// WithGuide is a filter from [Bilateral], [Guided] or package bilateral, with its edges from
// another grid, as for refining a depth map or a mask by a photograph. rangeSigma is then in the guide's numbers.
//
// The guide has the shape of the source and lies on it corner to corner, whatever its origin. It has its
// own type, and up to four channels; the source may have any number. Under the border Constant it is clamped.
// Where it is transparent or NaN, a pixel has no weight and stays as it is. It is read at each call, and
// is not copied.
func WithGuide(f grid.Filter, guide grid.Grid) (grid.Filter, error) {
	spec, err := sweep.SpecOf(f)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	view := raster.View(guide)
	switch {
	case spec.Guided == nil:
		return nil, fmt.Errorf("imfilter: %s takes no guide: give one to a bilateral or a guided filter itself, before it becomes a part of another", spec.Name)
	case view.Err() != nil:
		return nil, fmt.Errorf("imfilter: the guide is %w", view.Err())
	case view.Channels() > simd.MostChannels:
		return nil, fmt.Errorf("imfilter: the guide has %d channels, want at most %d", view.Channels(), simd.MostChannels)
	}
	return sweep.New(spec.Guided(&view)), nil
}
