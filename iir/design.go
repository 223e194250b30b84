package iir

import (
	"math"
	"math/cmplx"

	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/simd"
)

// axisRecursion is the filter on one axis.
type axisRecursion struct {
	sections          []section
	forward, backward *simd.Recursion // forward includes the centre tap
	states            int
	reach             int
	gain              float64
}

const (
	// smallestFit is the σ below which five taps are closer than any of the fits.
	smallestFit = 0.7
	// negligibleTail is the share of a response's weight that may lie beyond its reach.
	negligibleTail = 1e-6
)

// newLine designs the derivative of the given order. It is nil if it would change nothing.
func newLine(m Method, order int, sigma float64) *axisRecursion {
	l := &axisRecursion{}
	var centre float64
	if sigma < smallestFit {
		if order == 0 && gauss.Radius(sigma, negligibleTail/100) == 0 {
			return nil
		}
		var first, second float64
		centre, first, second = shortResponse(order, sigma)
		l.sections, l.reach = []section{pairedSection(0, 1, first, second)}, 2
	} else {
		modes := response(m, order, sigma)
		for _, mode := range modes {
			centre += real(mode.weight)
			l.sections = append(l.sections, newSection(mode))
		}
		if order == 2 {
			centre = l.balance(modes)
		}
		l.reach = reachOf(modes)
	}
	l.compile(order, centre)
	return l
}

// shortResponse is the sampled Gaussian or its derivative at 0, 1 and 2, up to a factor.
func shortResponse(order int, sigma float64) (centre, first, second float64) {
	if order == 0 {
		w := gauss.Weights(sigma, 2)
		return w[2], w[3], w[4]
	}
	variance := sigma * sigma
	ratio := math.Exp(-1.5 / variance) // of the Gaussian at 2 to that at 1
	if order == 1 {
		return 0, 1, 2 * ratio
	}
	return 0, 1 - variance, (4 - variance) * ratio
}

// balance scales the last section so that the response sums to zero, and returns the new
// centre. Leaving that to the centre tap alone would put a spike there at large σ.
func (l *axisRecursion) balance(modes []mode) (centre float64) {
	sum := func(i int) float64 { return real(modes[i].weight) + 2*l.sections[i].moments()[0] }
	factor := -sum(0) / sum(1)
	l.sections[1] = l.sections[1].scaled(factor)
	return real(modes[0].weight) + factor*real(modes[1].weight)
}

func reachOf(modes []mode) (reach int) {
	for _, m := range modes {
		reach = max(reach, int(math.Ceil(math.Log(negligibleTail)/math.Log(cmplx.Abs(m.pole)))))
	}
	return reach
}

// compile scales the response so that it is exact on a constant, a ramp or a parabola,
// with the poles as float32 has them.
func (l *axisRecursion) compile(order int, centre float64) {
	var moments [3]float64
	for _, s := range l.sections {
		for k, moment := range s.moments() {
			moments[k] += moment
		}
	}
	var behind, ahead float64
	switch order {
	case 0:
		l.gain = 1
		behind = 1 / (centre + 2*moments[0])
		ahead, centre = behind, centre*behind
	case 1:
		ahead = 1 / (2 * moments[1])
		behind, centre = -ahead, 0
	default:
		behind = 1 / moments[2]
		ahead, centre = behind, -2*moments[0]*behind
	}
	l.forward, l.backward = l.recursion(behind, centre), l.recursion(ahead, 0)
}

func (l *axisRecursion) recursion(scale, centre float64) *simd.Recursion {
	var feedback, weights []float32
	for _, s := range l.sections {
		feedback, weights = append(feedback, float32(s.damping)), append(weights, float32(scale*s.slopeWeight))
		if s.paired {
			feedback, weights = append(feedback, float32(-s.spring)), append(weights, float32(scale*s.levelWeight))
		}
	}
	l.states = len(feedback)
	return simd.NewRecursion(feedback, weights, float32(centre))
}
