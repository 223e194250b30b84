package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(Routine{
		Name:     "narrowLanes",
		Params:   "samples *byte, stride int, ahead int, cells *float32, cellStep int, n int, step int",
		Integers: true,
		Emit:     narrowLanes,
	})
}

// narrowLanes packs every four cells into one of 32-bit lanes, and so has only a quarter as
// many to transpose.
func narrowLanes(m *Machine) {
	steps := []alphaStep{ignoreAlpha, limitToAlpha, divideByAlpha} // as simd.AlphaStep
	m.Switch(m.Arg("step"), upTo(0, len(steps)-1), func(step int) {
		lanes, pack := m.Lanes(F32), quadPacker(m, steps[step])
		cellStep, stride, ahead := m.ArgBytes("cellStep", F32), m.Arg("stride"), m.Arg("ahead")
		m.Cover(m.Arg("n"), 4*lanes, func(x Int) {
			cells, row := m.Plus(m.Arg("cells"), m.Times(x, cellStep)), m.Plus(m.Arg("samples"), x)
			m.Repeat(Imm(cell/lanes), func() {
				cursor := m.Int(cells)
				next := func(int) Vec {
					v := m.Load(F32, At(cursor, 0))
					m.Advance(cursor, cellStep)
					return v
				}
				for _, bytes := range m.Transpose(Each(lanes, func(int) Vec { return pack(Each(4, next)) })) {
					m.Prefetch(Indexed(row, ahead, 1), 2)
					m.Store(At(row, 0), bytes)
					m.Advance(row, stride)
				}
				m.Advance(cells, Imm(m.Bytes))
			})
		})
	}, nil)
}

// quadPacker returns a function that rounds four vectors as Narrow does, and leaves a byte of
// each in every lane.
func quadPacker(m *Machine, step alphaStep) func(quad []Vec) Vec {
	largest := m.Const(F32, 255)
	toLanes := m.Const(U8, Each(16, func(i int) float64 { return float64(i%4*4 + i/4) })...)
	return func(quad []Vec) Vec {
		if step == divideByAlpha {
			alpha := quad[alphaLane]
			factor := m.Where(m.Greater(alpha, m.Table(F32, 0.5)), m.Div(largest, alpha))
			quad = append(scaleColours(m, quad, factor), alpha)
		}
		round := func(i int) Vec { return m.Round(m.Min(largest, quad[i])) } // in this order a NaN passes through
		first, second := m.NarrowWithin(I16, round(0), round(1)), m.NarrowWithin(I16, round(2), round(3))
		bytes := m.NarrowWithin(U8, first, second)
		if step == limitToAlpha {
			bytes = m.Min(bytes, m.SpreadWithin(bytes.As(F32), alphaLane).As(U8))
		}
		return m.Shuffle(bytes, toLanes).As(F32)
	}
}
