package main

import (
	"fmt"
	"sync"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// squareKeys lists the keys for which each side is compiled. The code grows with the side's square.
var squareKeys = [][]Type{3: keyTypes, 5: keyTypes, 7: {U8, U16, U32}, 9: {U8, U16}, 11: {U8}, 15: {U8}}

func init() {
	for side, keys := range squareKeys {
		for _, t := range keys {
			register(Routine{
				Name:     fmt.Sprint("square", side, "Of", 8*t.Size()),
				Params:   "dst *[]byte, src *[]byte, rows int, n int, pixel int",
				Emit:     func(m *Machine) { square(m, t, side) },
				Integers: true,
				Spills:   true,
			})
		}
	}
}

// squareWalk goes down a column that is a vector wide. Outputs above one another share most of
// their windows, and no row is sorted twice.
type squareWalk struct {
	*Machine
	key                Type
	side               int
	dst, src, x, pixel Int
}

func square(m *Machine, t Type, side int) {
	pixel := m.Arg("pixel")
	eachColumn := func(column func(squareWalk)) {
		m.Cover(m.Arg("n"), m.Bytes, func(x Int) { column(squareWalk{m, t, side, m.Arg("dst"), m.Arg("src"), x, pixel}) })
	}
	if side > 3 {
		eachColumn(squareWalk.inFours)
		return
	}
	m.IfElse(m.Arg("rows"), Equal, Imm(2), func() { onePair(m, t, pixel) }, func() { eachColumn(squareWalk.inPairs) })
}

// samples returns a function that loads the window's samples in a row.
func (w squareWalk) samples(row Scalar) func(column int) Vec {
	thirds := []Int{w.Plus(w.Row(w.src, row), w.x)}
	w.prefetch(At(thirds[0], 0))
	return func(column int) Vec {
		for len(thirds) <= column/3 {
			thirds = append(thirds, w.Address(Indexed(w.Plus(thirds[len(thirds)-1], w.pixel), w.pixel, 2)))
		}
		if column%3 == 0 {
			return w.Load(w.key, At(thirds[column/3], 0))
		}
		return w.Load(w.key, Indexed(thirds[column/3], w.pixel, column%3))
	}
}

func (w squareWalk) output(row int, median Vec) {
	to := w.Plus(w.Row(w.dst, Imm(row)), w.x)
	w.prefetch(At(to, 0))
	w.Store(At(to, 0), median)
}

// prefetch asks for a line further along the row. Narrow vectors would ask for each line too often.
func (w squareWalk) prefetch(at Mem) {
	if w.Bytes > 16 {
		w.Prefetch(at.Offset(256), 1)
	}
}

// coders turn floats into keys and back, and leave integers alone.
func (w squareWalk) coders() (encode, decode func(Vec) Vec) {
	keys, floating := map[Type]floatKeys{U32: keys32, I64: keys64}[w.key]
	if !floating {
		same := func(v Vec) Vec { return v }
		return same, same
	}
	ofFloats, toFloats := keys.ofFloats(w.Machine), keys.toFloats(w.Machine)
	return func(v Vec) Vec { return ofFloats(v.As(keys.bits)).As(w.key) }, func(v Vec) Vec { return toFloats(v.As(keys.bits)) }
}

// triples sorts the rows of 3×3 windows, and takes their medians.
type triples struct {
	squareWalk
	encode, decode func(Vec) Vec
	// The work is so little that each instruction for an address shows.
	columns []Int
}

func (w squareWalk) triples() triples {
	encode, decode := w.coders()
	return triples{w, encode, decode, []Int{w.x, w.Plus(w.x, w.pixel), w.Address(Indexed(w.x, w.pixel, 2))}}
}

func (t triples) sorted(row Int) []Vec {
	t.prefetch(Indexed(row, t.x, 1))
	return batcher[Vec](t.Exchange).sort(Each(3, func(i int) Vec { return t.encode(t.Load(t.key, Indexed(row, t.columns[i], 1))) }))
}

// between returns a function that stores the median of two sorted rows and a third. That is the median
// of the largest low, the middle middle and the smallest high.
func (t triples) between(a, b []Vec) func(row Int, third []Vec) {
	low, high := t.Max(a[0], b[0]), t.Min(a[2], b[2])
	lower, higher := t.Exchange(a[1], b[1])
	return func(row Int, third []Vec) {
		middle := t.Max(lower, t.Min(higher, third[1]))
		least, most := t.Exchange(t.Max(low, third[0]), t.Min(high, third[2]))
		t.prefetch(Indexed(row, t.x, 1))
		t.Store(Indexed(row, t.x, 1), t.decode(t.Max(least, t.Min(most, middle))))
	}
}

// inPairs is for a side of 3. It makes two outputs at a time, and keeps two sorted rows in registers.
func (w squareWalk) inPairs() {
	t := w.triples()
	sortedRow := func(i int) []Vec { return t.sorted(w.Row(w.src, Imm(i))) }
	carry := func(to, from []Vec) {
		for i := range to {
			w.Set(to[i], from[i])
		}
	}
	row0, row1 := sortedRow(0), sortedRow(1)
	w.Repeat(w.ShiftRightInt(w.Arg("rows"), 1), func() {
		row2 := sortedRow(2)
		output := t.between(row1, row2)
		output(w.Row(w.dst, Imm(0)), row0)
		carry(row0, row2)
		carry(row1, sortedRow(3))
		output(w.Row(w.dst, Imm(1)), row1)
		w.Advance(w.src, Imm(2*SliceBytes))
		w.Advance(w.dst, Imm(2*SliceBytes))
	})
}

// onePair is inPairs for two rows of outputs, whose addresses stay in registers.
func onePair(m *Machine, key Type, pixel Int) {
	rowsOf := func(name string, count int) []Int {
		table := m.Arg(name)
		return Each(count, func(i int) Int { return m.Row(table, Imm(i)) })
	}
	src, dst := rowsOf("src", 4), rowsOf("dst", 2)
	m.Cover(m.Arg("n"), m.Bytes, func(x Int) {
		t := squareWalk{Machine: m, key: key, x: x, pixel: pixel}.triples()
		output := t.between(t.sorted(src[1]), t.sorted(src[2]))
		output(dst[0], t.sorted(src[0]))
		output(dst[1], t.sorted(src[3]))
	})
}

// sortedRuns is where the sorted lists of the latest steps lie. Rows count from the top of the
// step's first window. Each step adds its last four rows, the two pairs of rows that start at odd
// numbers and end among those, and for large sides one run of four rows.
type sortedRuns struct {
	side, bytes int
	steps       []Int // the latest first
}

// keepsFours reports whether a run of four rows serves two steps.
func (r sortedRuns) keepsFours() bool { return r.side >= 11 }

// at is the place of the 1, 2 or 4 rows from first on.
func (r sortedRuns) at(first, rows int) Mem {
	age := r.side + 3 - (first + rows)
	return At(r.steps[age/4], (rows/2*4+age%4/rows*rows)*r.side*r.bytes)
}

func (r sortedRuns) load(c *circuit, first, rows int) []*wire {
	return c.loads(r.at(first, rows), rows*r.side)
}

// inFours makes four outputs at a time, after some steps that only sort the rows above.
func (w squareWalk) inFours() {
	early := (w.side + 2) / 4
	runs := sortedRuns{side: w.side, bytes: w.Bytes}
	for range early + 1 {
		runs.steps = append(runs.steps, w.Local(3*4*w.side*w.Bytes)) // four rows, in three lengths of list
	}
	y := w.Int(Imm(-4 * early))
	top := w.Label("step")
	w.Place(top)
	w.sortRows(runs, y)
	w.If(y, AtLeast, Imm(0), func() {
		w.mergeRows(runs)
		w.Advance(w.dst, Imm(4*SliceBytes))
	})
	oldest := w.Int(runs.steps[early])
	for i := early; i > 0; i-- {
		w.SetInt(runs.steps[i], runs.steps[i-1])
	}
	w.SetInt(runs.steps[0], oldest)
	w.Advance(y, Imm(4))
	w.JumpIf(y, Less, w.Arg("rows"), top)
}

// sortRows adds the lists of the step whose first output is in row y.
func (w squareWalk) sortRows(runs sortedRuns, y Int) {
	c := &circuit{Machine: w.Machine, key: w.key}
	network, last := batcher[*wire](c.exchange), w.side-1
	keep := func(first int, list []*wire) []*wire {
		c.stores(runs.at(first, len(list)/w.side), list)
		return list
	}
	sortedRow := func(i int) []*wire {
		sample := sync.OnceValue(func() func(int) Vec {
			row := w.Plus(y, Imm(i))
			if w.side%4 == 3 && i <= w.side { // the first step starts two rows too high
				row = w.MaxInt(row, w.Int(Imm(0)))
			}
			return w.samples(row)
		})
		return keep(i, network.sort(Each(w.side, func(column int) *wire {
			return &wire{load: func() Source { return sample()(column) }}
		})))
	}
	pair := keep(last-1, network.merge(runs.load(c, last-1, 1), sortedRow(last)))
	if runs.keepsFours() {
		keep(last-3, network.merge(runs.load(c, last-3, 2), pair))
	}
	keep(last+1, network.merge(sortedRow(last+1), sortedRow(last+2)))
	sortedRow(last + 3)
	c.emit()
}

// mergeRows makes a step's outputs. All four share the rows from 3 to side−1, and each two a pair more.
func (w squareWalk) mergeRows(runs sortedRuns) {
	c := &circuit{Machine: w.Machine, key: w.key}
	network, rows := batcher[*wire](c.exchange), 2
	if runs.keepsFours() {
		rows = 4
	}
	var core []*wire
	for first := 3; first < w.side; first += rows {
		core = middle(network.merge(core, runs.load(c, first, rows)), (w.side+3-first-rows)*w.side)
	}
	for half, pair := range []int{1, w.side} {
		shared := network.merge(core, runs.load(c, pair, 2))
		for i, own := range []int{2 * half, 2*half + w.side} {
			network.median(shared, runs.load(c, own, 1)).store = func(median Vec) { w.output(2*half+i, median) }
		}
	}
	c.emit()
}
