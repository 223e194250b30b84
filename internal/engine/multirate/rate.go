package multirate

import (
	"cmp"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/engine/gauss"
)

// rate is a way to decimate: by factor, with a B-spline of so many boxes.
type rate struct{ factor, boxes int }

// factors ends where the low-rate work has long stopped mattering.
var factors = [...]int{2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64}

// aliasing estimates the error of decimating, as a share of the data's range.
func (r rate) aliasing(sigma float64) float64 {
	scale := [...]float64{4: 4.5e-3, 6: 1.8e-3, 8: 1.7e-3}[r.boxes]
	for range r.boxes {
		scale *= float64(r.factor) / sigma
	}
	return scale
}

// oversampled says that the splines are as good as Gaussians, and aliasing is negligible.
func (r rate) oversampled(sigma float64) bool { return sigma > 8*float64(r.factor) }

// lowSigma is the blur that is left to do at the low rate.
func (r rate) lowSigma(sigma float64) float64 {
	d := float64(r.factor)
	return math.Sqrt(sigma*sigma-float64(r.boxes)*(d*d-1)/6) / d
}

// effort estimates the time for an image, in multiplications per sample.
func (r rate) effort(sigma float64) float64 {
	const moving = 16 // transposing a row twice, and its trips through the cache
	d, splines := float64(r.factor), 2*float64(r.boxes*(r.factor-1)+1)/float64(r.factor)
	taps := 7*r.lowSigma(sigma) + 1
	return splines + (taps+moving+splines+taps/d)/d
}

// bestRate is the cheapest that keeps the tolerance, with a factor of at most limit, and
// the kernel for its low rate. The factor is 1 if there is none.
func bestRate(sigma, tolerance float64, limit int) (best rate, weight func(offset int) float64, radius int) {
	rates := make([]rate, 0, 3*len(factors))
	for _, factor := range factors {
		for boxes := 4; boxes <= 8 && factor <= limit; boxes += 2 {
			if r := (rate{factor, boxes}); r.aliasing(sigma) < tolerance && r.lowSigma(sigma) > 0.5 {
				rates = append(rates, r)
			}
		}
	}
	slices.SortFunc(rates, func(a, b rate) int { return cmp.Compare(a.effort(sigma), b.effort(sigma)) })
	for _, r := range rates {
		if low := r.lowSigma(sigma); r.oversampled(sigma) {
			return r, gauss.Curve(low), gauss.Radius(low, tolerance-2*r.aliasing(sigma))
		}
		if half := r.shortestKernel(sigma, tolerance); half != nil {
			return r, func(offset int) float64 { return half[offset] }, len(half) - 1
		}
	}
	return rate{factor: 1}, nil, 0
}

// shortestKernel is the low-rate weights from the centre on, as few as keep the tolerance,
// or nil if no short list of positive ones does.
func (r rate) shortestKernel(sigma, tolerance float64) []float64 {
	fewest := max(gauss.Radius(r.lowSigma(sigma), tolerance), 1)
	half, spline := r.lowKernel(sigma, fewest+2), convolvedBoxes(r)
	exact := gauss.Weights(sigma, r.factor*(len(half)+r.boxes))
	for radius := fewest; radius < len(half); radius++ {
		blur := gauss.Symmetric(radius, func(offset int) float64 { return half[offset] })
		if slices.Min(blur) > 0 && r.worstError(spline, blur, exact) <= tolerance {
			return half[:radius+1]
		}
	}
	return nil
}

// lowKernel is the inverse cosine transform of the Gaussian's spectrum over the splines'.
func (r rate) lowKernel(sigma float64, radius int) []float64 {
	d, points := float64(r.factor), radius+16
	half := make([]float64, radius+1)
	for i := range points {
		omega := (float64(i) + 0.5) * math.Pi / float64(points)
		box, spread := math.Sin(omega/2)/(d*math.Sin(omega/(2*d))), sigma*omega/d
		gain := math.Exp(-spread*spread/2-float64(2*r.boxes)*math.Log(box)) / float64(points)
		first := math.Cos(omega)
		for k, cosine, previous := 0, 1.0, first; k <= radius; k++ {
			half[k] += gain * cosine
			cosine, previous = 2*first*cosine-previous, cosine
		}
	}
	return half
}

// worstError is the most that data from 0 to 1 can make an output differ from exact. It
// multiplies out the three steps for outputs on the lattice, midway and in between.
func (r rate) worstError(spline, blur, exact []float64) (worst float64) {
	radius, centre := len(spline)/2, len(exact)/2
	difference, low := make([]float64, len(exact)), make([]float64, len(blur)+2*r.boxes)
	for phase := r.factor / 2; phase >= 0; phase -= max(1, r.factor/4) {
		clear(low)
		for j := range 2*r.boxes + 1 {
			if at := radius + phase - (j-r.boxes)*r.factor; at >= 0 && at < len(spline) {
				for k, w := range blur {
					low[j+k] += float64(r.factor) * spline[at] * w
				}
			}
		}
		copy(difference, exact)
		for j, w := range low {
			for i := 0; i < len(spline) && w != 0; i++ {
				difference[centre+(j-len(low)/2)*r.factor+i-radius-phase] -= w * spline[i]
			}
		}
		sum := 0.0
		for _, d := range difference {
			sum += math.Abs(d)
		}
		worst = max(worst, sum/2)
	}
	return worst
}
