package main

import (
	"fmt"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	for _, t := range []Type{I16, I32} {
		routine := func(name, params string, emit func(histogram)) Routine {
			return Routine{Name: fmt.Sprint(name, 8*t.Size()), Params: params, Integers: true, Spills: true, Emit: func(m *Machine) {
				bytes := histogramBins * t.Size()
				m.WithBytes(bytes, func() { emit(histogram{m, t, bytes, bytes / m.Bytes}) })
			}}
		}
		register(routine("histogramCount", "columns *byte, stride int, row *byte, n int, steps *byte, remove bool", histogram.count))
		register(routine("histogramCoarse", "columns *byte, bins *byte, ranks *int32, n int, window int", histogram.coarse))
		register(routine("histogramFine", "columns *byte, stride int, bins *byte, ranks *int32, n int, window int", histogram.fine))
	}
}

const histogramBins = 16

// histogram emits code for the cumulative counts of simd.Columns, 16 at a time.
type histogram struct {
	*Machine
	counter        Type
	bytes, vectors int // of 16 counts
}

func (h histogram) load(from Mem) []Vec { return h.Loads(h.counter, from, h.vectors) }

func (h histogram) change(sums []Vec, op func(Vec, Source) Vec, from Mem) {
	h.EachSource(h.counter, from, h.vectors, func(i int, s Source) { h.Set(sums[i], op(sums[i], s)) })
}

func (h histogram) count() {
	h.IfElse(h.Arg("remove"), Equal, Imm(0), func() { h.countBy(h.Add) }, func() { h.countBy(h.Sub) })
}

func (h histogram) countBy(op func(Vec, Source) Vec) {
	column, stride, row, steps := h.Arg("columns"), h.Arg("stride"), h.Arg("row"), h.Arg("steps")
	step := func(counts Mem, bin Int) {
		sums := h.load(counts)
		h.change(sums, op, Indexed(steps, h.Times(bin, Imm(h.bytes)), 1))
		h.Store(counts, sums...)
	}
	fine := h.Plus(column, stride)
	end := h.Plus(row, h.Arg("n"))
	// Several samples are loaded before any store, since a load may have to wait for its address.
	for _, samples := range []int{4, 1} {
		h.While(row, AtMost, h.Plus(end, Imm(-samples)), func() {
			for i, value := range Each(samples, func(i int) Int { return h.LoadInt(U8, At(row, i)) }) {
				coarse := h.ShiftRightInt(value, 4)
				step(At(column, i*h.bytes), coarse)
				step(At(h.Plus(fine, h.Times(coarse, stride)), i*h.bytes), h.AndInt(value, Imm(histogramBins-1)))
			}
			h.Advance(column, Imm(samples*h.bytes))
			h.Advance(fine, Imm(samples*h.bytes))
			h.Advance(row, Imm(samples))
		})
	}
}

// total sets sums to that of count columns.
func (h histogram) total(sums []Vec, first, count Int) {
	for _, sum := range sums {
		h.Set(sum, h.Zero(h.counter))
	}
	column := h.Int(first)
	h.RepeatAny(count, func() {
		h.change(sums, h.Add, At(column, 0))
		h.Advance(column, Imm(h.bytes))
	})
}

// searcher returns a function that finds the bin of the rank at an address, and leaves the
// rank within that bin there. Even for a rank out of range, the bin is one of the 16.
func (h histogram) searcher() func(sums []Vec, rank Mem) Int {
	spread := h.Local(2 * h.bytes)
	h.Store(At(spread, 0), h.Zeros(h.counter, h.vectors)...)
	size := h.counter.Size()
	return func(sums []Vec, rank Mem) Int {
		wanted, bin := h.Broadcast(h.counter, rank), h.Int(Imm(histogramBins))
		for _, sum := range sums {
			bin = h.Minus(bin, h.Count(h.Greater(sum, wanted)))
		}
		bin = h.AndInt(bin, Imm(histogramBins-1))
		h.Store(At(spread, h.bytes), sums...)
		below := h.LoadInt(h.counter, Indexed(spread, bin, size).Offset(h.bytes-size))
		h.StoreInt(I32, rank, h.Minus(h.LoadInt(I32, rank), below))
		return bin
	}
}

func (h histogram) coarse() {
	column, bins, ranks, last := h.Arg("columns"), h.Arg("bins"), h.Arg("ranks"), h.Plus(h.Arg("window"), Imm(-1))
	search, sums := h.searcher(), h.Zeros(h.counter, h.vectors)
	h.total(sums, column, last)
	span := h.Times(last, Imm(h.bytes))
	h.For(h.Arg("n"), 1, func(x Int) {
		h.change(sums, h.Add, Indexed(column, span, 1))
		h.StoreInt(U8, Indexed(bins, x, 1), search(sums, Indexed(ranks, x, 4)))
		h.change(sums, h.Sub, At(column, 0))
		h.Advance(column, Imm(h.bytes))
	})
}

// fine goes through runs of outputs with one coarse bin. Between its runs, a bin keeps the sum
// of a window without its last column, and where that window starts.
func (h histogram) fine() {
	bins, ranks, n, last := h.Arg("bins"), h.Arg("ranks"), h.Arg("n"), h.Plus(h.Arg("window"), Imm(-1))
	search, kept, starts := h.searcher(), h.Local(histogramBins*h.bytes), h.Local(histogramBins*8)
	never := h.Int(Imm(-1 << 30))
	for bin := range histogramBins {
		h.StoreInt(I64, At(starts, 8*bin), never)
	}
	span, x := h.Times(last, Imm(h.bytes)), h.Int(Imm(0))
	h.DoWhile(x, Less, n, func() {
		bin := h.LoadInt(U8, Indexed(bins, x, 1))
		own := func() Mem { return At(h.Plus(kept, h.Times(bin, Imm(h.bytes))), 0) }
		level := h.Plus(h.Arg("columns"), h.Times(h.Plus(bin, Imm(1)), h.Arg("stride")))
		column, sums := h.Plus(level, h.Times(x, Imm(h.bytes))), h.load(own())
		behind := h.Minus(x, h.LoadInt(I64, Indexed(starts, bin, 8)))
		h.IfElse(h.Plus(behind, behind), Greater, h.Arg("window"), func() { h.total(sums, column, h.Plus(h.Arg("window"), Imm(-1))) }, func() {
			old := h.Minus(column, h.Times(behind, Imm(h.bytes)))
			h.While(old, Less, column, func() {
				h.change(sums, h.Add, Indexed(old, span, 1))
				h.change(sums, h.Sub, At(old, 0))
				h.Advance(old, Imm(h.bytes))
			})
		})
		next, done := h.Label("run"), h.Label("ran")
		h.Place(next)
		h.change(sums, h.Add, Indexed(column, span, 1))
		h.StoreInt(U8, Indexed(bins, x, 1), h.Plus(search(sums, Indexed(ranks, x, 4)), h.Times(bin, Imm(histogramBins))))
		h.change(sums, h.Sub, At(column, 0))
		h.Advance(column, Imm(h.bytes))
		h.Advance(x, Imm(1))
		h.JumpIf(x, Equal, n, done)
		h.JumpIf(h.LoadInt(U8, Indexed(bins, x, 1)), Equal, bin, next)
		h.Place(done)
		h.Store(own(), sums...)
		h.StoreInt(I64, Indexed(starts, bin, 8), x)
	})
}
