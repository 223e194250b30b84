package harmonic

import (
	"math"

	"github.com/imfilter/imfilter/internal/simd"
)

const (
	// widestSpan is the largest distance between samples that a series serves, in σr.
	widestSpan = 32
	// leastCut is the σ at which the range kernel or its spectrum may end. It is 1e-6 there.
	leastCut = 5.2
	// leastWeight is the share of a window's weight below which the error of the series would show.
	leastWeight = 5e-5
)

// series is the range kernel.
type series struct {
	*simd.Harmonics
	rangeSigma float64
	// turns is the phase of the lowest harmonic at a sample of 1.
	turns float64
}

// newSeries is for samples that are at most span·rangeSigma apart. Its harmonics are odd, so it has a
// negative copy of the kernel at half its period.
func newSeries(rangeSigma, span float64) *series {
	count := simd.MostHarmonics / 2
	if cutFor(count, span) < leastCut {
		count = simd.MostHarmonics
	}
	halfPeriod := span + cutFor(count, span)
	even, odd := make([]float32, count), make([]float32, count)
	for k := range count {
		frequency := math.Pi * float64(2*k+1) / halfPeriod
		gain := 2 * math.Sqrt(2*math.Pi) / halfPeriod * math.Exp(-frequency*frequency/2)
		even[k], odd[k] = float32(gain), float32(gain*frequency)
	}
	return &series{simd.NewHarmonics(even, odd), rangeSigma, 1 / (2 * halfPeriod * rangeSigma)}
}

// cutFor makes both errors alike. The kernel's copy then lies as many σ beyond the span as the first
// harmonic that is left out lies in its spectrum.
func cutFor(count int, span float64) float64 {
	return (math.Sqrt(span*span+4*math.Pi*float64(2*count+1)) - span) / 2
}

// setPhases works in float64, so that an offset costs no digits.
func setPhases[T simd.Float](phases []float32, samples []T, turns float64) {
	for x, sample := range samples {
		phase := float64(sample) * turns
		phases[x] = float32(phase - math.RoundToEven(phase))
	}
}
