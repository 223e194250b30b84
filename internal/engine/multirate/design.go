package multirate

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// axisBlur is the filter on one axis.
type axisBlur struct {
	rate
	sigma, tolerance float64
	blur             *separable.Line // at the low rate
	// A spline is the cascade of those of its factors. Down the columns that keeps the
	// rings short; across the rows a single step is quicker.
	cascade, whole []*spline
	fitted         sweep.Memo[geom.Axis, *axisBlur]
}

// newLine designs the filter for one axis. It is nil if it would change nothing.
func newLine(sigma, tolerance float64) *axisBlur {
	if gauss.Radius(sigma, tolerance) == 0 {
		return nil
	}
	return designLine(sigma, tolerance, math.MaxInt32)
}

// shortLine is the filter that keeps the rate, or nil unless it is short.
func shortLine(sigma, tolerance float64) *axisBlur {
	if radius := gauss.Radius(sigma, tolerance); radius == 0 || radius > widestDirect {
		return nil
	}
	return &axisBlur{rate: rate{factor: 1}, blur: separable.Gaussian(sigma, tolerance)}
}

// largestStep of a cascade keeps its rings short.
const largestStep = 8

// designLine is newLine for an axis of the given length whose ends continue flat. Beyond
// them the low-rate samples are all alike, so the kernel's end weights can stand for them.
func designLine(sigma, tolerance float64, length int) *axisBlur {
	l := &axisBlur{rate: rate{factor: 1}, sigma: sigma, tolerance: tolerance}
	r, weight, radius := bestRate(sigma, tolerance, max(length/4, 2))
	if r.factor == 1 {
		l.blur = separable.Gaussian(sigma, tolerance)
		return l
	}
	radius = min(radius, length/r.factor+2*r.boxes)
	l.rate, l.blur = r, separable.NewLine(gauss.Symmetric(radius, weight), radius)
	l.whole = []*spline{newSpline(l.rate)}
	for left := l.factor; left > 1; {
		step := largestStep
		for left%step != 0 {
			step--
		}
		l.cascade, left = append(l.cascade, newSpline(rate{step, l.boxes})), left/step
	}
	return l
}

// fittedTo is l, or a line with the same result whose reach is in proportion to the axis.
func (l *axisBlur) fittedTo(axis geom.Axis) *axisBlur {
	if l == nil || l.factor == 1 || l.Reach() <= axis.Length {
		return l
	}
	return l.fitted.Get(axis, func() *axisBlur {
		sigma, length := l.sigma, axis.Length
		if period := axis.Period(); period > 0 {
			// From this σ on, all that is left of a repeating axis is its mean, to within 1e-8.
			sigma, length = min(sigma, float64(period)), math.MaxInt32
		}
		return designLine(sigma, l.tolerance, length)
	})
}

// Reach implements sweep.Line.
func (l *axisBlur) Reach() int { return l.boxes*(l.factor-1) + l.factor*l.blur.Reach() }

// Cost implements sweep.Line, for any axis but X.
func (l *axisBlur) Cost() grid.Cost { return l.costOf(l.cascade, l.blur.Cost()) }

func (l *axisBlur) costAcross() grid.Cost {
	if l.factor == 1 {
		return l.blur.Cost()
	}
	return l.costOf(l.whole, l.blur.PlainCost())
}

func (l *axisBlur) costOf(splines []*spline, blur grid.Cost) (total grid.Cost) {
	share := 1.0
	for _, s := range splines {
		share /= float64(s.factor)
		total = sweep.Plus(total, sweep.Products(len(s.weights)), share)
		for _, p := range s.phases {
			total = sweep.Plus(total, sweep.Products(len(p.weights)), share)
		}
	}
	return sweep.Plus(total, blur, share)
}
