package guided

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Filter is the guided filter for a size of box.
type Filter struct {
	rangeSigma   float64
	box, flipped sweep.Spec
	models       sweep.Memo[problem, *model]
}

// New checks the widths.
func New(rangeSigma float64, width []int) (*Filter, error) {
	box, err := flat.Box("box", width)
	if err != nil {
		return nil, err
	}
	flipped, err := flat.FlippedBox("box", width)
	return &Filter{rangeSigma: rangeSigma, box: box, flipped: flipped}, err
}

// Spec has all but the Plan. Its Cost is for one channel.
func (f *Filter) Spec() sweep.Spec {
	return sweep.Spec{
		Name: fmt.Sprintf("guided, %s, range %v", f.box.Name, f.rangeSigma), Axes: f.box.Axes,
		Reach: func(dims int) geom.Point {
			reach := f.box.Reach(dims)
			return reach.Plus(reach)
		},
		Cost: func(dims int) grid.Cost {
			return sweep.Plus(grid.Cost{Additions: 5, Multiplications: 7}, f.box.Cost(dims), 4)
		},
	}
}

// leastOfBytes is the rangeSigma from which the rounding of bytes' moments in float32 does not show.
const leastOfBytes = 4

// Plan is a compose.GuidedPlan.
func (f *Filter) Plan(in sweep.Signal, guide *sweep.Signal) sweep.Signal {
	p := problem{source: in.Meaning, guide: in.Meaning, ownGuide: guide == nil, holes: in.Holes, epsilon: f.rangeSigma * f.rangeSigma}
	signals, bytes := []sweep.Signal{in}, in.OfBytes()
	if guide != nil {
		p.guide, signals, bytes = guide.Meaning, append(signals, *guide), bytes && guide.OfBytes()
	}
	p.guideHoles = p.holes || guide != nil && guide.Floating()
	p.weighted = p.guideHoles || in.Border == grid.Ignore || p.source.Model.HasAlpha() || p.guide.Model.HasAlpha()
	m := f.models.Get(p, p.arrange)
	if bytes && f.rangeSigma >= leastOfBytes && in.Precision != simd.Float64 {
		return planIn[float32](f, m, signals)
	}
	return planIn[float64](f, m, signals)
}

// planIn takes the source, and the guide unless that is its own.
func planIn[T simd.Float](f *Filter, m *model, signals []sweep.Signal) sweep.Signal {
	in := signals[0]
	moments, border := stage(m, numbers(m.moments), 1, multiply[T], signals...), in.Border
	var means sweep.Signal
	if border == grid.Constant {
		means, border = meansBesideFill[T](f, m, moments, signals), grid.Clamp
	} else {
		means = mean[T](&f.box, moments, border)
	}
	coefficients := mean[T](&f.flipped, stage(m, numbers(m.coefficients), m.spareOfSolve(), solve[T], means), border)
	out := stage(m, m.source, spareOfEvaluate, evaluate[T], append([]sweep.Signal{coefficients}, signals...)...)
	out.Format, out.Precision, out.Holes, out.Border, out.Fill = in.Format, in.Precision, in.Holes, in.Border, in.Fill
	out.Bounded = in.Bounded
	return out
}

func numbers(channels int) raster.Meaning { return raster.Meaning{Channels: channels, White: 1} }

// mean is a box in T. Under Ignore nothing lies outside, not even weight.
func mean[T simd.Float](box *sweep.Spec, in sweep.Signal, border grid.Border) sweep.Signal {
	in.Format, in.Precision, in.Holes = simd.FormatOf[T](), simd.FormatOf[T](), false
	in.Border, in.Fill = border, sweep.Fill{}
	in.Bounded = in.Format == simd.Float32 // which only the moments of bytes have
	if border == grid.Ignore {
		in.Border = grid.Constant
	}
	return box.Plan(in)
}

// meansBesideFill is for Constant, where the moments outside are those of the Fill with a guide that
// is clamped. They are the difference of two boxes, with what lies outside and without.
func meansBesideFill[T simd.Float](f *Filter, m *model, moments sweep.Signal, signals []sweep.Signal) sweep.Signal {
	fill := make([]T, m.source.Channels)
	for c := range fill {
		fill[c] = T(signals[0].Fill.Colour)
	}
	if alpha := m.source.Colours(); alpha < len(fill) {
		fill[alpha] = T(signals[0].Fill.Alpha)
	}
	filled := sweep.Derive(signals[0], func(row, _ []T, pixels int) { sweep.Repeat(row[:pixels*len(fill)], fill) })
	outside := stage(m, numbers(m.moments), 1, multiply[T], append([]sweep.Signal{filled}, signals[1:]...)...)
	return sweep.Map(mean[T](&f.box, moments, grid.Ignore), func(row []T, others [][]T, pixels int) {
		for i := range row[:pixels*m.moments] {
			row[i] += others[0][i] - others[1][i]
		}
	}, mean[T](&f.box, outside, grid.Clamp), mean[T](&f.box, outside, grid.Ignore)).ReadingOnly()
}
