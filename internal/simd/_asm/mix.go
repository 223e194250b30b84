package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(Routine{
		Name:   "mix",
		Params: "dst *float32, src *float32, n int, table *float32, period int, offsets *int32, terms int, scale float32",
		Emit:   mixChannels,
		Spills: true,
	})
}

func mixChannels(m *Machine) {
	const together, blockBytes = 4, 256
	dst, src, table, period := m.Arg("dst"), m.Arg("src"), m.Arg("table"), m.ArgBytes("period", F32)
	phase, stride := m.Int(Imm(0)), m.Plus(period, Imm(blockBytes))
	scale, zero := m.ArgVec("scale"), m.Zero(F32)
	m.For(m.ArgBytes("n", F32), together*m.Bytes, func(x Int) {
		weights, offset, samples := m.Plus(table, phase), m.Arg("offsets"), m.Plus(src, x)
		constants := m.Sources(F32, At(weights, 0), together)
		sums := Each(together, func(i int) Vec { return m.Mul(scale, constants[i]) })
		m.Repeat(m.Arg("terms"), func() {
			m.Advance(weights, stride)
			values := m.Loads(F32, Indexed(samples, m.LoadInt(I32, At(offset, 0)), 4), together)
			for i, weight := range m.Loads(F32, At(weights, 0), together) {
				m.MulAdd(sums[i], weight, m.Select(m.Equal(weight, zero), zero, values[i]))
			}
			m.Advance(offset, Imm(4))
		})
		m.Store(Indexed(dst, x, 1), sums...)
		m.Advance(phase, Imm(together*m.Bytes))
		m.SetInt(phase, m.Choose(phase, AtLeast, period, m.Minus(phase, period), phase))
	})
}
