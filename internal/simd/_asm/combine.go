package main

import (
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	register(
		Routine{
			Name: "combine", Integers: true, Emit: eachCombiner(combiner.combine),
			Params: "combiner int, dst *byte, sources *[]byte, count int, n int, ahead int",
		},
		Routine{
			Name: "scan", Integers: true, Emit: eachCombiner(combiner.scan),
			Params: "combiner int, dst *[]byte, sources *[]byte, others *[]byte, count int, before *byte, after *byte, n int, ahead int",
		})
}

// combiner is a simd.Combiner.
type combiner struct {
	lanes Type
	with  func(m *Machine, a Vec, b Source) Vec
	// keep, if not nil, takes the place of with, and starts from infinity to pass over a NaN.
	keep     func(m *Machine, best, v Vec)
	infinity float64
}

// combiners are in the order of their numbers.
var combiners = []combiner{
	{lanes: U8, with: (*Machine).Max}, {lanes: U8, with: (*Machine).Min},
	{lanes: U16, with: (*Machine).Max}, {lanes: U16, with: (*Machine).Min},
	{lanes: I16, with: (*Machine).Max}, {lanes: I16, with: (*Machine).Min},
	{lanes: F32, with: (*Machine).Max, keep: (*Machine).KeepLarger, infinity: math.Inf(-1)},
	{lanes: F32, with: (*Machine).Min, keep: (*Machine).KeepSmaller, infinity: math.Inf(1)},
	{lanes: F32, with: (*Machine).Add}, {lanes: U16, with: (*Machine).Add}, {lanes: U32, with: (*Machine).Add},
	{lanes: F64, with: (*Machine).Max, keep: (*Machine).KeepLarger, infinity: math.Inf(-1)},
	{lanes: F64, with: (*Machine).Min, keep: (*Machine).KeepSmaller, infinity: math.Inf(1)},
	{lanes: F64, with: (*Machine).Add},
}

func eachCombiner(emit func(c combiner, m *Machine)) func(*Machine) {
	return func(m *Machine) {
		m.Switch(m.Arg("combiner"), upTo(0, len(combiners)-1), func(i int) { emit(combiners[i], m) }, nil)
	}
}

// combineBytes is simd.CombineBytes.
const combineBytes = 256

func combinedVectors(m *Machine) int { return min(combineBytes/m.Bytes, 8) }

// take combines the vectors at from into totals.
func (c combiner) take(m *Machine, totals []Vec, from Mem) {
	m.EachSource(c.lanes, from, len(totals), func(i int, samples Source) {
		if c.keep != nil {
			c.keep(m, totals[i], m.Held(c.lanes, samples))
		} else {
			m.Set(totals[i], c.with(m, totals[i], samples))
		}
	})
}

// inRow is byte x of a row. It has no index, which would cost x86 a second step for each operand.
func inRow(m *Machine, row, x Int) Mem { return At(m.Plus(row, x), 0) }

// rowAt is inRow for the row that a cursor in a table points at.
func rowAt(m *Machine, cursor, x Int) Mem { return inRow(m, m.Row(cursor, Imm(0)), x) }

// combine holds the addresses of a few sources in registers, and looks those of more up.
func (c combiner) combine(m *Machine) {
	m.Switch(m.Arg("count"), upTo(2, 4), func(count int) {
		table := m.Arg("sources")
		rows := Each(count, func(i int) Int { return m.Row(table, Imm(i)) })
		c.eachUnit(m, func(x Int) []Vec {
			totals := c.start(m, inRow(m, rows[0], x))
			for _, row := range rows[1:] {
				c.take(m, totals, inRow(m, row, x))
			}
			return totals
		})
	}, func() {
		table, others := m.Arg("sources"), m.Plus(m.Arg("count"), Imm(-1))
		c.eachUnit(m, func(x Int) []Vec {
			cursor := m.Int(table)
			totals := c.start(m, rowAt(m, cursor, x))
			m.RepeatAny(others, func() {
				m.Advance(cursor, Imm(SliceBytes))
				c.take(m, totals, rowAt(m, cursor, x))
			})
			return totals
		})
	})
}

// start is the totals of one source.
func (c combiner) start(m *Machine, from Mem) []Vec {
	if c.keep == nil {
		return m.Loads(c.lanes, from, combinedVectors(m))
	}
	infinity := m.Const(c.lanes, c.infinity)
	totals := Each(combinedVectors(m), func(int) Vec { return m.Copy(infinity) })
	c.take(m, totals, from)
	return totals
}

func (combiner) eachUnit(m *Machine, totals func(x Int) []Vec) {
	dst, ahead, unit := m.Arg("dst"), m.Arg("ahead"), combinedVectors(m)*m.Bytes
	m.Cover(m.Arg("n"), unit, func(x Int) {
		results, to := totals(x), m.Plus(dst, x)
		m.Store(At(to, 0), results...)
		prefetchAhead(m, to, ahead, unit)
	})
}

// prefetchAhead asks for the lines that lie ahead bytes after from, unless that is 0.
func prefetchAhead(m *Machine, from, ahead Int, bytes int) {
	m.If(ahead, NotEqual, Imm(0), func() { prefetchLater(m, At(m.Plus(from, ahead), 0), bytes) })
}

func (c combiner) scan(m *Machine) {
	m.IfElse(m.Arg("others"), Equal, Imm(0), func() { c.scanRows(m, false) }, func() { c.scanRows(m, true) })
}

func (c combiner) scanRows(m *Machine, hasOthers bool) {
	vectors, ahead := combinedVectors(m), m.Arg("ahead")
	m.Cover(m.Arg("n"), vectors*m.Bytes, func(x Int) {
		totals := m.Loads(c.lanes, Indexed(m.Arg("before"), x, 1), vectors)
		dst, sources, others := m.Arg("dst"), m.Arg("sources"), m.Arg("others")
		m.Repeat(m.Arg("count"), func() {
			from := m.Plus(m.Row(sources, Imm(0)), x)
			c.take(m, totals, At(from, 0))
			prefetchAhead(m, from, ahead, vectors*m.Bytes)
			to := rowAt(m, dst, x)
			if hasOthers {
				other := rowAt(m, others, x)
				for first := 0; first < vectors; first += 2 {
					pair := m.Sources(c.lanes, other.Offset(first*m.Bytes), 2)
					m.Store(to.Offset(first*m.Bytes), c.with(m, totals[first], pair[0]), c.with(m, totals[first+1], pair[1]))
				}
				m.Advance(others, Imm(SliceBytes))
			} else {
				m.Store(to, totals...)
			}
			m.Advance(dst, Imm(SliceBytes))
			m.Advance(sources, Imm(SliceBytes))
		})
		m.Store(Indexed(m.Arg("after"), x, 1), totals...)
	})
}
