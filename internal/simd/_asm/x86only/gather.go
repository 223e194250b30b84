package main

import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func gatherRoutines() []routine {
	params := []string{"rows *[]float32", "code *int32", "steps int", "n int", "columnStep int"}
	extreme := func(name string, start float64, keep func(...Op)) routine {
		return routine{"gather" + name, params, func(s isa) {
			s.gather(semiring{
				start: floatConstant("start"+name, float32(start)),
				combine: func(from Mem, group reg.Register) {
					// Of a NaN and a number, VMAXPS and VMINPS give their first operand.
					VMOVUPS(from, s.spare())
					keep(group, s.spare(), group)
				},
				weigh: func(weight, group, total reg.Register) {
					VADDPS(weight, group, group)
					keep(total, group, total)
				},
			})
		}}
	}
	return []routine{
		{"gatherSum", params, func(s isa) {
			s.gather(semiring{
				start:   floatConstant("startSum", 0),
				combine: func(from Mem, group reg.Register) { VADDPS(from, group, group) },
				weigh:   func(weight, group, total reg.Register) { s.multiplyAdd(weight, group, total) },
			})
		}},
		extreme("Max", math.Inf(-1), VMAXPS),
		extreme("Min", math.Inf(1), VMINPS),
	}
}

// semiring is the pair of operations of a gather.
type semiring struct {
	start   Mem
	combine func(from Mem, group reg.Register)
	weigh   func(weight, group, total reg.Register)
}

// gather interprets the code that simd.NewGather lays out.
func (s isa) gather(ring semiring) {
	weight, start := s.v(s.fromTop(1)), s.v(s.fromTop(2))
	VMOVUPS(ring.start, start)
	rows, step, columnBytes := argument("rows"), argument("code"), floatBytes("columnStep")
	repeat(argument("steps"), func() {
		dst, end, cursor := loadInt32(at(step, 0)), loadInt32(at(step, 4)), GP64()
		LEAQ(Mem{Base: dst, Index: dst, Scale: 2}, dst)
		MOVQ(Mem{Base: rows, Index: dst, Scale: 8}, dst)
		IMULQ(columnBytes, end)
		ADDQ(floatBytes("n"), end)
		// reduce combines the links of the group at the cursor.
		reduce := func(x reg.Register, group []reg.Register) {
			links := loadInt32(at(cursor, 0))
			advance(cursor, 8)
			for _, r := range group {
				VMOVAPS(start, r)
			}
			repeat(links, func() {
				from := linkAddress(rows, at(cursor, 0), columnBytes, x)
				for i, r := range group {
					ring.combine(from.Offset(i*s.bytes), r)
				}
				advance(cursor, 8)
			})
		}
		weighted, done := newLabel("weighted"), newLabel("done")
		CMPL(at(step, 8), Imm(0))
		JGE(weighted)
		s.widestFirst(end, s.registers/2, func(x reg.Register, vectors int) {
			LEAQ(at(step, 12), cursor)
			reduce(x, s.span(0, vectors))
			s.store(s.span(0, vectors), indexed(dst, x))
		})
		JMP(done)
		place(weighted)
		s.widestFirst(end, s.registers/4, func(x reg.Register, vectors int) {
			totals, group := s.span(0, vectors), s.span(vectors, vectors)
			for _, total := range totals {
				VMOVAPS(start, total)
			}
			LEAQ(at(step, 12), cursor)
			repeatAny(loadInt32(at(step, 8)), func() {
				VBROADCASTSS(at(cursor, 4), weight)
				reduce(x, group)
				for i, total := range totals {
					ring.weigh(weight, group[i], total)
				}
			})
			s.store(totals, indexed(dst, x))
		})
		place(done)
		MOVQ(cursor, step)
	})
}

// widestFirst emits a sweep in steps of most vectors, which spreads the cost of finding a
// link, and then of four, so that it passes end by less than a block.
func (s isa) widestFirst(end reg.Register, most int, body func(x reg.Register, vectors int)) {
	const fewest = 4
	x := GP64()
	XORQ(x, x)
	for _, vectors := range slices.Compact([]int{most, fewest}) {
		top, done, last := newLabel("wide"), newLabel("done"), GP64()
		place(top)
		LEAQ(at(x, (vectors-fewest)*s.bytes), last)
		CMPQ(last, end)
		JGE(done)
		body(x, vectors)
		advance(x, vectors*s.bytes)
		JMP(top)
		place(done)
	}
}
