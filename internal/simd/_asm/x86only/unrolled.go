package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// longestUnrolled is the largest radius at which a symmetric filter along a row has code of
// its own. That shifts registers where a loop would load, which across a cache line costs
// double. Small blurs spend a third of their time there.
func (s isa) longestUnrolled() int {
	switch {
	case s.wide():
		return 10
	case s.avx2:
		return 7
	}
	return 0
}

// unrolledPairs loads aligned vectors only, and shifts each operand into place once.
func (s isa) unrolledPairs(radius, step int, b slideBlock) {
	lanes, n := s.lanes(), len(b.sums)
	weight, pair := s.v(n), s.v(n+1)
	aligned := s.span(n+2, n+(2*radius*step+lanes-1)/lanes)
	free := s.span(n+2+len(aligned), s.registers-n-2-len(aligned))
	s.load(at(b.from, 0), aligned)

	uses, held := map[int]int{}, map[int]reg.Register{}
	for i := range n {
		for tap := range 2*radius + 1 {
			uses[i*lanes+tap*step]++
		}
	}
	operand := func(offset int) reg.Register {
		if offset%lanes == 0 {
			return aligned[offset/lanes]
		}
		r, ok := held[offset]
		if !ok {
			r, free = free[0], free[1:]
			held[offset] = r
			VALIGND(Imm(uint64(offset%lanes)), aligned[offset/lanes], aligned[offset/lanes+1], r)
		}
		if uses[offset]--; uses[offset] == 0 {
			free = append(free, r)
		}
		return r
	}
	// With four channels, taps four apart share operands. In this order few are held at once.
	for first := range 4 {
		for t := first; t <= radius; t += 4 {
			VBROADCASTSS(at(b.weights, 4*t), weight)
			for i, sum := range b.sums {
				centre := i*lanes + radius*step
				if t == 0 {
					VMULPS(operand(centre), weight, sum)
					continue
				}
				VADDPS(operand(centre-t*step), operand(centre+t*step), pair)
				s.multiplyAdd(pair, weight, sum)
			}
		}
	}
}

// unrolledQuads makes one vector at a time on AVX2, which shifts only within four lanes. It
// holds the vectors at every fourth offset for as long as registers last.
func (s isa) unrolledQuads(radius, step int, b slideBlock) {
	sum, weight, left, right := s.v(0), s.v(1), s.v(2), s.v(3)
	free, held := s.span(4, s.registers-4), map[int]reg.Register{}
	quad := func(offset int, otherwise reg.Register) reg.Register {
		r, ok := held[offset]
		if !ok {
			if r = otherwise; len(free) > 0 {
				r, free = free[0], free[1:]
				held[offset] = r
			}
			VMOVUPS(at(b.from, 4*offset), r)
		}
		return r
	}
	operand := func(offset int, to reg.Register) reg.Register {
		low := quad(offset&^3, to)
		if offset%4 == 0 {
			return low
		}
		VPALIGNR(Imm(uint64(4*(offset%4))), low, quad(offset&^3+4, weight), to)
		return to
	}
	for first := 0; first < block; first += s.lanes() {
		centre := first + radius*step
		middle := operand(centre, left)
		VBROADCASTSS(at(b.weights, 0), weight)
		VMULPS(middle, weight, sum)
		for t := 1; t <= radius; t++ {
			VADDPS(operand(centre-t*step, left), operand(centre+t*step, right), left)
			VBROADCASTSS(at(b.weights, 4*t), weight)
			s.multiplyAdd(left, weight, sum)
		}
		VMOVUPS(sum, b.to.Offset(4*first))
		for _, passed := range []int{first, first + 4} {
			if r, ok := held[passed]; ok {
				free = append(free, r)
			}
		}
	}
}
