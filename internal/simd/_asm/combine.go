package main

import (
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	register(
		Routine{
			Name: "combine", Integers: true, Emit: eachCombiner(combiner.combine),
			Params: "combiner int, dst *[]byte, rows int, sources *[]byte, count int, stride int, n int, ahead int, divisor *byte, limit bool, widens bool",
		},
		Routine{
			Name: "combineDown", Integers: true, Emit: eachCombiner(combiner.down),
			Params: "combiner int, dst *[]byte, sources *[]byte, height int, n int, ahead int",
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
	m.EachSource(c.lanes, from, len(totals), func(i int, samples Source) { c.takeOne(m, totals[i], samples) })
}

func (c combiner) takeOne(m *Machine, total Vec, samples Source) {
	if c.keep != nil {
		c.keep(m, total, m.Held(c.lanes, samples))
	} else {
		m.Set(total, c.with(m, total, samples))
	}
}

// inRow is byte x of a row. It has no index, which would cost x86 a second step for each operand.
func inRow(m *Machine, row, x Int) Mem { return At(m.Plus(row, x), 0) }

// rowAt is inRow for the row that a cursor in a table points at.
func rowAt(m *Machine, cursor, x Int) Mem { return inRow(m, m.Row(cursor, Imm(0)), x) }

// combine holds the addresses of a few sources in registers, and looks those of more up.
func (c combiner) combine(m *Machine) {
	m.Switch(m.Arg("count"), upTo(2, 5), func(count int) {
		table := m.Arg("sources")
		rows := Each(count, func(i int) Int { return m.Row(table, Imm(i)) })
		c.eachUnit(m, func(x Int) []Vec {
			totals := c.start(m, inRow(m, rows[0], x), combinedVectors(m))
			for _, row := range rows[1:] {
				c.take(m, totals, inRow(m, row, x))
			}
			return totals
		})
	}, func() {
		table, others := m.Arg("sources"), m.Plus(m.Arg("count"), Imm(-1))
		c.eachUnit(m, func(x Int) []Vec {
			cursor := m.Int(table)
			totals := c.start(m, rowAt(m, cursor, x), combinedVectors(m))
			m.RepeatAny(others, func() {
				m.Advance(cursor, Imm(SliceBytes))
				c.take(m, totals, rowAt(m, cursor, x))
			})
			return totals
		})
	})
}

// start is the totals of one source.
func (c combiner) start(m *Machine, from Mem, vectors int) []Vec {
	if c.keep == nil {
		return m.Loads(c.lanes, from, vectors)
	}
	infinity := m.Const(c.lanes, c.infinity)
	totals := Each(vectors, func(int) Vec { return m.Copy(infinity) })
	c.take(m, totals, from)
	return totals
}

// eachUnit gives totals the place of each unit of each row in the sources.
func (c combiner) eachUnit(m *Machine, totals func(x Int) []Vec) {
	table, start, unit := m.Arg("dst"), m.Int(Imm(0)), combinedVectors(m)*m.Bytes
	m.Repeat(m.Arg("rows"), func() {
		dst := m.Minus(m.Row(table, Imm(0)), start)
		m.CoverFrom(m.Int(start), m.Plus(start, m.Arg("n")), unit, func(x Int) {
			results := totals(x)
			c.divide(m, results)
			c.limit(m, results)
			c.store(m, results, m.Plus(dst, x), func() Int { return m.Minus(x, start) })
		})
		m.Advance(start, m.Arg("stride"))
		m.Advance(table, Imm(SliceBytes))
	})
}

// store is for the results at a column, in bytes. Sums of float32 that it widens go twice as far.
func (c combiner) store(m *Machine, results []Vec, to Int, column func() Int) {
	bytes := len(results) * m.Bytes
	asTheyAre := func() {
		m.Store(At(to, 0), results...)
		prefetchAhead(m, to, m.Arg("ahead"), bytes)
	}
	if c.lanes != F32 || c.keep != nil {
		asTheyAre()
		return
	}
	m.IfElse(m.Arg("widens"), Equal, Imm(0), asTheyAre, func() {
		wide := m.Plus(to, column())
		for i := range results {
			m.Store(At(wide, 2*i*m.Bytes), widenFloats(m, results[i:i+1])...)
		}
		prefetchAhead(m, wide, m.Arg("ahead"), 2*bytes)
	})
}

// divide is for sums of floats, if there is a divisor.
func (c combiner) divide(m *Machine, sums []Vec) {
	if !c.lanes.Floating() || c.keep != nil {
		return
	}
	address := m.Arg("divisor")
	m.If(address, NotEqual, Imm(0), func() {
		divisor := m.Broadcast(c.lanes, At(address, 0))
		for _, sum := range sums {
			m.Set(sum, m.Div(sum, divisor))
		}
	})
}

// limit is for bytes, if their colour must not pass their alpha.
func (c combiner) limit(m *Machine, pixels []Vec) {
	if c.lanes != U8 {
		return
	}
	m.If(m.Arg("limit"), NotEqual, Imm(0), func() {
		alphas := m.Load(U8, alphaPattern(m, U8))
		for _, v := range pixels {
			m.Set(v, m.Min(v, m.Shuffle(v, alphas)))
		}
	})
}

// down is simd.CombineDown.
func (c combiner) down(m *Machine) {
	m.IfElse(m.Arg("height"), Less, Imm(bandRows), func() { c.downInGroups(m, bandRows/2) }, func() { c.downInGroups(m, bandRows) })
}

// downInGroups has so many outputs share the rows that are in all of their windows.
func (c combiner) downInGroups(m *Machine, group int) {
	vectors := min(4, combineBytes/m.Bytes)
	dst, sources, height, ahead := m.Arg("dst"), m.Arg("sources"), m.Arg("height"), m.Arg("ahead")
	// The rows from here on are read for the first time.
	fresh := m.Plus(sources, m.Times(m.Plus(height, Imm(-1)), Imm(SliceBytes)))
	m.Cover(m.Arg("n"), vectors*m.Bytes, func(x Int) {
		at := func(table Int, i int) Mem { return inRow(m, m.Row(table, Imm(i)), x) }
		for first := 0; first < bandRows; first += group {
			totals := make([][]Vec, group)
			totals[group-1] = c.start(m, at(sources, first+group-1), vectors)
			cursor := m.Plus(sources, Imm((first+group)*SliceBytes))
			m.RepeatAny(m.Plus(height, Imm(-group)), func() {
				c.take(m, totals[group-1], at(cursor, 0))
				m.Advance(cursor, Imm(SliceBytes))
			})
			for i := group - 2; i > 0; i-- {
				totals[i] = Each(vectors, func(k int) Vec { return m.Copy(totals[i+1][k]) })
				c.take(m, totals[i], at(sources, first+i))
			}
			// Registers do not suffice for all of the first output.
			to := at(dst, first)
			m.EachSource(c.lanes, at(sources, first), vectors, func(k int, samples Source) {
				total := m.Copy(totals[1][k])
				c.takeOne(m, total, samples)
				m.Store(to.Offset(k*m.Bytes), total)
			})
			for i := 1; i < group; i++ {
				c.takeIntoAll(m, totals[i:], at(fresh, first+i))
				m.Store(at(dst, first+i), totals[i]...)
			}
		}
		m.If(ahead, NotEqual, Imm(0), func() {
			later := m.Plus(x, ahead)
			for i := range bandRows {
				prefetchLater(m, inRow(m, m.Row(fresh, Imm(i)), later), vectors*m.Bytes)
			}
		})
	})
}

// takeIntoAll is take for several totals, with one load.
func (c combiner) takeIntoAll(m *Machine, all [][]Vec, from Mem) {
	m.EachSource(c.lanes, from, len(all[0]), func(k int, source Source) {
		samples := m.Held(c.lanes, source)
		for _, totals := range all {
			c.takeOne(m, totals[k], samples)
		}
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
