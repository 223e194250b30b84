package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func runningRoutines() []routine {
	return []routine{{"running", []string{
		"dst *float32", "sums *float32", "pairs *[]float32", "pairCount int", "n int",
		"count int", "dstStep int", "plusStep int", "minusStep int", "restart int",
	}, isa.running}}
}

const (
	runningVectors = 4
	pairBytes      = 2*sliceBytes + 8
	// mostHeldPairs is as many as have room for their addresses in registers.
	mostHeldPairs = 4
)

func (s isa) running() {
	general, done := newLabel("general"), newLabel("done")
	CMPQ(argument("restart"), Imm(0))
	JNE(general)
	for count := 1; count <= mostHeldPairs; count++ {
		other := newLabel("other")
		CMPQ(argument("pairCount"), Imm(uint64(count)))
		JNE(other)
		s.heldPairs(count)
		JMP(done)
		place(other)
	}
	place(general)
	s.anyPairs()
	place(done)
}

// eachStep emits body for each step of each block of sums, with the cursors of the
// destination and of both sides of the pairs.
func (s isa) eachStep(body func(sums []reg.Register, dst Mem, plus, minus reg.Register)) {
	sums, end := s.span(0, runningVectors), AllocLocal(8)
	MOVQ(floatBytes("n"), end)
	var steps [3]Mem
	for i, name := range []string{"dstStep", "plusStep", "minusStep"} {
		steps[i] = AllocLocal(8)
		MOVQ(floatBytes(name), steps[i])
	}
	sweep(end, runningVectors*s.bytes, func(x reg.Register) {
		s.load(indexed(argument("sums"), x), sums)
		dst, plus, minus := argument("dst"), copyOf(x), copyOf(x)
		ADDQ(x, dst)
		repeat(argument("count"), func() {
			body(sums, at(dst, 0), plus, minus)
			for i, cursor := range []reg.Register{dst, plus, minus} {
				ADDQ(steps[i], cursor)
			}
		})
		s.store(sums, indexed(argument("sums"), x))
	})
}

// heldPairs is anyPairs without Restart, with the addresses and weights in registers.
func (s isa) heldPairs(count int) {
	change, difference, weights := s.v(runningVectors), s.v(runningVectors+1), s.span(runningVectors+2, count)
	pairs := argument("pairs")
	var pluses, minuses []reg.Register
	for k, weight := range weights {
		VBROADCASTSS(at(pairs, k*pairBytes+2*sliceBytes), weight)
		pluses, minuses = append(pluses, copyOf(at(pairs, k*pairBytes))), append(minuses, copyOf(at(pairs, k*pairBytes+sliceBytes)))
	}
	s.eachStep(func(sums []reg.Register, dst Mem, plus, minus reg.Register) {
		for i, sum := range sums {
			for k, weight := range weights {
				VMOVUPS(indexed(pluses[k], plus).Offset(i*s.bytes), difference)
				VSUBPS(indexed(minuses[k], minus).Offset(i*s.bytes), difference, difference)
				if k == 0 {
					VMULPS(difference, weight, change)
				} else {
					s.multiplyAdd(difference, weight, change)
				}
			}
			VADDPS(change, sum, sum)
		}
		s.store(sums, dst)
	})
}

// anyPairs adds up a step's change by itself, so that the large sum is rounded only once.
func (s isa) anyPairs() {
	change, difference, weight := s.span(runningVectors, runningVectors), s.v(2*runningVectors), s.v(2*runningVectors+1)
	s.eachStep(func(sums []reg.Register, dst Mem, plus, minus reg.Register) {
		s.zero(change...)
		pair := argument("pairs")
		repeat(argument("pairCount"), func() {
			a, b := indexed(copyOf(at(pair, 0)), plus), indexed(copyOf(at(pair, sliceBytes)), minus)
			VBROADCASTSS(at(pair, 2*sliceBytes), weight)
			for i, sum := range change {
				VMOVUPS(a.Offset(i*s.bytes), difference)
				VSUBPS(b.Offset(i*s.bytes), difference, difference)
				s.multiplyAdd(difference, weight, sum)
			}
			advance(pair, pairBytes)
		})
		for i, sum := range sums {
			VADDPS(sum, change[i], change[i])
		}
		s.store(change, dst)
		restart := newLabel("restart")
		CMPQ(argument("restart"), Imm(0))
		JNE(restart)
		for i, sum := range sums {
			VMOVAPS(change[i], sum)
		}
		place(restart)
	})
}
