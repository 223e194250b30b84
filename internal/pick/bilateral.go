package pick

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/harmonic"
	"github.com/imfilter/imfilter/internal/engine/similarity"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// A window that leaves out a share of the Gaussian's weight, its tail, is off by up to 2.2·tail·rangeSigma on
// photographs, and by less than tail·rangeSigma on 99.9% of their most detailed parts.
const (
	fineTail = 0.005
	// Bytes have a tail·rangeSigma of so many levels, and so a shorter window.
	levelsOfBytes, longestTail = 0.7, 0.035
)

const (
	// offsetsPerTerm is how many offsets of the direct sum take as long as a term of the series.
	offsetsPerTerm = 9
	// The windows of one channel may be larger, since only far samples need the direct sum. Bytes may have none.
	mostOfOneChannel, mostOfBytes = 1 << 20, 1 << 22
)

// bilateral is the filter for grids of one number of axes.
type bilateral struct {
	parameter     string
	ball          *gaussianBall
	fine, ofBytes directSum
	// series is nil for a window that is always summed directly.
	series *harmonic.Filter
}

type directSum struct {
	*similarity.Bilateral
	offsets float64
}

// Bilateral is the filter that keeps the promise of imfilter.Bilateral at the least cost.
func Bilateral(rangeSigma float64, sigma []float64) (*sweep.Filter, error) {
	sigma = slices.Clone(sigma)
	var plans sweep.Memo[int, *bilateral]
	planFor := func(dims int) *bilateral {
		return plans.Get(dims, func() *bilateral { return newBilateral(rangeSigma, sigma, dims) })
	}
	if err := planFor(len(sigma)).check(mostOfBytes); err != nil {
		return nil, err
	}
	spec := sweep.Spec{
		Name: fmt.Sprintf("bilateral %s, range %v", gauss.Label(sigma), rangeSigma), Axes: geom.AxesOf(sigma),
		Reach: func(dims int) geom.Point { return planFor(dims).reach() },
		Cost:  func(dims int) grid.Cost { return planFor(dims).cost() },
	}
	return compose.Guidable(spec, func(in sweep.Signal, guide *sweep.Signal) sweep.Signal { return planFor(in.Dims).plan(in, guide) }), nil
}

func newBilateral(rangeSigma float64, sigma []float64, dims int) *bilateral {
	ball := newGaussianBall(sigma, dims)
	direct := func(tail float64) directSum {
		return directSum{similarity.NewBilateral(func() sweep.Weights { return ball.weights(tail) }, rangeSigma), ball.offsets(tail)}
	}
	b := &bilateral{parameter: fmt.Sprint("sigma ", sigma), ball: ball, fine: direct(fineTail)}
	b.ofBytes = direct(min(max(levelsOfBytes/rangeSigma, fineTail), longestTail))
	if b.fine.offsets > offsetsPerTerm*simd.MostHarmonics && b.check(mostOfBytes) == nil {
		b.series = harmonic.New(ball.sigmas, rangeSigma, b.fine.Bilateral)
	}
	return b
}

func (b *bilateral) check(most int) error {
	return similarity.CheckWindow(b.parameter, b.ball.box, most)
}

func (b *bilateral) reach() geom.Point {
	reach := b.ball.box.Reach()
	if b.series != nil {
		reach = reach.Max(b.series.Reach())
	}
	return reach
}

func (b *bilateral) cost() grid.Cost {
	if b.series != nil {
		return b.series.Cost()
	}
	return similarity.BilateralCost(b.fine.offsets)
}

func (b *bilateral) plan(in sweep.Signal, guide *sweep.Signal) sweep.Signal {
	direct, most := b.fine, similarity.MostOffsets
	if guide == nil && in.OfBytes() {
		direct = b.ofBytes
	}
	single := guide == nil && in.Channels == 1
	if single {
		most = mostOfOneChannel
	}
	if single && b.series != nil && b.series.ServesAll(&in.Source) {
		most = mostOfBytes
	}
	if err := b.check(most); err != nil {
		return in.Fail(err)
	}
	if !single || b.series == nil || direct.offsets <= offsetsPerTerm*float64(b.series.Terms(&in.Source)) {
		return direct.Plan(in, guide)
	}
	return b.series.Plan(in)
}
