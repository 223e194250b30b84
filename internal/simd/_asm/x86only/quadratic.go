package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func quadraticRoutines() []routine {
	return []routine{
		{"denseQuadratic", append([]string{"inputs *[]float32", "count int", "weights *float32"}, sinkParams...), isa.denseQuadratic},
		{"sparseQuadratic", append([]string{"inputs *[]float32", "code *int32"}, sinkParams...), isa.sparseQuadratic},
	}
}

// denseQuadratic reads the weights as simd.NewDenseQuadratic lays them out.
func (s isa) denseQuadratic() {
	const vectors = 2
	panel := 5
	if s.wide() {
		panel = 9
	}
	totals, sums, weight := s.span(0, vectors), s.span(vectors, vectors), s.v(2*vectors)
	held := func(i int) []reg.Register { return s.span(2*vectors+1+i*vectors, vectors) }
	s.eachColumnBlock(vectors, func(x reg.Register) {
		inputs, left, weights := argument("inputs"), argument("count"), argument("weights")
		addHeld := func(first, count, offset int) {
			for j := first; j < count; j++ {
				VBROADCASTSS(at(weights, 4*(offset+j)), weight)
				for k, sum := range sums {
					s.multiplyAdd(held(j)[k], weight, sum)
				}
			}
		}
		s.zero(totals...)
		top, done := newLabel("panel"), newLabel("done")
		place(top)
		offset := 0
		for i := range panel {
			s.load(rowAt(inputs, i, x), held(i))
			VBROADCASTSS(at(weights, 4*offset), sums[0])
			VMOVAPS(sums[0], sums[1])
			addHeld(0, i+1, offset+1)
			for k, total := range totals {
				s.multiplyAdd(held(i)[k], sums[k], total)
			}
			offset += i + 2
			DECQ(left)
			JE(done)
		}
		advance(weights, 4*offset)
		advance(inputs, panel*sliceBytes)
		later := copyOf(inputs)
		repeat(copyOf(left), func() {
			VBROADCASTSS(at(weights, 0), weight)
			for k, sum := range sums {
				VMULPS(held(0)[k], weight, sum)
			}
			addHeld(1, panel, 0)
			from := rowAt(later, 0, x)
			for k, total := range totals {
				s.multiplyAdd(from.Offset(k*s.bytes), sums[k], total)
			}
			advance(weights, 4*panel)
			advance(later, sliceBytes)
		})
		JMP(top)
		place(done)
		s.sink(x, totals)
	})
}

// sparseQuadratic interprets the code of simd.NewSparseQuadratic.
func (s isa) sparseQuadratic() {
	const vectors = 4
	totals, sums, weight := s.span(0, vectors), s.span(vectors, vectors), s.v(2*vectors)
	s.eachColumnBlock(vectors, func(x reg.Register) {
		inputs, code := argument("inputs"), argument("code")
		input := func() Mem {
			row := loadInt32(at(code, 0))
			LEAQ(Mem{Base: row, Index: row, Scale: 2}, row)
			return Mem{Base: copyOf(Mem{Base: inputs, Index: row, Scale: 8}), Index: x, Scale: 4}
		}
		s.zero(totals...)
		top, done := newLabel("row"), newLabel("done")
		place(top)
		CMPL(at(code, 0), Imm(0))
		JLT(done)
		own, terms := input(), loadInt32(at(code, 8))
		for _, sum := range sums {
			VBROADCASTSS(at(code, 4), sum)
		}
		advance(code, 12)
		repeatAny(terms, func() {
			from := input()
			VBROADCASTSS(at(code, 4), weight)
			for k, sum := range sums {
				s.multiplyAdd(from.Offset(k*s.bytes), weight, sum)
			}
			advance(code, 8)
		})
		for k, total := range totals {
			s.multiplyAdd(own.Offset(k*s.bytes), sums[k], total)
		}
		JMP(top)
		place(done)
		s.sink(x, totals)
	})
}
