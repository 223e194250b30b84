package iir

import (
	"math"
	"math/cmplx"
)

// mode is the part Re(weight·poleⁿ) of an impulse response, for n ≥ 0.
type mode struct{ weight, pole complex128 }

// oscillation is (cos·cos ωt + sin·sin ωt)·exp(−decay·t) at t = n/σ.
type oscillation struct{ cos, sin, decay, omega float64 }

// Deriche4 and the first derivative are the fits in Deriche, "Recursively implementing the
// Gaussian and its derivatives" (1993). His others were not made to be normalised, which
// costs them 6 dB or a 2% error of scale. They are refitted here from his values, by least
// squares on the normalised response at σ = 1, 1.4, 2, 4 and 16: a blur on the error of its
// step response, the second derivative on that of its impulse response.
// A real pole comes last.
var (
	dericheBlurs = map[Method][]oscillation{
		Deriche2: {{0.9629, 2.5091, 1.4421, 0.7802}},
		Deriche3: {{-1.1165, 0.9444, 1.6711, 1.4063}, {1.898, 0, 1.7414, 0}},
		Deriche4: {{1.680, 3.735, 1.783, 0.6318}, {-0.6803, -0.2598, 1.723, 1.997}},
	}
	dericheDerivatives = map[int][]oscillation{
		1: {{-0.6472, -4.531, 1.527, 0.6719}, {0.6494, 0.9557, 1.516, 2.072}},
		2: {{-1.331, 4.9942, 1.3526, 0.6713}, {0.2822, -2.1949, 1.3457, 2.0929}},
	}
)

// The roots for σ = 2 from van Vliet, Young and Verbeek, "Recursive Gaussian derivative
// filters" (1998), one of each conjugate pair.
var youngRoots = map[Method][]complex128{
	YoungVanVliet3: {1.41650 + 1.00829i, 1.86543},
	YoungVanVliet4: {1.13228 + 1.28114i, 1.78534 + 0.46763i},
	YoungVanVliet5: {0.86430 + 1.45389i, 1.61433 + 0.83134i, 1.87504},
}

// At order 3 the long tails hold so much of the variance that the core comes out too narrow.
// This much more σ is 1 to 2 dB closer to the Gaussian on photographs.
const young3Widening = 1.01

// response is a method's impulse response, up to a factor.
func response(m Method, order int, sigma float64) []mode {
	if roots, ok := youngRoots[m]; ok {
		if m == YoungVanVliet3 {
			sigma *= young3Widening
		}
		return youngResponse(roots, sigma)
	}
	fit := dericheBlurs[m]
	if order > 0 {
		fit = dericheDerivatives[order]
	}
	modes := make([]mode, len(fit))
	for i, o := range fit {
		modes[i] = mode{complex(o.cos, -o.sin), cmplx.Exp(complex(-o.decay/sigma, o.omega/sigma))}
	}
	return modes
}

// youngResponse expands 1/Π(1−p/z)(1−pz) into partial fractions.
func youngResponse(roots []complex128, sigma float64) []mode {
	poles := youngPoles(roots, youngScale(roots, sigma))
	modes := make([]mode, len(roots))
	for k, p := range poles[:len(roots)] {
		weight := complex128(1)
		for j, other := range poles {
			weight *= (1 - other) * (1 - other) / (1 - other*p)
			if j != k {
				weight /= 1 - other/p
			}
		}
		if imag(p) != 0 {
			weight *= 2 // for its conjugate
		}
		modes[k] = mode{weight, p}
	}
	return modes
}

// youngPoles lists root^(−1/q) for each root, and then the conjugates.
func youngPoles(roots []complex128, q float64) []complex128 {
	poles := make([]complex128, len(roots), 2*len(roots))
	for k, root := range roots {
		if poles[k] = cmplx.Pow(root, complex(-1/q, 0)); imag(root) != 0 {
			poles = append(poles, cmplx.Conj(poles[k]))
		}
	}
	return poles
}

// youngScale finds by bisection the q that gives the filter the variance σ².
func youngScale(roots []complex128, sigma float64) float64 {
	low, high := math.Max(sigma/4, 0.4), sigma+1 // below 0.4 the variance is not monotonic
	for range 40 {
		q, variance := (low+high)/2, 0.0
		for _, p := range youngPoles(roots, q) {
			variance += real(2 * p / ((1 - p) * (1 - p)))
		}
		if variance < sigma*sigma {
			low = q
		} else {
			high = q
		}
	}
	return (low + high) / 2
}
