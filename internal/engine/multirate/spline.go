package multirate

import (
	"sync"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// spline changes the rate by its factor. Low-rate sample j lies on sample j·factor.
type spline struct {
	factor, radius int
	weights        []float32
	decimate       *simd.Stencil
	phases         []phase
	means          func() means
}

// means are a spline's steps in words. Only one of at most largestStep is asked for them.
type means struct {
	decimate *simd.Mean
	phases   []*simd.Mean
}

// phase interpolates the samples j·factor + p, for one p, from the low-rate ones from
// j + first on.
type phase struct {
	first   int
	weights []float32
	down    *simd.Stencil
}

func newSpline(r rate) *spline {
	s := &spline{factor: r.factor, radius: r.boxes * (r.factor - 1) / 2}
	for _, w := range convolvedBoxes(r) {
		s.weights = append(s.weights, float32(w))
	}

	// Taps a factor apart are a run, whose rows successive outputs share.
	taps := make([]simd.Tap, 0, len(s.weights))
	for start := range r.factor {
		for t := start; t < len(s.weights); t += r.factor {
			taps = append(taps, simd.Tap{Link: simd.Link{Row: int32(t)}, Weight: s.weights[t]})
		}
	}
	s.decimate = simd.NewStencil(taps, r.factor)

	s.phases = make([]phase, r.factor)
	for p := range s.phases {
		ph := phase{first: geom.DivideUp(p-s.radius, r.factor)}
		taps = taps[:0]
		for t := p - ph.first*r.factor; t >= -s.radius; t -= r.factor {
			w := float32(r.factor) * s.weights[s.radius+t]
			taps, ph.weights = append(taps, simd.Tap{Link: simd.Link{Row: int32(len(taps))}, Weight: w}), append(ph.weights, w)
		}
		ph.down = simd.NewStencil(taps, 1)
		s.phases[p] = ph
	}
	s.means = sync.OnceValue(func() means {
		m := means{decimate: simd.NewMean(s.weights)}
		for _, ph := range s.phases {
			m.phases = append(m.phases, simd.NewMean(ph.weights))
		}
		return m
	})
	return s
}

func convolvedBoxes(r rate) []float64 {
	weights := []float64{1}
	for range r.boxes {
		wider, sum := make([]float64, len(weights)+r.factor-1), 0.0
		for i := range wider {
			if i < len(weights) {
				sum += weights[i]
			}
			if i >= r.factor {
				sum -= weights[i-r.factor]
			}
			wider[i] = sum / float64(r.factor)
		}
		weights = wider
	}
	return weights
}

// periods are the low-rate samples whose phases make up fine. A period is factor samples.
func (s *spline) periods(fine geom.Span) geom.Span {
	return geom.Span{Lo: geom.DivideDown(fine.Lo, s.factor), Hi: geom.DivideUp(fine.Hi, s.factor)}
}

// neighbours is how many low-rate samples before and after its own a period reads.
func (s *spline) neighbours() (before, after int) {
	return s.radius / s.factor, (s.factor - 1 + s.radius) / s.factor
}

// support is the samples that the low-rate ones are decimated from.
func (s *spline) support(low geom.Span) geom.Span {
	return geom.Span{Lo: low.Lo*s.factor - s.radius, Hi: (low.Hi-1)*s.factor + s.radius + 1}
}
