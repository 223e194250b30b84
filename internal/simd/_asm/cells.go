package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func cellRoutines() []routine {
	return []routine{
		{"resample", []string{"dst *float32", "src *float32", "count int", "weights *float32", "taps int", "dstStep int", "srcStep int", "tapStep int"}, isa.resample},
	}
}

// cellGroup addresses up to eight cells that lie a run-time step apart.
type cellGroup struct{ step, tripleStep reg.Register }

func newCellGroup(stepName string) cellGroup {
	g := cellGroup{floatBytes(stepName), GP64()}
	LEAQ(Mem{Base: g.step, Index: g.step, Scale: 2}, g.tripleStep)
	return g
}

// vectors lists the memory of count vectors, cell after cell from first on.
func (g cellGroup) vectors(s isa, first reg.Register, count int) []Mem {
	var list []Mem
	for len(list) < count {
		if len(list) > 0 {
			further := GP64()
			LEAQ(Mem{Base: first, Index: g.step, Scale: 4}, further)
			first = further
		}
		for _, start := range []Mem{at(first, 0), indexed(first, g.step), {Base: first, Index: g.step, Scale: 2}, indexed(first, g.tripleStep)} {
			for offset := 0; offset < cellBytes; offset += s.bytes {
				list = append(list, start.Offset(offset))
			}
		}
	}
	return list
}

// eachCellGroup emits the loop of a primitive that makes eight vectors of cells at a time.
func (s isa) eachCellGroup(compute func(src reg.Register, from cellGroup, sums []reg.Register)) {
	sums := s.span(0, 8)
	cells := len(sums) * s.bytes / cellBytes
	dst, src, count := argument("dst"), argument("src"), argument("count")
	from, top := newCellGroup("srcStep"), newLabel("cells")
	place(top)
	compute(src, from, sums)
	to := newCellGroup("dstStep")
	for i, vector := range to.vectors(s, dst, len(sums)) {
		VMOVUPS(sums[i], vector)
	}
	LEAQ(Mem{Base: dst, Index: to.step, Scale: uint8(cells)}, dst)
	LEAQ(Mem{Base: src, Index: from.step, Scale: uint8(cells)}, src)
	advance(count, -cells)
	JGT(top)
}

func (s isa) resample() {
	s.eachCellGroup(func(src reg.Register, from cellGroup, sums []reg.Register) {
		s.zero(sums...)
		tap, weights, tapBytes, weight := copyOf(src), argument("weights"), floatBytes("tapStep"), s.v(len(sums))
		repeat(argument("taps"), func() {
			VBROADCASTSS(at(weights, 0), weight)
			for i, vector := range from.vectors(s, tap, len(sums)) {
				s.multiplyAdd(vector, weight, sums[i])
			}
			ADDQ(tapBytes, tap)
			advance(weights, 4)
		})
	})
}
