package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register("opaque", Routine{
		Name:   "narrowOpaque",
		Params: "rows *[]float32, count int, dst *byte, stride int, ahead int, own *byte, ownStride int, n int, gain float32, done *int32",
		Only:   []Target{AVX2, AVX512, NEON},
		Emit:   narrowOpaque,
	})
}

// narrowOpaque rounds as keepAlpha does.
func narrowOpaque(m *Machine) {
	const vectors, opaque = 4, 255.0
	flat, reciprocal := m.Mul(m.ArgVec("gain"), m.Const(F32, opaque)), m.Const(F32, 1/opaque)
	alphas, quantize := m.Const(U8, 0, 0, 0, opaque).As(I32), m.Quantizer(U8)
	rows, dst, own, failed := m.Arg("rows"), m.Arg("dst"), m.Arg("own"), m.Label("failed")
	m.Repeat(m.Arg("count"), func() {
		row, upcoming := m.Row(rows, Imm(0)), m.Plus(dst, m.Arg("ahead"))
		m.Cover(m.Arg("n"), vectors*m.Lanes(F32), func(x Int) {
			pixels := Indexed(own, x, 1)
			m.JumpIf(m.Count(m.Equal(m.And(alphas, m.Load(I32, pixels)), alphas)), NotEqual, Imm(m.Lanes(I32)), failed)
			sums, colours := m.Loads(F32, Indexed(row, x, 4), vectors), m.LoadsWidened(I32, U8, pixels, vectors)
			for i, sum := range sums {
				excess := m.Mul(m.Sub(m.SpreadWithin(sum, alphaLane), flat), reciprocal)
				m.MulSub(sum, m.ToFloat(colours[i]), excess)
			}
			m.Prefetch(Indexed(upcoming, x, 1), 2)
			m.Store(Indexed(dst, x, 1), m.Or(quantize(sums...)[0], alphas))
		})
		m.Advance(rows, Imm(SliceBytes))
		m.Advance(dst, m.Arg("stride"))
		m.Advance(own, m.Arg("ownStride"))
	})
	m.StoreInt(I32, At(m.Arg("done"), 0), m.Int(Imm(1)))
	m.Place(failed)
}
