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
		{"symmetricAcross", slideParams, isa.symmetricAcross},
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

func (s isa) symmetricAcross() {
	done := newLabel("done")
	for _, step := range []int{4, 3, 1} {
		otherStep := newLabel("otherStep")
		CMPQ(argument("step"), Imm(uint64(step)))
		JNE(otherStep)
		for radius := 1; radius <= s.longestUnrolled(); radius++ {
			other := newLabel("other")
			CMPQ(argument("taps"), Imm(uint64(radius)))
			JNE(other)
			if s.wide() {
				s.slideRows(func(b slideBlock) { s.unrolledPairs(radius, step, b) })
			} else {
				s.slideBlocks(func(b slideBlock) { s.unrolledQuads(radius, step, b) })
			}
			JMP(done)
			place(other)
		}
		if s.wide() {
			s.slideRows(func(b slideBlock) { s.shiftedPairs(step, b) })
			JMP(done)
		}
		place(otherStep)
	}
	s.slideRows(s.plainPairs)
	place(done)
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

// symmetricDown makes four rows on AVX-512, and else two. Each step outwards loads one row
// above and one below, over the ones that no output needs any more.
func (s isa) symmetricDown() {
	const vectors = 2
	rows := s.registers / 8
	bank := func(first int) (all [][]reg.Register) {
		for row := range rows {
			all = append(all, s.span((first*rows+row)*vectors, vectors))
		}
		return all
	}
	sums, above, below := bank(0), bank(1), bank(2)
	weight, pair := s.v(3*rows*vectors), s.v(3*rows*vectors+1)
	s.eachColumnBlock(vectors, func(x reg.Register) {
		up, weights, taps := argument("centre"), argument("weights"), argument("taps")
		down := copyOf(up)
		VBROADCASTSS(at(weights, 0), weight)
		for r := range rows {
			s.load(rowAt(up, r, x), above[r])
			for i := range vectors {
				VMULPS(above[r][i], weight, sums[r][i])
				VMOVAPS(above[r][i], below[r][i])
			}
		}
		top, done := newLabel("outwards"), newLabel("done")
		place(top)
		for t := 1; t <= rows; t++ {
			s.load(rowAt(up, -t, x), above[rows-t])
			s.load(rowAt(down, rows-1+t, x), below[t-1])
			VBROADCASTSS(at(weights, 4*t), weight)
			for r := range rows {
				for i, sum := range sums[r] {
					VADDPS(above[(r+rows-t)%rows][i], below[(r+t)%rows][i], pair)
					s.multiplyAdd(pair, weight, sum)
				}
			}
			DECQ(taps)
			JE(done)
		}
		advance(up, -rows*sliceBytes)
		advance(down, rows*sliceBytes)
		advance(weights, 4*rows)
		JMP(top)
		place(done)
		s.sink(x, sums...)
	})
}
