package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "pairs *byte, even *byte, odd *byte, n int"
	register(
		Routine{Name: "zipBytes", Params: params, Emit: zipBytes, Integers: true},
		Routine{Name: "unzipBytes", Params: params, Emit: unzipBytes, Integers: true})
}

func zipBytes(m *Machine) {
	pairs, even, odd := m.Arg("pairs"), m.Arg("even"), m.Arg("odd")
	m.Cover(m.Arg("n"), m.Bytes, func(x Int) {
		first, second := m.Interleave(m.Load(U8, Indexed(even, x, 1)), m.Load(U8, Indexed(odd, x, 1)))
		m.Store(Indexed(pairs, x, 2), first, second)
	})
}

func unzipBytes(m *Machine) {
	pairs, even, odd := m.Arg("pairs"), m.Arg("even"), m.Arg("odd")
	lowByte := m.Const(U16, 0xff)
	m.Cover(m.Arg("n"), m.Bytes, func(x Int) {
		words := m.Loads(U16, Indexed(pairs, x, 2), 2)
		m.Store(Indexed(even, x, 1), m.Narrow(U8, m.And(words[0], lowByte), m.And(words[1], lowByte)))
		m.Store(Indexed(odd, x, 1), m.Narrow(U8, m.ShiftRight(words[0], 8), m.ShiftRight(words[1], 8)))
	})
}
