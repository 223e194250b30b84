package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "row *float32, n int, white float32, pixels bool"
	register(
		Routine{Name: "decodeSRGB", Params: params, Emit: func(m *Machine) { recodeColours(m, decodeSRGB) }, Integers: true, Spills: true},
		Routine{Name: "decodeSRGBBytes", Params: params, Emit: func(m *Machine) { recodeColours(m, decodeSRGBBytes) }, Spills: true},
		Routine{Name: "encodeSRGB", Params: params, Emit: func(m *Machine) { recodeColours(m, encodeSRGB) }, Integers: true, Spills: true},
	)
}

// srgbCurve maps several vectors side by side, so that their chains of operations overlap.
type srgbCurve func(m *Machine, values []Vec) []Vec

func recodeColours(m *Machine, curve srgbCurve) {
	m.IfElse(m.Arg("pixels"), NotEqual, Imm(0), func() {
		changePixels(m, func(_ Int, colours []Vec, alpha Vec) ([]Vec, Vec) {
			scale := m.Where(m.Greater(alpha, m.Zero(F32)), m.Div(m.Const(F32, 1), alpha))
			return scaleColours(m, curve(m, scaleColours(m, colours, scale)), alpha), alpha
		})
	}, func() {
		row, white := m.Arg("row"), m.ArgVec("white")
		scale, together := m.Div(m.Const(F32, 1), white), m.Target.Registers/8
		m.For(m.ArgBytes("n", F32), together*m.Bytes, func(x Int) {
			values := eachOf(m.Loads(F32, Indexed(row, x, 1), together), func(_ int, v Vec) Vec { return m.Mul(v, scale) })
			m.Store(Indexed(row, x, 1), eachOf(curve(m, values), func(_ int, v Vec) Vec { return m.Mul(v, white) })...)
		})
	})
}

func eachOf(values []Vec, change func(i int, v Vec) Vec) []Vec {
	return Each(len(values), func(i int) Vec { return change(i, values[i]) })
}

// horner evaluates the polynomial whose coefficients begin with the constant term.
func horner(m *Machine, values []Vec, coefficients ...float64) []Vec {
	highest := m.Const(F32, coefficients[len(coefficients)-1])
	sums := eachOf(values, func(int, Vec) Vec { return highest })
	for k := len(coefficients) - 2; k >= 0; k-- {
		sums = eachOf(values, func(i int, v Vec) Vec {
			sum := m.Const(F32, coefficients[k])
			m.MulAdd(sum, sums[i], v)
			return sum
		})
	}
	return sums
}

// raise is simd's power.
func raise(m *Machine, values []Vec, exponent float64) []Vec {
	const rootHalf = 0x3f3504f3
	start, one := m.Const(I32, rootHalf), m.Const(F32, 1)
	octaves := eachOf(values, func(_ int, v Vec) Vec { return m.ShiftRight(m.Sub(v.As(I32), start), 23) })
	rests := eachOf(values, func(i int, v Vec) Vec { return m.Sub(m.Sub(v.As(I32), m.ShiftLeft(octaves[i], 23)).As(F32), one) })
	slopes := horner(m, rests, 1.44271348, -0.721131856, 0.479348008, -0.367490014, 0.322154928, -0.206591743)
	factor := m.Const(F32, exponent)
	logs := eachOf(octaves, func(i int, octave Vec) Vec {
		log := m.ToFloat(octave)
		m.MulAdd(log, slopes[i], rests[i])
		log = m.Mul(log, factor)
		if exponent > 1 {
			log = m.Min(log, m.Const(F32, 128))
		}
		return log
	})
	wholes := eachOf(logs, func(_ int, log Vec) Vec { return m.Round(log) })
	fractions := eachOf(logs, func(i int, log Vec) Vec { return m.Sub(log, m.ToFloat(wholes[i])) })
	fractions = horner(m, fractions, 1, 0.693146978, 0.240222421, 0.0555073375, 0.00967151286, 0.00132647271)
	return eachOf(fractions, func(i int, v Vec) Vec { return m.Add(v.As(I32), m.ShiftLeft(wholes[i], 23)).As(F32) })
}

// withToe is curved above the knee, and a line through 0 below it.
func withToe(m *Machine, values, curved []Vec, knee, slope float64) []Vec {
	limit, factor := m.Const(F32, knee), m.Const(F32, slope)
	return eachOf(values, func(i int, v Vec) Vec { return m.Select(m.Greater(v, limit), curved[i], m.Mul(v, factor)) })
}

func decodeSRGB(m *Machine, values []Vec) []Vec {
	return withToe(m, values, raise(m, horner(m, values, 0.055/1.055, 1/1.055), 2.4), 0.04045, 1/12.92)
}

func decodeSRGBBytes(m *Machine, values []Vec) []Vec {
	one := m.Const(F32, 1)
	values = eachOf(values, func(_ int, v Vec) Vec { return m.Min(v, one) })
	curved := horner(m, values, 0.000871607088, 0.0345014082, 0.498123217, 0.771897281, -0.541182976, 0.323438298, -0.0876802106)
	return withToe(m, values, curved, 0.04045, 1/12.92)
}

func encodeSRGB(m *Machine, values []Vec) []Vec {
	return withToe(m, values, horner(m, raise(m, values, 1/2.4), -0.055, 1.055), 0.04045/12.92, 12.92)
}
