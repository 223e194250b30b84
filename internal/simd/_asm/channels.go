package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{Name: "multiplyByAlpha", Params: "row *T, n int, scale T", Floats: onlyFloat32, Emit: multiplyByAlpha},
		Routine{Name: "straighten", Params: "row *T, n int, opaque T", Floats: onlyFloat32, Emit: straighten},
		Routine{Name: "limitColour", Params: "row *T, n int", Floats: onlyFloat32, Emit: limitColour},
		Routine{Name: "scaleAlpha", Params: "row *T, n int, factor T", Floats: onlyFloat32, Emit: scaleAlpha},
		Routine{Name: "keepAlpha", Params: "row *T, own *T, n int, gain T", Floats: onlyFloat32, Emit: keepAlpha, Spills: true},
		Routine{Name: "spreadToPixels", Params: "row *T, n int", Floats: onlyFloat32, Emit: spreadToPixels, Integers: true},
	)
}

// loadChannels reads four vectors of pixels as one vector for each channel. Transposing those
// again gives the pixels back.
func loadChannels(m *Machine, from Mem) (colours []Vec, alpha Vec) {
	channels := m.Transpose(m.Loads(F32, from, 4))
	return channels[:3], channels[3]
}

// changePixels emits the loop over the argument row in which change makes new channels.
func changePixels(m *Machine, change func(x Int, colours []Vec, alpha Vec) ([]Vec, Vec)) {
	row := m.Arg("row")
	m.For(m.ArgBytes("n", F32), 4*m.Bytes, func(x Int) {
		at := Indexed(row, x, 1)
		colours, alpha := loadChannels(m, at)
		colours, alpha = change(x, colours, alpha)
		m.Store(at, m.Transpose([]Vec{colours[0], colours[1], colours[2], alpha})...)
	})
}

func scaleColours(m *Machine, colours []Vec, factor Vec) []Vec {
	return Each(3, func(c int) Vec { return m.Mul(colours[c], factor) })
}

func multiplyByAlpha(m *Machine) {
	scale := m.ArgVec("scale")
	changePixels(m, func(_ Int, colours []Vec, alpha Vec) ([]Vec, Vec) {
		return scaleColours(m, colours, m.Mul(alpha, scale)), alpha
	})
}

func straighten(m *Machine) {
	opaque, half := m.ArgVec("opaque"), m.Const(F32, 0.5)
	changePixels(m, func(_ Int, colours []Vec, alpha Vec) ([]Vec, Vec) {
		return scaleColours(m, colours, m.Where(m.Greater(alpha, half), m.Div(opaque, alpha))), alpha
	})
}

func limitColour(m *Machine) {
	changePixels(m, func(_ Int, colours []Vec, alpha Vec) ([]Vec, Vec) {
		for _, colour := range colours {
			m.KeepSmaller(colour, alpha)
		}
		return colours, alpha
	})
}

func scaleAlpha(m *Machine) {
	isAlpha := m.Greater(m.Const(F32, 0, 0, 0, 1), m.Zero(F32))
	factors := m.Select(isAlpha, m.ArgVec("factor"), m.Const(F32, 1))
	changeSamples(m, nil, func(v Vec, _ []Vec) Vec { return m.Mul(v, factors) })
}

func keepAlpha(m *Machine) {
	own, gain, zero := m.Arg("own"), m.ArgVec("gain"), m.Zero(F32)
	changePixels(m, func(x Int, sums []Vec, alphaSum Vec) ([]Vec, Vec) {
		colours, alpha := loadChannels(m, Indexed(own, x, 1))
		excess := m.Mul(m.Sub(alphaSum, m.Mul(gain, alpha)), m.Div(m.Const(F32, 1), alpha))
		shows := m.Greater(alpha, zero)
		return Each(3, func(c int) Vec {
			m.MulSub(sums[c], colours[c], excess)
			return m.Where(shows, sums[c])
		}), alpha
	})
}

// spreadToPixels goes backwards, so that it overwrites only what it has read.
func spreadToPixels(m *Machine) {
	row, x := m.Arg("row"), m.Arg("n")
	m.DoWhile(x, Greater, Imm(0), func() {
		m.Advance(x, Imm(-m.Bytes))
		values := m.Load(I32, Indexed(row, x, 1))
		low, high := m.Interleave(values, values)
		first, second := m.Interleave(low, low)
		third, fourth := m.Interleave(high, high)
		m.Store(Indexed(row, x, 4), first, second, third, fourth)
	})
}
