package main

import (
	"math"
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	const params = "rows *[]T, code *int32, steps int, n int, columnStep int"
	sum := semiring{
		combine: func(m *Machine, group Vec, samples Source) { m.Set(group, m.Add(group, samples)) },
		weigh:   func(m *Machine, total, group, weight Vec) { m.MulAdd(total, group, weight) },
	}
	extreme := func(start float64, keep func(m *Machine, best, v Vec)) semiring {
		return semiring{
			start:   start,
			combine: func(m *Machine, group Vec, samples Source) { keep(m, group, m.Held(m.Float, samples)) },
			weigh:   func(m *Machine, total, group, weight Vec) { keep(m, total, m.Add(group, weight)) },
		}
	}
	register(
		Routine{Name: "gatherSum", Params: params, Floats: bothFloats, Emit: sum.gather},
		Routine{Name: "gatherMax", Params: params, Floats: bothFloats, Emit: extreme(math.Inf(-1), (*Machine).KeepLarger).gather},
		Routine{Name: "gatherMin", Params: params, Floats: bothFloats, Emit: extreme(math.Inf(1), (*Machine).KeepSmaller).gather})
}

// semiring is the pair of operations of a gather.
type semiring struct {
	start   float64
	combine func(m *Machine, group Vec, samples Source)
	weigh   func(m *Machine, total, group, weight Vec)
}

// The layout of simd.NewGather's code, in bytes: a step, its groups, and each group's links.
const (
	stepRow, stepExtra, stepFetch, stepGroups, stepBytes = 0, 4, 8, 12, 16
	groupLinks, groupWeight32, groupWeight64, groupBytes = 0, 4, 8, 16
	linkRow, linkColumn, linkBytes                       = 0, 4, 8
)

// gather interprets the code.
func (ring semiring) gather(m *Machine) {
	groupWeight := groupWeight32
	if m.Float == F64 {
		groupWeight = groupWeight64
	}
	start := m.Const(m.Float, ring.start)
	starts := func(count int) []Vec { return Each(count, func(int) Vec { return m.Copy(start) }) }
	rows, step, columnStep := m.Arg("rows"), m.Arg("code"), m.ArgBytes("columnStep", m.Float)
	m.Repeat(m.Arg("steps"), func() {
		field := func(of Int, offset int) Int { return m.LoadInt(I32, At(of, offset)) }
		dst, cursor := m.Row(rows, field(step, stepRow)), m.Int(step)
		end := m.Plus(m.Times(field(step, stepExtra), columnStep), m.ArgBytes("n", m.Float))
		// reduce combines the links of the group at the cursor.
		reduce := func(x Int, vectors int) []Vec {
			group, links := starts(vectors), field(cursor, groupLinks)
			m.Advance(cursor, Imm(groupBytes))
			m.Repeat(links, func() {
				from := m.Plus(m.Row(rows, field(cursor, linkRow)), m.Times(field(cursor, linkColumn), columnStep))
				m.EachSource(m.Float, Indexed(from, x, 1), vectors, func(i int, samples Source) { ring.combine(m, group[i], samples) })
				m.Advance(cursor, Imm(linkBytes))
			})
			return group
		}
		weighted := func(x Int, vectors int) []Vec {
			totals := starts(vectors)
			m.RepeatAny(field(step, stepGroups), func() {
				weight := m.Broadcast(m.Float, At(cursor, groupWeight))
				for i, group := range reduce(x, vectors) {
					ring.weigh(m, totals[i], group, weight)
				}
			})
			return totals
		}
		fill := func(most int, compute func(x Int, vectors int) []Vec) {
			widestFirst(m, end, most, func(x Int, vectors int) {
				fetch := field(step, stepFetch)
				m.If(fetch, NotEqual, Imm(0), func() { prefetchLater(m, Indexed(m.Row(rows, fetch), x, 1), vectors*m.Bytes) })
				m.SetInt(cursor, m.Plus(step, Imm(stepBytes)))
				m.Store(Indexed(dst, x, 1), compute(x, vectors)...)
			})
		}
		m.IfElse(field(step, stepGroups), Less, Imm(0),
			func() { fill(m.Target.Registers/2, reduce) },
			func() { fill(m.Target.Registers/4, weighted) })
		m.SetInt(step, cursor)
	})
}

// widestFirst emits a loop in steps of most vectors, which spreads the cost of finding a
// link, and then of four, so that it passes end by less than a block.
func widestFirst(m *Machine, end Int, most int, body func(x Int, vectors int)) {
	const fewest = 4
	x := m.Int(Imm(0))
	for _, vectors := range slices.Compact([]int{most, fewest}) {
		m.While(x, Less, m.Plus(end, Imm((fewest-vectors)*m.Bytes)), func() {
			body(x, vectors)
			m.Advance(x, Imm(vectors*m.Bytes))
		})
	}
}
