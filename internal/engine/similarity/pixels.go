package similarity

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// longestOfPixels is the most offsets of a run.
const longestOfPixels = 24

// Bilateral is the direct sum of the bilateral filter.
type Bilateral struct {
	weights    func() sweep.Weights
	rangeSigma float64
	designs    sweep.Memo[geom.Layout, *Design]
}

// NewBilateral takes spatial weights that are not negative, and not all zero. It asks for them when it needs them.
func NewBilateral(weights func() sweep.Weights, rangeSigma float64) *Bilateral {
	return &Bilateral{weights: weights, rangeSigma: rangeSigma}
}

// Design is for a pass in the layout.
func (b *Bilateral) Design(layout geom.Layout) *Design {
	return b.designs.Get(layout, func() *Design {
		w := b.weights().Arranged(layout)
		return newDesign(w, w.Window, b.rangeSigma, 1, longestOfPixels)
	})
}

// Plan is a compose.GuidedPlan.
func (b *Bilateral) Plan(in sweep.Signal, guide *sweep.Signal) sweep.Signal {
	layout := in.LayoutOfPixels()
	return b.Design(layout).then(layout, in, guide)
}

// BilateralCost is for so many offsets.
func BilateralCost(offsets float64) grid.Cost {
	return costOf(offsets, grid.Cost{Additions: 1, Multiplications: 1})
}

func (s *Sum[T]) weighPixels(r *run, y int, centres geom.Span) {
	b := &s.block
	spread := s.spread * b.guideScale
	own, others := b.at(s.ownPlane, b.firstOfGuide, y, centres.Lo), b.at(r.plane, b.firstOfGuide, y+r.dy, centres.Lo+r.dxs.Lo)
	simd.WeighPixels(s.weights, own, others, r.logs, centres.Len(), simd.PixelWeights{
		Channels: b.guide.Colours(), Factor: float32(math.Log2E / (2 * spread * spread)), Holes: b.holes && b.ownGuide,
	})
}
