package main

import (
	"fmt"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// These mirror simd.Output.
const (
	discardOutput = iota
	writeOutput
	addOutput
)

func init() {
	const params = "dst *float32, src *float32, state *float32, table *float32, count int, stride int, n int, output int"
	for order := 2; order <= 5; order++ {
		register(Routine{Name: fmt.Sprint("recurOrder", order), Params: params, Emit: func(m *Machine) {
			// States decay into denormals over black areas, which many cores handle in microcode.
			m.FlushingDenormals(func() {
				m.Switch(m.Arg("output"), upTo(discardOutput, addOutput), func(output int) { recurColumns(m, order, output) }, nil)
			})
		}})
	}
}

// recursion is the coefficients of a simd.Recursion.
type recursion struct {
	*Machine
	feedback, weights []Source
	direct            Source
}

// newRecursion holds as many coefficients as there is room for. The table has a cell with all
// of them, and then a cell of each, which x86 can multiply by where it lies.
func newRecursion(m *Machine, order, room int) recursion {
	table, count := m.Arg("table"), 2*order+1
	held := m.Weights(At(table, 0), count)
	coefficients := Each(count, func(i int) Source {
		if i < room || m.Target == NEON {
			return held(i)
		}
		return At(table, (1+i)*cellBytes)
	})
	return recursion{m, coefficients[:order], coefficients[order : 2*order], coefficients[2*order]}
}

func recurColumns(m *Machine, order, output int) {
	const working = 3 // registers: a sample, a sum, and AVX's product
	vectors, together := m.Target.Registers/8, vectorsPerLoad(m)
	if m.Target == NEON && order <= 3 {
		vectors *= 2 // or a core with four units would wait for the feedback
	}
	r := newRecursion(m, order, m.Target.Registers-order*vectors-working)
	stride, rowBytes := m.ArgBytes("stride", F32), m.ArgBytes("n", F32)
	m.For(rowBytes, vectors*m.Bytes, func(x Int) {
		stateRow := func(k int) Mem { return Indexed(m.Plus(m.Arg("state"), x), m.Times(rowBytes, Imm(k)), 1) }
		states := Each(order, func(k int) []Vec { return m.Loads(F32, stateRow(k), vectors) })
		dst, src, offset := m.Arg("dst"), m.Arg("src"), m.Int(x)
		m.Repeat(m.Arg("count"), func() {
			for first := 0; first < vectors; first += together {
				to := Indexed(dst, offset, 1).Offset(first * m.Bytes)
				samples := m.Loads(F32, Indexed(src, offset, 1).Offset(first*m.Bytes), together)
				columns := Each(together, func(i int) []Vec { return Each(order, func(k int) Vec { return states[k][first+i] }) })
				r.emitOutput(output, to, samples, columns)
				for i, sample := range samples {
					r.step(columns[i], sample)
				}
			}
			m.Advance(offset, stride)
		})
		for k, state := range states {
			m.Store(stateRow(k), state...)
		}
	})
}

func (r recursion) emitOutput(output int, to Mem, samples []Vec, states [][]Vec) {
	var sums []Vec
	switch output {
	case discardOutput:
		return
	case writeOutput:
		sums = Each(len(samples), func(i int) Vec { return r.Mul(samples[i], r.direct) })
	case addOutput:
		sums = r.Loads(F32, to, len(samples))
	}
	for i, sum := range sums {
		for k, state := range states[i] {
			r.MulAdd(sum, state, r.weights[k])
		}
	}
	r.Store(to, sums...)
}

func (r recursion) step(states []Vec, sample Vec) {
	for k := 0; k < len(states); k += 2 {
		slope := states[k]
		r.ScaleAdd(slope, r.feedback[k], sample)
		if k+1 < len(states) {
			height := states[k+1]
			r.MulAdd(slope, height, r.feedback[k+1])
			r.Set(height, r.Add(height, slope))
		}
	}
}
