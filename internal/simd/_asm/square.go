package main

import (
	"fmt"
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	for _, t := range keyTypes {
		for i, column := range []func(squareWalk){squareOf3, squareOf5} {
			side := 3 + 2*i
			register(Routine{
				Name:     fmt.Sprint("square", side, "Of", 8*t.Size()),
				Params:   "dst *[]byte, src *[]byte, pairs int, n int, pixel int, dstAhead int, srcAhead int",
				Emit:     func(m *Machine) { square(m, t, side, column) },
				Integers: true,
				Spills:   true,
			})
		}
	}
}

// squareWalk goes down a column that is a vector wide, two outputs at a time. Those share all
// of their windows but a row each, and no row is sorted twice.
type squareWalk struct {
	*Machine
	key                Type
	side               int
	dst, src, x, pixel Int
	dstAhead, srcAhead Int
}

func square(m *Machine, t Type, side int, column func(squareWalk)) {
	pixel, dstAhead, srcAhead := m.Arg("pixel"), m.Arg("dstAhead"), m.Arg("srcAhead")
	m.Cover(m.Arg("n"), m.Bytes, func(x Int) { column(squareWalk{m, t, side, m.Arg("dst"), m.Arg("src"), x, pixel, dstAhead, srcAhead}) })
}

// sortedRow is the window's samples in row i from here.
func (w squareWalk) sortedRow(i int) []Vec {
	first := w.Plus(w.Row(w.src, Imm(i)), w.x)
	w.prefetch(first, w.srcAhead)
	return w.sort(Each(w.side, func(column int) Vec {
		switch column {
		case 0:
			return w.Load(w.key, At(first, 0))
		case 3:
			return w.Load(w.key, Indexed(w.Plus(first, w.pixel), w.pixel, 2))
		}
		return w.Load(w.key, Indexed(first, w.pixel, column))
	}))
}

func (w squareWalk) sort(values []Vec) []Vec {
	if len(values) == 1 {
		return values
	}
	return w.merge(w.sort(values[:len(values)/2]), w.sort(values[len(values)/2:]))
}

// merge is Batcher's odd–even merge. The machine drops what no output needs.
func (w squareWalk) merge(a, b []Vec) []Vec {
	switch {
	case len(a) == 0 || len(b) == 0:
		return slices.Concat(a, b)
	case len(a) == 1 && len(b) == 1:
		low, high := w.Exchange(a[0], b[0])
		return []Vec{low, high}
	}
	half := func(list []Vec, first int) []Vec {
		return Each((len(list)+1-first)/2, func(i int) Vec { return list[first+2*i] })
	}
	even, odd := w.merge(half(a, 0), half(b, 0)), w.merge(half(a, 1), half(b, 1))
	merged, pairs := []Vec{even[0]}, min(len(even)-1, len(odd))
	for i := range pairs {
		merged = append(merged, w.merge(odd[i:i+1], even[i+1:i+2])...)
	}
	return slices.Concat(merged, odd[pairs:], even[pairs+1:])
}

// output stores the median of the shared rows and one more, as row i from here.
func (w squareWalk) output(i int, shared, row []Vec) {
	candidates := shared[(len(shared)-w.side)/2:]
	median := candidates[w.side]
	for j := range w.side {
		median = w.Min(median, w.Max(candidates[j], row[w.side-1-j]))
	}
	to := w.Plus(w.Row(w.dst, Imm(i)), w.x)
	w.prefetch(to, w.dstAhead)
	w.Store(At(to, 0), median)
}

// prefetch asks for the next band. Narrow vectors would ask for each line too often.
func (w squareWalk) prefetch(at, ahead Int) {
	if w.Bytes > 16 {
		w.Prefetch(Indexed(at, ahead, 1), 2)
	}
}

func (w squareWalk) eachPair(body func()) {
	w.Repeat(w.Arg("pairs"), func() {
		body()
		w.Advance(w.src, Imm(2*SliceBytes))
		w.Advance(w.dst, Imm(2*SliceBytes))
	})
}

func (w squareWalk) carry(to, from []Vec) {
	for i := range to {
		w.Set(to[i], from[i])
	}
}

func squareOf3(w squareWalk) {
	row0, row1 := w.sortedRow(0), w.sortedRow(1)
	w.eachPair(func() {
		row2 := w.sortedRow(2)
		shared := w.merge(row1, row2)
		w.output(0, shared, row0)
		w.carry(row0, row2)
		w.carry(row1, w.sortedRow(3))
		w.output(1, shared, row1)
	})
}

// squareOf5 keeps on the stack what the registers have no room for.
func squareOf5(w squareWalk) {
	list := 5 * w.Bytes
	stack := w.Local(4 * list)
	rows1And2 := At(stack, 2*list)
	// Rows 0 and 2 take turns in two places.
	row0, row2 := w.Int(stack), w.Plus(stack, Imm(list))
	w.Store(At(row0, 0), w.sortedRow(0)...)
	second := w.sortedRow(2)
	w.Store(At(row2, 0), second...)
	w.Store(rows1And2, w.merge(w.sortedRow(1), second)...)
	row3 := w.sortedRow(3)
	w.eachPair(func() {
		oldest := w.Loads(w.key, At(row0, 0), 5)
		row4 := w.sortedRow(4)
		w.Store(At(row0, 0), row4...)
		upper, lower := w.Loads(w.key, rows1And2, 10), w.merge(row3, row4)
		w.Store(rows1And2, lower...)
		shared := w.merge(upper, lower)
		w.output(0, shared, oldest)
		w.carry(row3, w.sortedRow(5))
		w.output(1, shared, row3)
		free := w.Int(row0)
		w.SetInt(row0, row2)
		w.SetInt(row2, free)
	})
}
