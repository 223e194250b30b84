package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "planes *T, pitch int, count int, pixels *T, channels int, n int"
	register(
		Routine{Name: "splitPlanes", Params: params, Floats: bothFloats, Emit: splitPlanes},
		Routine{Name: "joinPlanes", Params: params, Floats: bothFloats, Emit: joinPlanes},
		Routine{Name: "joinPairs", Params: "first *T, second *T, pixels *T, n int", Floats: bothFloats, Emit: joinPairs},
	)
}

// strided addresses up to four places that lie a run-time distance apart.
type strided struct{ step, tripleStep Int }

func newStrided(m *Machine, name string) strided {
	step := m.ArgBytes(name, m.Float)
	return strided{step, m.Times(step, Imm(3))}
}

func (s strided) at(first Int, i int) Mem {
	return [...]Mem{At(first, 0), Indexed(first, s.step, 1), Indexed(first, s.step, 2), Indexed(first, s.tripleStep, 1)}[i]
}

// eachSquare emits move for squares of pixels and channels, which have 16 bytes to a side.
func eachSquare(m *Machine, move func(count int, plane, pixel func(i int) Mem)) {
	m.WithBytes(16, func() {
		side := m.Lanes(m.Float)
		planes, pixels := m.Arg("planes"), m.Arg("pixels")
		pitch, channels := newStrided(m, "pitch"), newStrided(m, "channels")
		m.Switch(m.Arg("count"), upTo(1, side), func(count int) {
			m.For(m.Arg("n"), side, func(Int) {
				move(count, func(i int) Mem { return pitch.at(planes, i) }, func(i int) Mem { return channels.at(pixels, i) })
				m.Advance(planes, Imm(m.Bytes))
				m.SetInt(pixels, m.Address(Indexed(pixels, channels.step, side)))
			})
		}, nil)
	})
}

func transposeSquare(m *Machine, rows []Vec) []Vec {
	if m.Float == F32 {
		return m.TransposeWithin(rows)
	}
	first, second := m.InterleaveWithin(rows[0], rows[1])
	return []Vec{first, second}
}

func splitPlanes(m *Machine) {
	eachSquare(m, func(count int, plane, pixel func(int) Mem) {
		pixels := Each(m.Lanes(m.Float), func(i int) Vec { return m.Load(m.Float, pixel(i)) })
		for c, v := range transposeSquare(m, pixels)[:count] {
			m.Store(plane(c), v)
		}
	})
}

func joinPlanes(m *Machine) {
	eachSquare(m, func(count int, plane, pixel func(int) Mem) {
		loaded := Each(count, func(c int) Vec { return m.Load(m.Float, plane(c)) })
		for i, v := range transposeSquare(m, Each(m.Lanes(m.Float), func(c int) Vec { return loaded[c%count] })) {
			m.Store(pixel(i), v)
		}
	})
}

func joinPairs(m *Machine) {
	first, second, pixels := m.Arg("first"), m.Arg("second"), m.Arg("pixels")
	m.Cover(m.ArgBytes("n", m.Float), m.Bytes, func(x Int) {
		low, high := m.Interleave(m.Load(m.Float, Indexed(first, x, 1)), m.Load(m.Float, Indexed(second, x, 1)))
		m.Store(Indexed(pixels, x, 2), low, high)
	})
}
