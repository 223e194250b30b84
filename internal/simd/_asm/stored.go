package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{Name: "swapPairs", Params: "row *byte, n int", Integers: true, Emit: swapPairs},
		Routine{Name: "takeAlpha", Params: "row *byte, from *byte, n int, size int", Integers: true, Emit: func(m *Machine) {
			m.IfElse(m.Arg("size"), Equal, Imm(1), func() { takeAlpha(m, U8) }, func() { takeAlpha(m, U16) })
		}},
		Routine{Name: "copyAlphaBytes", Params: "row *byte, from *byte, n int, mask *byte", Emit: copyAlphaBytes})
}

// swapPairs takes a multiple of 16 bytes. It never steps back, which would swap a pair twice.
func swapPairs(m *Machine) {
	row, n, pattern, x := m.Arg("row"), m.Arg("n"), byteSwap(m), m.Int(Imm(0))
	swapWhileTheyFit := func(vectors int) {
		m.While(x, AtMost, m.Plus(n, Imm(-vectors*m.Bytes)), func() {
			at := Indexed(row, x, 1)
			pairs := m.Loads(U8, at, vectors)
			m.Store(at, Each(vectors, func(i int) Vec { return m.Shuffle(pairs[i], pattern.Low(m.Bytes)) })...)
			m.Advance(x, Imm(vectors*m.Bytes))
		})
	}
	swapWhileTheyFit(4)
	m.WithBytes(16, func() { swapWhileTheyFit(1) })
}

// shortestPixels is as in package simd.
const shortestPixels = 128

// changeBytes emits the loop over n bytes of row, in whole cache lines, of which the last step back.
// change makes the i-th vector of a step from the old one and the one at the same place in other.
// If other is row, it is loaded once.
func changeBytes(m *Machine, t Type, row, other Int, change func(i int, own, other Vec) Vec) {
	vectors := min(4, shortestPixels/m.Bytes)
	m.Cover(m.Arg("n"), vectors*m.Bytes, func(x Int) {
		at := Indexed(row, x, 1)
		own := m.Loads(t, at, vectors)
		others := own
		if other != row {
			others = m.Loads(t, Indexed(other, x, 1), vectors)
		}
		m.Store(at, Each(vectors, func(i int) Vec { return change(i, own[i], others[i]) })...)
	})
}

func takeAlpha(m *Machine, sample Type) {
	row, from, pattern := m.Arg("row"), m.Arg("from"), m.Load(U8, alphaPattern(m, sample))
	m.IfElse(row, Equal, from, func() {
		changeBytes(m, sample, row, row, func(_ int, pixels, _ Vec) Vec { return m.Min(pixels, m.Shuffle(pixels, pattern)) })
	}, func() {
		opaque := m.Const(sample, 0, 0, 0, -1)
		changeBytes(m, sample, row, from, func(_ int, pixels, others Vec) Vec {
			return m.Min(m.Or(pixels, opaque), m.Shuffle(others, pattern))
		})
	})
}

// copyAlphaBytes takes the bits that are set in a mask, which is a cache line long.
func copyAlphaBytes(m *Machine) {
	masks := m.Loads(U8, At(m.Arg("mask"), 0), cacheLine/m.Bytes)
	changeBytes(m, U8, m.Arg("row"), m.Arg("from"), func(i int, pixels, others Vec) Vec {
		return m.Xor(pixels, m.And(m.Xor(pixels, others), masks[i%len(masks)]))
	})
}
