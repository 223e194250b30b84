package multirate

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/gauss"
	"github.com/imfilter/imfilter/internal/separable"
	"github.com/imfilter/imfilter/internal/sweep"
)

// rate is a way to decimate: by factor, with a B-spline of so many boxes.
type rate struct{ factor, boxes int }

// line is the filter on one axis.
type line struct {
	rate
	sigma, tolerance float64
	blur             *separable.Line // at the low rate
	// A spline is the cascade of those of its factors. Down the columns that keeps the
	// rings short; across the rows a single step is quicker.
	cascade, whole []*spline
}

const (
	// largestFactor is where the low-rate work has long stopped mattering.
	largestFactor = 64
	// aliasingShare of the tolerance is the most that aliasing may take from truncation.
	aliasingShare = 0.8
)

// aliasing bounds the error of decimating, as a share of the data's range. The constants
// are fitted to the exact worst case, which the tests compute.
func (r rate) aliasing(sigma float64) float64 {
	scale := map[int]float64{4: 5e-3, 6: 2.3e-3, 8: 2.4e-3}[r.boxes]
	if r.factor == 2 && r.boxes < 8 {
		scale *= 1.3
	}
	return scale * math.Pow(float64(r.factor)/sigma, float64(r.boxes))
}

// lowSigma is the blur that is left to do at the low rate.
func (r rate) lowSigma(sigma float64) float64 {
	d := float64(r.factor)
	return math.Sqrt(sigma*sigma-float64(r.boxes)*(d*d-1)/6) / d
}

func (r rate) lowRadius(sigma, tolerance float64) int {
	return gauss.Radius(r.lowSigma(sigma), tolerance-r.aliasing(sigma))
}

// effort estimates the time for an image, in multiplications per sample.
func (r rate) effort(sigma, tolerance float64) float64 {
	const moving = 16 // transposing a row twice, and its trips through the cache
	d, splines := float64(r.factor), 2*float64(r.boxes*(r.factor-1)+1)/float64(r.factor)
	taps := float64(2*r.lowRadius(sigma, tolerance) + 1)
	return splines + (taps+moving+splines+taps/d)/d
}

// bestRate is the cheapest that keeps the tolerance, with a factor of at most limit.
func bestRate(sigma, tolerance float64, limit int) rate {
	best, least := rate{factor: 1}, math.Inf(1)
	for _, factor := range [...]int{2, 3, 4, 6, 8, 12, 16, 24, 32, 48, largestFactor} {
		for boxes := 4; boxes <= 8 && factor <= limit; boxes += 2 {
			r := rate{factor, boxes}
			if r.aliasing(sigma) > aliasingShare*tolerance {
				continue
			}
			if effort := r.effort(sigma, tolerance); effort < least {
				best, least = r, effort
			}
		}
	}
	return best
}

// newLine designs the filter for one axis. It is nil if it would change nothing.
func newLine(sigma, tolerance float64) *line {
	if gauss.Radius(sigma, tolerance) == 0 {
		return nil
	}
	return designLine(sigma, tolerance, math.MaxInt32)
}

// designLine is newLine for an axis of the given length whose ends continue flat. Beyond
// them the low-rate samples are all alike, so the kernel's end weights can stand for them.
func designLine(sigma, tolerance float64, length int) *line {
	l := &line{rate: bestRate(sigma, tolerance, max(length/4, 2)), sigma: sigma, tolerance: tolerance}
	if l.factor == 1 {
		l.blur = separable.Gaussian(sigma, tolerance)
		return l
	}
	radius := min(l.lowRadius(sigma, tolerance), length/l.factor+2*l.boxes)
	l.blur = separable.NewLine(l.lowKernel(radius), radius)
	l.whole = []*spline{newSpline(l.rate)}
	for left := l.factor; left > 1; {
		step := 4
		for left%step != 0 {
			step--
		}
		l.cascade, left = append(l.cascade, newSpline(rate{step, l.boxes})), left/step
	}
	return l
}

// lowKernel is the inverse cosine transform of the Gaussian's spectrum over the splines'.
func (l *line) lowKernel(radius int) []float64 {
	d := float64(l.factor)
	if l.sigma > 8*d { // by now the splines are as good as Gaussians
		return gauss.Weights(l.lowSigma(l.sigma), radius)
	}
	points := radius + 16
	half := make([]float64, radius+1)
	for i := range points {
		omega := (float64(i) + 0.5) * math.Pi / float64(points)
		box, spread := math.Sin(omega/2)/(d*math.Sin(omega/(2*d))), l.sigma*omega/d
		gain := math.Exp(-spread*spread/2) / math.Pow(box, float64(2*l.boxes)) / float64(points)
		first := math.Cos(omega)
		for k, cosine, previous := 0, 1.0, first; k <= radius; k++ {
			half[k] += gain * cosine
			cosine, previous = 2*first*cosine-previous, cosine
		}
	}
	return gauss.Symmetric(radius, func(offset int) float64 { return half[offset] })
}

// fittedTo is l, or a line with the same result whose reach is in proportion to the axis.
func (l *line) fittedTo(axis sweep.Axis) *line {
	if l == nil || l.factor == 1 || l.Reach() <= axis.Length {
		return l
	}
	period := axis.Period()
	if period == 0 {
		return designLine(l.sigma, l.tolerance, axis.Length)
	}
	// From this σ on, all that is left of a repeating axis is its mean, to within 1e-8.
	return designLine(min(l.sigma, float64(period)), l.tolerance, math.MaxInt32)
}

// Reach implements sweep.Line.
func (l *line) Reach() int { return l.boxes*(l.factor-1) + l.factor*l.blur.Reach() }

// Cost implements sweep.Line, for any axis but X.
func (l *line) Cost() grid.Cost { return l.costOf(l.cascade) }

func (l *line) costOf(splines []*spline) (total grid.Cost) {
	share := 1.0
	for _, s := range splines {
		share /= float64(s.factor)
		total = sweep.Plus(total, sweep.Products(len(s.weights)), share)
		for _, p := range s.phases {
			total = sweep.Plus(total, sweep.Products(len(p.weights)), share)
		}
	}
	return sweep.Plus(total, l.blur.Cost(), share)
}
