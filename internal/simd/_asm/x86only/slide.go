package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var slideParams = []string{"dst *[]float32", "src *[]float32", "count int", "weights *float32", "taps int", "n int", "step int"}

func slideRoutines() []routine {
	return []routine{{"slide", slideParams, isa.slide}}
}

// tapsPerLoad neighbouring taps share their loads on AVX-512. There every unaligned load
// crosses a cache line and costs double, so shifting registers is cheaper.
const tapsPerLoad = 3

// slideBlock is a block of one row on its way through the taps.
type slideBlock struct {
	from, weights, taps, stepBytes reg.Register
	sums                           []reg.Register
	to                             Mem
}

// slide shifts registers for each of the common steps on AVX-512, and loads for the rest.
func (s isa) slide() {
	done := newLabel("done")
	for step := 1; s.wide() && step <= 4; step++ {
		other := newLabel("other")
		CMPQ(argument("step"), Imm(uint64(step)))
		JNE(other)
		s.slideRows(func(b slideBlock) { s.shiftedTaps(step, b) })
		JMP(done)
		place(other)
	}
	s.slideRows(s.plainTaps)
	place(done)
}

func (s isa) plainTaps(b slideBlock) {
	weight := s.v(len(b.sums))
	s.zero(b.sums...)
	repeat(b.taps, func() {
		VBROADCASTSS(at(b.weights, 0), weight)
		for i, sum := range b.sums {
			s.multiplyAdd(at(b.from, i*s.bytes), weight, sum)
		}
		ADDQ(b.stepBytes, b.from)
		advance(b.weights, 4)
	})
}

// slideRows stores the sums that addTaps leaves.
func (s isa) slideRows(addTaps func(slideBlock)) {
	s.slideBlocks(func(b slideBlock) {
		addTaps(b)
		s.store(b.sums, b.to)
	})
}

func (s isa) slideBlocks(filter func(slideBlock)) {
	dst, src, end := argument("dst"), argument("src"), floatBytes("n")
	weights, taps, stepBytes := argument("weights"), argument("taps"), floatBytes("step")
	sums := s.span(0, blockBytes/s.bytes)
	repeat(argument("count"), func() {
		to, from := copyOf(at(dst, 0)), copyOf(at(src, 0))
		sweep(end, blockBytes, func(x reg.Register) {
			first := GP64()
			LEAQ(indexed(from, x), first)
			filter(slideBlock{first, copyOf(weights), copyOf(taps), stepBytes, sums, indexed(to, x)})
		})
		advance(dst, sliceBytes)
		advance(src, sliceBytes)
	})
}

func (s isa) shiftedTaps(step int, b slideBlock) {
	from, weights, taps, sums := b.from, b.weights, b.taps, b.sums
	s.zero(sums...)
	samples, weight, shifted := s.span(len(sums), len(sums)+1), s.v(2*len(sums)+1), s.v(2*len(sums)+2)
	top, done := newLabel("group"), newLabel("done")
	place(top)
	s.load(at(from, 0), samples)
	for tap := range tapsPerLoad {
		VBROADCASTSS(at(weights, 4*tap), weight)
		for i, sum := range sums {
			if tap == 0 {
				s.multiplyAdd(samples[i], weight, sum)
				continue
			}
			VALIGND(Imm(uint64(tap*step)), samples[i], samples[i+1], shifted)
			s.multiplyAdd(shifted, weight, sum)
		}
		DECQ(taps)
		JE(done)
	}
	advance(from, 4*tapsPerLoad*step)
	advance(weights, 4*tapsPerLoad)
	JMP(top)
	place(done)
}
