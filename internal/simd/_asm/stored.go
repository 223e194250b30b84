package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register("stored",
		Routine{Name: "swapPairs", Params: "row *byte, n int", Integers: true, Emit: swapPairs},
		Routine{Name: "takeAlpha", Params: "row *byte, from *byte, n int, size int", Integers: true, Emit: func(m *Machine) {
			m.IfElse(m.Arg("size"), Equal, Imm(1), func() { takeAlpha(m, U8) }, func() { takeAlpha(m, U16) })
		}})
	register("divide", Routine{Name: "divideRow", Params: "row *T, n int, divisor T", Floats: bothFloats, Emit: divideRow})
}

func swapPairs(m *Machine) {
	row, pattern := m.Arg("row"), m.Const(U8, Each(16, func(i int) float64 { return float64(i ^ 1) })...)
	m.For(m.Arg("n"), 4*m.Bytes, func(x Int) {
		at := Indexed(row, x, 1)
		pairs := m.Loads(U8, at, 4)
		m.Store(at, Each(4, func(i int) Vec { return m.Shuffle(pairs[i], pattern) })...)
	})
}

// alphaOfEachPixel is the pattern that shuffles a pixel's last sample into all four.
func alphaOfEachPixel(m *Machine, sample Type) Vec {
	size := sample.Size()
	return m.Const(U8, Each(16, func(i int) float64 { return float64(i/(4*size)*4*size + 3*size + i%size) })...)
}

func takeAlpha(m *Machine, sample Type) {
	row, from := m.Arg("row"), m.Arg("from")
	pattern, opaque := alphaOfEachPixel(m, sample), m.Const(sample, 0, 0, 0, -1)
	m.Cover(m.Arg("n"), 4*m.Bytes, func(x Int) {
		at := Indexed(row, x, 1)
		pixels, others := m.Loads(sample, at, 4), m.Loads(sample, Indexed(from, x, 1), 4)
		m.Store(at, Each(4, func(i int) Vec { return m.Min(m.Or(pixels[i], opaque), m.Shuffle(others[i], pattern)) })...)
	})
}

func divideRow(m *Machine) {
	row, divisor := m.Arg("row"), m.ArgVec("divisor")
	m.For(m.Arg("n"), 4*m.Lanes(F32), func(x Int) {
		at := Indexed(row, x, 4)
		samples := m.Loads(F32, at, 4)
		m.Store(at, Each(4, func(i int) Vec { return m.Div(samples[i], divisor) })...)
	})
}
