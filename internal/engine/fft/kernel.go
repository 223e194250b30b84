package fft

import (
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// kernel is weights in a pass's axes, with what is known of them.
type kernel struct {
	sweep.Weights
	taps                 int
	sum, magnitude, norm float64 // norm is the root of the sum of squares
	negative, positive   bool    // some weight is

	plans sweep.Memo[atLevel[Shape], *plan]
}

// atLevel is the key for what also depends on the CPU level.
type atLevel[T comparable] struct {
	key   T
	level simd.Level
}

func newKernel(w sweep.Weights) *kernel {
	k := &kernel{Weights: w, taps: w.Taps(), sum: w.Sum(), magnitude: w.Magnitude()}
	k.negative, k.positive = w.Signs()
	if k.taps == 0 {
		return k
	}
	for _, value := range w.Values {
		share := value / k.magnitude
		k.norm += share * share
	}
	k.norm = math.Sqrt(k.norm) * k.magnitude
	return k
}

// kernelForm is what a spectrum is made of.
type kernelForm int

const (
	ofWeights  kernelForm = iota // divided by their magnitude
	ofSupport                    // 1 for each weight that is not zero
	ofPositive                   // 1 for each above zero
	ofNegative                   // 1 for each below
	forms
)

// has reports whether a weight is part of the form.
func (of kernelForm) has(weight float64) bool {
	return weight > 0 && of != ofNegative || weight < 0 && of != ofPositive
}

// plan is a kernel made ready for one shape of tile.
type plan struct {
	*kernel
	shape   Shape
	steps   *transform // nil if the tile is too large
	spectra [forms]struct {
		ready  atomic.Bool
		making sync.Mutex
		tile   []float32
	}
	// These are made for the first tile that has faults.
	flipped  func() []float32
	supports [forms]func() support
}

func (k *kernel) planFor(s Shape) *plan {
	return k.plans.Get(atLevel[Shape]{s, simd.Current()}, func() *plan {
		p := &plan{kernel: k, shape: s}
		p.flipped = sync.OnceValue(p.flip)
		for of := range forms {
			p.supports[of] = sync.OnceValue(func() support { return p.supportOf(of) })
		}
		if s.bytes() <= mostBytes {
			p.steps = newTransform(&s)
		}
		return p
	})
}

// spectrumFor is made by the first worker that needs it. It is nil if the tile has Stopped.
func (p *plan) spectrumFor(of kernelForm, r *transformer) []float32 {
	s := &p.spectra[of]
	for !s.ready.Load() {
		switch {
		case r.tile.Stopped():
			return nil
		case !s.making.TryLock():
			// Its maker may work for another call, which goes on when this one is cancelled.
			time.Sleep(50 * time.Microsecond)
			continue
		}
		if !s.ready.Load() {
			s.tile = make([]float32, p.steps.floats())
			p.layOut(s.tile, of, r.tile)
			r.analyse(s.tile)
			s.ready.Store(!r.tile.Stopped())
		}
		s.making.Unlock()
	}
	return s.tile
}

// layOut puts the kernel at a tile's origin. On an axis that has no stages it is repeated, but
// not into the imaginary part.
func (p *plan) layOut(tile []float32, of kernelForm, t *sweep.Tile) {
	s, f := &p.shape, p.steps
	rows := 2 * f.rows
	if s.kernel[s.pairedAxis()] == 1 {
		rows = f.rows
	}
	for number := range t.Bands(geom.Span{Hi: rows}, 1) {
		at, row := s.tile.position(number), f.row(tile, number)
		for axis, length := range s.kernel {
			if length == 1 {
				at[axis] = 0
			}
		}
		for x, weight := range p.weightsAt(&at) {
			switch {
			case !of.has(weight):
			case of == ofWeights:
				row[x] = float32(weight / p.magnitude / f.gain)
			default:
				row[x] = float32(1 / f.gain)
			}
		}
		for x := 1; s.kernel[across] == 1 && x < len(row); x++ {
			row[x] = row[0]
		}
	}
}

// weightsAt is the weights that start at a place in the tile's axes, or none if that is outside.
func (p *plan) weightsAt(at *lengths) []float64 {
	size, number := &p.shape.kernel, 0
	for axis, i := range at[:across] {
		switch {
		case i >= size[axis]:
			return nil
		case axis != segments:
			number = number*size[axis] + i
		}
	}
	width := p.Before[geom.X] + 1 + p.After[geom.X]
	whole := p.Values[number*width:][:width]
	first := at[segments] * size[across]
	return whole[first:min(first+size[across], width)]
}
