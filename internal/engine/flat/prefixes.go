package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// prefixes sums windows of integers along a band's rows, which it overwrites. A window is the
// difference of two running totals. Those wrap, so the difference is exact.
//
// Vectors carry a total a whole period at a time, so the pixels of each period are summed first.
type prefixes struct {
	band                *band[byte]
	combiner            simd.Combiner
	size, period, width int
	start, n            int // as in across
	sources             [][]byte
}

// prefixLoads is the number of loads and stores for a vector of outputs, if prefixes suit the pixel.
func prefixLoads(pixel int) (loads int, ok bool) {
	period := simd.PrefixPeriod(pixel)
	pixels := period / pixel
	for ; pixels > radix; pixels /= radix {
		loads += radix + 1
	}
	return loads + pixels + 3, period > 0
}

func newPrefixes(c simd.Combiner, size int, b *band[byte], first, outputs, width int) *prefixes {
	return &prefixes{
		band: b, combiner: c, size: size, period: simd.PrefixPeriod(b.pixel), width: width,
		start: b.place(first), n: outputs * b.pixel, sources: sweep.Table[byte](b.tile, radix),
	}
}

// grow makes memory[i] the sum of old[i + period − k·pixel], for all k ≥ 1. The first period is zeros.
func (p *prefixes) grow(count int) {
	memory, step := p.band.memory, p.band.pixel
	clear(memory[:p.period])
	end := p.start + (count-1)*p.band.stride + p.n + p.width*step
	for ; p.period/step > radix; step *= radix {
		for i := range p.sources {
			p.sources[i] = memory[i*step:]
		}
		simd.Combine(p.combiner, memory, p.sources, simd.RoundUp(end, simd.CombineBytes))
	}
	simd.Accumulate(memory, end, p.size, p.period, p.period/step, step)
}

// lookupsOf is the totals at the ends and at the starts of the windows of the band's row i.
func (p *prefixes) lookupsOf(i int) [][]byte {
	starts := p.band.memory[p.start-p.period+i*p.band.stride:]
	p.sources[0], p.sources[1] = starts[p.width*p.band.pixel:], starts
	return p.sources[:2]
}
