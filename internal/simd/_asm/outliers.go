package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{Name: "markOutliers", Params: "bits *uint64, firstCell int, samples *float32, n int, limit float32", Emit: markOutliers},
		Routine{
			Name:   "addPatch",
			Params: "dst *float32, dstStep int, weights *float32, weightStep int, rows int, n int, value float32",
			Emit:   addPatch,
		})
}

func markOutliers(m *Machine) {
	lanes := m.Lanes(F32)
	bits := m.Address(Indexed(m.Arg("bits"), m.Arg("firstCell"), 2))
	samples, limit, magnitudeBits := m.Arg("samples"), m.ArgVec("limit"), m.AllButSign(F32)
	m.For(m.Arg("n"), cell, func(x Int) {
		// A NaN fails every comparison, so start from all and take away those below the limit.
		marks := m.Int(Imm(1<<cell - 1))
		for i, v := range m.Loads(F32, Indexed(samples, x, 4), cell/lanes) {
			below := m.Bits(m.Greater(limit, m.And(v, magnitudeBits)))
			marks = m.Minus(marks, m.Times(below, Imm(1<<(i*lanes))))
		}
		m.StoreInt(U16, At(bits, 0), marks)
		m.Advance(bits, Imm(2))
	})
}

func addPatch(m *Machine) {
	dst, dstStep := m.Arg("dst"), m.ArgBytes("dstStep", F32)
	weights, weightStep := m.Arg("weights"), m.ArgBytes("weightStep", F32)
	n, value, zero := m.Arg("n"), m.ArgVec("value"), m.Zero(F32)
	vectors := cell / m.Lanes(F32)
	m.Repeat(m.Arg("rows"), func() {
		m.For(n, cell, func(x Int) {
			at := Indexed(dst, x, 4)
			factors, sums := m.Loads(F32, Indexed(weights, x, 4), vectors), m.Sources(F32, at, vectors)
			m.Store(at, Each(vectors, func(i int) Vec {
				product := m.Select(m.Equal(factors[i], zero), zero, m.Mul(factors[i], value))
				return m.Add(product, sums[i])
			})...)
		})
		m.Advance(dst, dstStep)
		m.Advance(weights, weightStep)
	})
}
