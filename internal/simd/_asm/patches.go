package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{
			Name:   "patchColumns",
			Params: "dst *T, stride int, rows int, add bool, centres *T, others *T, coverage *T, pitch int, height int, n int, term int",
			Floats: bothFloats, Emit: patchColumns, Spills: true,
		},
		Routine{
			Name:   "weighPatches",
			Params: "weights *T, weightStride int, squares *T, counts *T, stride int, rows int, width int, n int, offset float32, factor float32, full T, counted bool",
			Floats: bothFloats, Emit: weighPatches, Spills: true,
		},
	)
}

// These mirror simd.PatchTerm.
const (
	plainSquares = iota
	coveredSquares
	coveredCounts
)

func patchColumns(m *Machine) {
	m.FlushingDenormals(func() {
		m.Switch(m.Arg("term"), []int{plainSquares, coveredSquares, coveredCounts}, func(term int) {
			m.Switch(m.Arg("rows"), []int{1, 4, 8}, func(rows int) { patchColumnsOf(m, term, rows) }, nil)
		}, nil)
	})
}

// patchColumnsOf sums the rows that all outputs share only once.
func patchColumnsOf(m *Machine, term, rows int) {
	together := min(cell/m.Lanes(m.Float), 2, m.Target.Registers/(2*rows))
	pitch, stride := m.ArgBytes("pitch", m.Float), m.ArgBytes("stride", m.Float)
	toOther, toCoverage := m.Minus(m.Arg("others"), m.Arg("centres")), m.Minus(m.Arg("coverage"), m.Arg("centres"))
	shared := m.Plus(m.Arg("height"), Imm(1-rows))
	m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
		centre := m.Plus(m.Arg("centres"), x)
		addRow := func(sums []Vec) {
			ds := differences(m, Indexed(centre, toOther, 1), At(centre, 0), together)
			for i, d := range ds {
				if term == plainSquares {
					m.MulAdd(sums[i], d, d)
					continue
				}
				coverage := m.Address(Indexed(centre, toCoverage, 1).Offset(i * m.Bytes))
				share := m.Mul(m.Load(m.Float, At(coverage, 0)), m.Load(m.Float, Indexed(coverage, toOther, 1)))
				if term == coveredCounts {
					m.Set(sums[i], m.Add(sums[i], m.Where(m.Equal(d, d), share)))
				} else {
					d = withoutNaN(m, d)
					m.MulAdd(sums[i], m.Mul(d, share), d)
				}
			}
			m.Advance(centre, pitch)
		}
		// tops[r] has the rows from r up to the shared ones.
		tops := Each(rows-1, func(int) []Vec { return m.Zeros(m.Float, together) })
		for _, top := range tops {
			addRow(top)
		}
		for r := rows - 3; r >= 0; r-- {
			tops[r] = eachOf(tops[r], func(i int, v Vec) Vec { return m.Add(v, tops[r+1][i]) })
		}
		rest := m.Zeros(m.Float, together)
		m.RepeatAny(shared, func() { addRow(rest) })
		outputs := make([][]Vec, rows)
		for r, top := range tops {
			outputs[r] = eachOf(top, func(i int, v Vec) Vec { return m.Add(v, rest[i]) })
			addRow(rest)
		}
		outputs[rows-1] = rest
		dst := m.Plus(m.Arg("dst"), x)
		m.If(m.Arg("add"), NotEqual, Imm(0), func() {
			row := m.Int(dst)
			for _, sums := range outputs {
				for i, before := range m.Sources(m.Float, At(row, 0), together) {
					m.Set(sums[i], m.Add(sums[i], before))
				}
				m.Advance(row, stride)
			}
		})
		for _, sums := range outputs {
			m.Store(At(dst, 0), sums...)
			m.Advance(dst, stride)
		}
	})
}

func weighPatches(m *Machine) {
	m.FlushingDenormals(func() {
		eitherWay(m, "counted", func(counted bool) {
			m.Switch(m.Arg("width"), []int{3, 5, 7}, func(width int) { weighPatchesOf(m, width, counted) }, func() { weighPatchesOf(m, 0, counted) })
		})
	})
}

func weighPatchesOf(m *Machine, width int, counted bool) {
	together := abreast(m)
	offset, factor := m.Sub(m.ArgVec("offset"), m.Const(F32, 0.5)), m.ArgVec("factor")
	sumAlong := func(first Mem) []Vec {
		if width == 0 {
			return sumOfAny(m, first, together)
		}
		return sumOfKnown(m, first, together, width)
	}
	weights, squares, counts := m.Arg("weights"), m.Arg("squares"), m.Arg("counts")
	m.Repeat(m.Arg("rows"), func() {
		m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
			sums := sumAlong(Indexed(squares, x, 1))
			if counted {
				sums = eachOf(sumAlong(Indexed(counts, x, 1)), func(i int, count Vec) Vec {
					return m.Where(m.Greater(count, m.Zero(m.Float)), m.Mul(sums[i], m.Div(m.ArgVec("full"), count)))
				})
			}
			m.Store(Indexed(weights, x, 1), falling(m, sums, offset, factor, true)...)
		})
		m.Advance(weights, m.ArgBytes("weightStride", m.Float))
		m.Advance(squares, m.ArgBytes("stride", m.Float))
		m.Advance(counts, m.ArgBytes("stride", m.Float))
	})
}

// sumOfAny is count vectors of the sums of as many floats as the argument width says.
func sumOfAny(m *Machine, first Mem, count int) []Vec {
	sums, next := m.Loads(m.Float, first, count), m.Address(first)
	m.RepeatAny(m.Plus(m.Arg("width"), Imm(-1)), func() {
		m.Advance(next, Imm(m.Float.Size()))
		for i, samples := range m.Sources(m.Float, At(next, 0), count) {
			m.Set(sums[i], m.Add(sums[i], samples))
		}
	})
	return sums
}

// sumOfKnown is the same for a known width.
func sumOfKnown(m *Machine, first Mem, count, width int) []Vec {
	sums := m.Loads(m.Float, first, count)
	for column := 1; column < width; column++ {
		next := m.Sources(m.Float, first.Offset(column*m.Float.Size()), count)
		sums = eachOf(sums, func(i int, sum Vec) Vec { return m.Add(sum, next[i]) })
	}
	return sums
}
