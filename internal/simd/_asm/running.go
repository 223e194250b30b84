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

// running adds up a step's change by itself, so that the large sum is rounded only once.
func (s isa) running() {
	const vectors, pairBytes = 4, 2*sliceBytes + 8
	sums, change, difference, weight := s.span(0, vectors), s.span(vectors, vectors), s.v(2*vectors), s.v(2*vectors+1)
	sweep(floatBytes("n"), vectors*s.bytes, func(x reg.Register) {
		s.load(indexed(argument("sums"), x), sums)
		dst, plus, minus := argument("dst"), copyOf(x), copyOf(x)
		repeat(argument("count"), func() {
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
			s.store(change, indexed(dst, x))
			restart := newLabel("restart")
			CMPQ(argument("restart"), Imm(0))
			JNE(restart)
			for i, sum := range sums {
				VMOVAPS(change[i], sum)
			}
			place(restart)
			for i, cursor := range []reg.Register{dst, plus, minus} {
				LEAQ(Mem{Base: cursor, Index: argument([]string{"dstStep", "plusStep", "minusStep"}[i]), Scale: 4}, cursor)
			}
		})
		s.store(sums, indexed(argument("sums"), x))
	})
}
