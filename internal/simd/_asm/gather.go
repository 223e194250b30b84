package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func gatherRoutines() []routine {
	params := []string{"rows *[]float32", "code *int32", "steps int", "n int", "columnStep int"}
	extreme := func(name string, start float64, keep func(...Op)) routine {
		return routine{"gather" + name, params, func(s isa) {
			s.gather(semiring{
				start:   floatConstant("start"+name, float32(start)),
				combine: keep,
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
				combine: VADDPS,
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
	combine func(...Op) // of a NaN and a number, VMAXPS and VMINPS give their first operand
	weigh   func(weight, group, total reg.Register)
}

// gather interprets the code that simd.NewGather lays out.
func (s isa) gather(ring semiring) {
	const vectors = 4
	totals, group, samples := s.span(0, vectors), s.span(vectors, vectors), s.span(2*vectors, vectors)
	weight, start := s.v(3*vectors), s.v(3*vectors+1)
	VMOVUPS(ring.start, start)
	rows, step, columnBytes := argument("rows"), argument("code"), floatBytes("columnStep")
	repeat(argument("steps"), func() {
		dst, end, cursor := loadInt32(at(step, 0)), loadInt32(at(step, 4)), GP64()
		LEAQ(Mem{Base: dst, Index: dst, Scale: 2}, dst)
		MOVQ(Mem{Base: rows, Index: dst, Scale: 8}, dst)
		IMULQ(columnBytes, end)
		ADDQ(floatBytes("n"), end)
		// reduce combines the links of the group at the cursor.
		reduce := func(x reg.Register) {
			links := loadInt32(at(cursor, 0))
			advance(cursor, 8)
			for _, r := range group {
				VMOVAPS(start, r)
			}
			repeat(links, func() {
				s.load(linkAddress(rows, at(cursor, 0), columnBytes, x), samples)
				for i, r := range group {
					ring.combine(r, samples[i], r)
				}
				advance(cursor, 8)
			})
		}
		weighted, done := newLabel("weighted"), newLabel("done")
		CMPL(at(step, 8), Imm(0))
		JGE(weighted)
		sweep(end, vectors*s.bytes, func(x reg.Register) {
			LEAQ(at(step, 12), cursor)
			reduce(x)
			s.store(group, indexed(dst, x))
		})
		JMP(done)
		place(weighted)
		sweep(end, vectors*s.bytes, func(x reg.Register) {
			for _, total := range totals {
				VMOVAPS(start, total)
			}
			LEAQ(at(step, 12), cursor)
			repeatAny(loadInt32(at(step, 8)), func() {
				VBROADCASTSS(at(cursor, 4), weight)
				reduce(x)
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
