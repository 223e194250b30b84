package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "rows *[]float32, count int, dst *byte, stride int, ahead int, own *byte, ownStride int, n int, factor float32, done *int32"
	routine := func(name string, emit func(m *Machine)) Routine {
		return Routine{Name: name, Params: params, Only: []Target{AVX2, AVX512, NEON}, Emit: emit}
	}
	register(
		routine("narrowOpaque", func(m *Machine) { narrowWithOwn(m, true, keepingOpaque(m, m.ArgVec("factor"))) }),
		routine("sharpenOpaque", func(m *Machine) { narrowWithOwn(m, true, keepingOpaque(m, m.Const(F32, 1)), extrapolating(m)) }),
		routine("sharpenBytes", func(m *Machine) { narrowWithOwn(m, false, extrapolating(m)) }))
}

// ownStage makes a result from a sum and the source's own samples, and may change the sum.
type ownStage func(sum, own Vec) Vec

const opaqueByte = 255.0

// keepingOpaque rounds as keepAlpha does.
func keepingOpaque(m *Machine, gain Vec) ownStage {
	flat, reciprocal := m.Mul(gain, m.Const(F32, opaqueByte)), m.Const(F32, 1/opaqueByte)
	return func(sum, own Vec) Vec {
		m.MulSub(sum, own, m.Mul(m.Sub(m.SpreadWithin(sum, alphaLane), flat), reciprocal))
		return sum
	}
}

// extrapolating rounds as extrapolate does.
func extrapolating(m *Machine) ownStage {
	amount := m.ArgVec("factor")
	return func(sum, own Vec) Vec {
		result := m.Copy(own)
		m.MulAdd(result, amount, m.Sub(own, sum))
		return result
	}
}

// narrowWithOwn stores what the stages make. With pixels, it gives up at one that is not opaque.
func narrowWithOwn(m *Machine, pixels bool, stages ...ownStage) {
	const vectors = 4
	alphas, quantize := m.Const(U8, 0, 0, 0, opaqueByte).As(I32), m.Quantizer(U8)
	rows, dst, own, failed := m.Arg("rows"), m.Arg("dst"), m.Arg("own"), m.Label("failed")
	m.Repeat(m.Arg("count"), func() {
		row, upcoming := m.Row(rows, Imm(0)), m.Plus(dst, m.Arg("ahead"))
		m.Cover(m.Arg("n"), vectors*m.Lanes(F32), func(x Int) {
			source := Indexed(own, x, 1)
			if pixels {
				m.JumpIf(m.Count(m.Equal(m.And(alphas, m.Load(I32, source)), alphas)), NotEqual, Imm(m.Lanes(I32)), failed)
			}
			sums, samples := m.Loads(F32, Indexed(row, x, 4), vectors), m.LoadsWidened(I32, U8, source, vectors)
			for i := range sums {
				sample := m.ToFloat(samples[i])
				for _, stage := range stages {
					sums[i] = stage(sums[i], sample)
				}
			}
			m.Prefetch(Indexed(upcoming, x, 1), 2)
			bytes := quantize(sums...)[0]
			if pixels {
				bytes = m.Or(bytes, alphas)
			}
			m.Store(Indexed(dst, x, 1), bytes)
		})
		m.Advance(rows, Imm(SliceBytes))
		m.Advance(dst, m.Arg("stride"))
		m.Advance(own, m.Arg("ownStride"))
	})
	m.StoreInt(I32, At(m.Arg("done"), 0), m.Int(Imm(1)))
	if pixels {
		m.Place(failed)
	}
}
