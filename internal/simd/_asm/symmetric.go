package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These add the two samples that share a weight before they multiply. Their weights run
// from the centre outwards, and taps is the radius.
func symmetricRoutines() []routine {
	return []routine{
		{"symmetricAcross", slideParams, func(s isa) { s.slide(s.shiftedPairs, s.plainPairs) }},
		{"symmetricDown", append([]string{"centre *[]float32", "weights *float32", "taps int"}, sinkParams...), isa.symmetricDown},
	}
}

// centreTap starts the sums, and returns the centre's address twice.
func (s isa) centreTap(b slideBlock) (left, right reg.Register) {
	weight, right := s.v(len(b.sums)), copyOf(b.taps)
	IMULQ(b.stepBytes, right)
	ADDQ(b.from, right)
	VBROADCASTSS(at(b.weights, 0), weight)
	for i, sum := range b.sums {
		VMULPS(at(right, i*s.bytes), weight, sum)
	}
	return copyOf(right), right
}

func (s isa) plainPairs(b slideBlock) {
	weight, pair := s.v(len(b.sums)), s.v(len(b.sums)+1)
	left, right := s.centreTap(b)
	repeat(b.taps, func() {
		SUBQ(b.stepBytes, left)
		ADDQ(b.stepBytes, right)
		advance(b.weights, 4)
		VBROADCASTSS(at(b.weights, 0), weight)
		for i, sum := range b.sums {
			VMOVUPS(at(left, i*s.bytes), pair)
			VADDPS(at(right, i*s.bytes), pair, pair)
			s.multiplyAdd(pair, weight, sum)
		}
	})
}

// shiftedPairs loads both sides at the first tap of each group, and shifts for the others.
func (s isa) shiftedPairs(step int, b slideBlock) {
	n := len(b.sums)
	weight, leftTap, rightTap := s.v(n), s.v(n+1), s.v(n+2)
	lefts, rights := s.span(n+3, n+1), s.span(2*n+4, n+1)
	left, right := s.centreTap(b)
	group := func(taps int) {
		advance(left, -4*taps*step)
		extra := min(taps-1, 1)
		s.load(at(left, 0), lefts[:n+extra])
		s.load(at(right, 4*step), rights[:n+extra])
		advance(right, 4*taps*step)
		shifted := func(side []reg.Register, taps int, to reg.Register) reg.Register {
			if taps == 0 {
				return side[0]
			}
			VALIGND(Imm(uint64(taps*step)), side[0], side[1], to)
			return to
		}
		for tap := range taps {
			VBROADCASTSS(at(b.weights, 4+4*tap), weight)
			for i, sum := range b.sums {
				VADDPS(shifted(rights[i:], tap, rightTap), shifted(lefts[i:], taps-1-tap, leftTap), leftTap)
				s.multiplyAdd(leftTap, weight, sum)
			}
		}
		advance(b.weights, 4*taps)
	}
	top, done := newLabel("group"), newLabel("done")
	place(top)
	for taps := tapsPerLoad; taps > 0; taps-- {
		fewer := newLabel("fewer")
		CMPQ(b.taps, Imm(uint64(taps)))
		JLT(fewer)
		group(taps)
		if taps == tapsPerLoad {
			advance(b.taps, -taps)
			JGT(top)
		}
		JMP(done)
		place(fewer)
	}
	place(done)
}

// symmetricDown makes two rows. Each step outwards loads one row above and one below, and
// pairs each with the row that the step before loaded on the other side.
func (s isa) symmetricDown() {
	vectors := s.registers / 8
	upper, lower := s.span(0, vectors), s.span(vectors, vectors)
	above := [2][]reg.Register{s.span(2*vectors, vectors), s.span(3*vectors, vectors)}
	below := [2][]reg.Register{s.span(4*vectors, vectors), s.span(5*vectors, vectors)}
	weight := s.v(6 * vectors)
	s.eachColumnBlock(vectors, func(x reg.Register) {
		up, weights, taps := argument("centre"), argument("weights"), argument("taps")
		down := copyOf(up)
		loadRows := func(turn int) {
			s.load(Mem{Base: copyOf(at(up, 0)), Index: x, Scale: 4}, above[turn])
			s.load(Mem{Base: copyOf(at(down, sliceBytes)), Index: x, Scale: 4}, below[turn])
			VBROADCASTSS(at(weights, 0), weight)
			advance(up, -sliceBytes)
			advance(down, sliceBytes)
			advance(weights, 4)
		}
		loadRows(1)
		for i := range vectors {
			VMULPS(above[1][i], weight, upper[i])
			VMULPS(below[1][i], weight, lower[i])
		}
		top, done := newLabel("outwards"), newLabel("done")
		place(top)
		for turn := range 2 {
			loadRows(turn)
			for i := range vectors {
				oldAbove, oldBelow := above[1-turn][i], below[1-turn][i]
				VADDPS(above[turn][i], oldBelow, oldBelow)
				VADDPS(below[turn][i], oldAbove, oldAbove)
				s.multiplyAdd(oldBelow, weight, upper[i])
				s.multiplyAdd(oldAbove, weight, lower[i])
			}
			DECQ(taps)
			JE(done)
		}
		JMP(top)
		place(done)
		s.sink(x, upper, lower)
	})
}
