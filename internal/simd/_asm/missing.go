package main

import (
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	register(
		Routine{Name: "takeHoles", Params: "row *T, from *T, probe *T, n int, value T", Floats: bothFloats, Emit: takeHoles},
		Routine{Name: "mark", Params: "row *T, from *T, n int, value T", Floats: bothFloats, Emit: mark},
		Routine{Name: "zeroHoles", Params: "row *T, from *T, n int, value T", Floats: bothFloats, Emit: zeroHoles},
		Routine{Name: "weighHoles", Params: "row *T, from *T, n int, value T", Floats: bothFloats, Emit: weighHoles},
		Routine{Name: "avoid", Params: "row *T, n int, gap *T", Floats: bothFloats, Emit: avoid},
		Routine{Name: "complete", Params: "row *T, n int, value T, ahead int, lanesLeft *int32", Floats: bothFloats, Emit: complete},
	)
}

func takeHoles(m *Machine) {
	value := m.ArgVec("value")
	changeSamples(m, []string{"from", "probe"}, func(v Vec, others []Vec) Vec {
		from, probe := others[0], others[1]
		v = m.Select(m.Equal(probe, probe), v, from)
		return m.Select(m.Equal(probe, value), from, v)
	})
}

func mark(m *Machine) {
	value, nan := m.ArgVec("value"), m.Const(m.Float, math.NaN())
	makeSamples(m, []string{"from"}, func(from []Vec) Vec { return m.Or(from[0], m.Where(m.Equal(from[0], value), nan)) })
}

// whereValid emits the loop that makes valid of each sample that is neither NaN nor the value, and 0 of the others.
func whereValid(m *Machine, valid func(Vec) Vec) {
	value, zero := m.ArgVec("value"), m.Zero(m.Float)
	makeSamples(m, []string{"from"}, func(from []Vec) Vec {
		v := from[0]
		kept := m.Where(m.Equal(v, v), valid(v))
		return m.Select(m.Equal(v, value), zero, kept)
	})
}

func zeroHoles(m *Machine) { whereValid(m, func(v Vec) Vec { return v }) }

func weighHoles(m *Machine) {
	one := m.Const(m.Float, 1)
	whereValid(m, func(Vec) Vec { return one })
}

func avoid(m *Machine) {
	gap := m.Arg("gap")
	field := func(i int) Vec { return m.Broadcast(m.Float, At(gap, i*m.Float.Size())) }
	low, high, pivot, below, above := field(0), field(1), field(2), field(3), field(4)
	row, one := m.Arg("row"), m.Const(m.Float, 1)
	inside := func(v Vec) Mask { return m.Equal(m.Min(m.Max(v, low), high), v) }
	const together = 4
	m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
		at := Indexed(row, x, 1)
		values := m.Loads(m.Float, at, together)
		found := m.Where(inside(values[0]), one)
		for _, v := range values[1:] {
			found = m.Or(found, m.Where(inside(v), one))
		}
		m.If(m.Count(m.Equal(found, one)), NotEqual, Imm(0), func() { // which is rare
			for i, v := range values {
				m.Store(at.Offset(i*m.Bytes), m.Select(inside(v), m.Select(m.Greater(pivot, v), below, above), v))
			}
		})
	})
}

// complete sums the samples times zero, which is NaN once one of them is not finite.
func complete(m *Machine) {
	const together = 4
	row, value := m.Arg("row"), m.ArgVec("value")
	later := m.Plus(row, m.Arg("ahead"))
	zero, nan, sums := m.Zero(m.Float), m.Const(m.Float, math.NaN()), m.Zeros(m.Float, together)
	m.Cover(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
		prefetchLater(m, Indexed(later, x, 1), together*m.Bytes)
		for i, v := range m.Loads(m.Float, Indexed(row, x, 1), together) {
			m.MulAdd(sums[i], m.Or(v, m.Where(m.Equal(v, value), nan)), zero)
		}
	})
	sum := m.Add(m.Add(sums[0], sums[1]), m.Add(sums[2], sums[3]))
	m.StoreInt(I32, At(m.Arg("lanesLeft"), 0), m.Count(m.Equal(m.Where(m.Equal(sum, sum), m.Const(m.Float, 1)), zero)))
}
