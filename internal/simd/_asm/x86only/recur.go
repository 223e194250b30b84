package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// recurOutput mirrors simd.Output.
type recurOutput int

const (
	discardOutput recurOutput = iota
	writeOutput
	addOutput
)

func recurRoutines() []routine {
	var routines []routine
	params := []string{"dst *float32", "src *float32", "state *float32", "table *float32", "count int", "stride int", "n int", "output int"}
	for order := 2; order <= 5; order++ {
		routines = append(routines, routine{fmt.Sprint("recurOrder", order), params, func(s isa) { s.recur(order) }})
	}
	return routines
}

func (s isa) recur(order int) {
	// States decay into denormals over black areas, which many cores handle in microcode.
	const flushDenormals = 0x8040
	saved, flushing, control := AllocLocal(4), AllocLocal(4), GP32()
	VSTMXCSR(saved)
	MOVL(saved, control)
	ORL(U32(flushDenormals), control)
	MOVL(control, flushing)
	VLDMXCSR(flushing)

	done := newLabel("done")
	for _, output := range []recurOutput{discardOutput, writeOutput, addOutput} {
		other := newLabel("other")
		CMPQ(argument("output"), Imm(uint64(output)))
		JNE(other)
		s.recurColumns(order, output)
		JMP(done)
		place(other)
	}
	place(done)
	VLDMXCSR(saved)
}

func (s isa) recurColumns(order int, output recurOutput) {
	vectors := s.registers / 8
	states := func(k int) []reg.Register { return s.span(k*vectors, vectors) }
	sample, sum := s.v(order*vectors), s.v(order*vectors+1)

	// The table has a cell for each feedback, each output weight and the direct weight.
	// Those that find no register are read from it at every step.
	table := argument("table")
	coefficients := make([]Op, 2*order+1)
	for i := range coefficients {
		coefficients[i] = at(table, i*cellBytes)
		if index := order*vectors + 2 + i; index < s.registers-1 {
			VMOVUPS(coefficients[i], s.v(index))
			coefficients[i] = s.v(index)
		}
	}
	feedback, weights, direct := coefficients[:order], coefficients[order:], coefficients[2*order]

	strideBytes, rowBytes := floatBytes("stride"), floatBytes("n")
	sweep(rowBytes, vectors*s.bytes, func(x reg.Register) {
		eachState := func(move func(Mem, []reg.Register)) {
			state := argument("state")
			for k := range order {
				move(indexed(state, x), states(k))
				ADDQ(rowBytes, state)
			}
		}
		eachState(s.load)
		dst, src, offset := argument("dst"), argument("src"), copyOf(x)
		repeat(argument("count"), func() {
			for i := range vectors {
				to := indexed(dst, offset).Offset(i * s.bytes)
				VMOVUPS(indexed(src, offset).Offset(i*s.bytes), sample)
				if output != discardOutput {
					if output == writeOutput {
						VMULPS(direct, sample, sum)
					} else {
						VMOVUPS(to, sum)
					}
					for k := range order {
						s.multiplyAdd(weights[k], states(k)[i], sum)
					}
					VMOVUPS(sum, to)
				}
				for k := 0; k < order; k += 2 {
					slope := states(k)[i]
					s.scaleAdd(feedback[k], sample, slope)
					if k+1 < order {
						level := states(k + 1)[i]
						s.multiplyAdd(feedback[k+1], level, slope)
						VADDPS(slope, level, level)
					}
				}
			}
			ADDQ(strideBytes, offset)
		})
		eachState(func(to Mem, registers []reg.Register) { s.store(registers, to) })
	})
}
