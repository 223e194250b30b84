package simd

import "math"

// Harmonics expands a phase into the terms of a Fourier series: the cosines of its first odd multiples,
// and then their sines. A phase counts whole turns.
type Harmonics struct {
	count int
	// gains are for the cosines of a difference, and then for its sines.
	gains  [2 * MostHarmonics]float32
	orders [MostHarmonics]float32
}

// MostHarmonics is the larger of the two counts that Harmonics may have. The other is half that.
const MostHarmonics = 2 * Cell

// NewHarmonics is for an even series and an odd one.
func NewHarmonics(even, odd []float32) *Harmonics {
	h := &Harmonics{count: len(even)}
	require(len(odd) == h.count && (h.count == MostHarmonics || h.count == MostHarmonics/2), "no such series")
	copy(h.gains[:], even)
	copy(h.gains[h.count:], odd)
	for k := range h.orders {
		h.orders[k] = float32(2*k + 1)
	}
	return h
}

// Terms is the number of floats for a phase.
func (h *Harmonics) Terms() int { return 2 * h.count }

// Expand writes the terms of each phase, which lies within half a turn of 0.
func (h *Harmonics) Expand(terms, phases []float32) {
	require(len(phases) > 0 && len(terms) >= len(phases)*h.Terms(), "terms too short")
	done := expandHarmonicsVector(&terms[0], &phases[0], &h.orders[0], h.count, len(phases))
	if done {
		return
	}
	for x, phase := range phases {
		sine, cosine := math.Sincos(2 * math.Pi * float64(phase))
		stepSine, stepCosine := 2*sine*cosine, cosine*cosine-sine*sine
		pixel := terms[x*h.Terms():]
		for k := range h.count {
			pixel[k], pixel[h.count+k] = float32(cosine), float32(sine)
			sine, cosine = sine*stepCosine+cosine*stepSine, cosine*stepCosine-sine*stepSine
		}
	}
}

// Contract is for n pixels, rounded up to a Cell, each with its own terms and with a weighted sum of those
// of its neighbours. It gives the like sums of the odd series, and of the even one, at the neighbours'
// phases less the pixel's.
func (h *Harmonics) Contract(moments, totals, terms, blurred []float32, n int) {
	n = RoundUp(n, Cell)
	require(n > 0 && min(len(moments), len(totals)) >= n && min(len(terms), len(blurred)) >= n*h.Terms(), "terms too short")
	done := contractHarmonicsVector(&moments[0], &totals[0], &terms[0], &blurred[0], &h.gains[0], h.count, n)
	if done {
		return
	}
	for x := range n {
		own, sums := terms[x*h.Terms():], blurred[x*h.Terms():]
		var moment, total float32
		for k := range h.count {
			cosine, sine, cosines, sines := own[k], own[h.count+k], sums[k], sums[h.count+k]
			total += h.gains[k] * (cosine*cosines + sine*sines)
			moment += h.gains[h.count+k] * (cosine*sines - sine*cosines)
		}
		moments[x], totals[x] = moment, total
	}
}
