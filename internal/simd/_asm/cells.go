package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const transposeParams = "cells *float32, cellStep int, rows *[]float32, column int, n int"
	register(
		Routine{Name: "toLanes", Params: transposeParams, Emit: func(m *Machine) { transpose(m, true) }},
		Routine{Name: "fromLanes", Params: transposeParams, Emit: func(m *Machine) { transpose(m, false) }},
		Routine{
			Name:   "resample",
			Params: "dst *float32, src *float32, count int, weights *float32, taps int, dstStep int, srcStep int, tapStep int",
			Emit:   resample,
		})
}

// transpose moves squares of floats between sixteen rows and as many cells as a vector has lanes.
func transpose(m *Machine, toLanes bool) {
	lanes := m.Lanes(F32)
	cells, rows, column := m.Arg("cells"), m.Arg("rows"), m.ArgBytes("column", F32)
	step := m.ArgBytes("cellStep", F32)
	m.For(m.Arg("n"), lanes, func(Int) {
		for firstRow := 0; firstRow < cell; firstRow += lanes {
			cursor := m.Int(cells)
			// Both are asked for their lines in order.
			from := func(i int) Mem { return Indexed(m.Row(rows, Imm(firstRow+i)), column, 1) }
			to := func(i int) Mem {
				if i > 0 {
					m.Advance(cursor, step)
				}
				return At(cursor, 4*firstRow)
			}
			if !toLanes {
				from, to = to, from
			}
			for i, v := range m.Transpose(Each(lanes, func(i int) Vec { return m.Load(F32, from(i)) })) {
				m.Store(to(i), v)
			}
		}
		m.Advance(column, Imm(m.Bytes))
		m.Advance(cells, m.Times(step, Imm(lanes)))
	})
}

// cellWalk addresses cells that lie a run-time step apart.
type cellWalk struct{ step, tripleStep Int }

func newCellWalk(m *Machine, stepName string) cellWalk {
	step := m.ArgBytes(stepName, F32)
	return cellWalk{step, m.Times(step, Imm(3))}
}

// cells lists the addresses of count cells, a multiple of four, from first on.
func (w cellWalk) cells(m *Machine, first Int, count int) (list []Mem) {
	for len(list) < count {
		if len(list) > 0 {
			first = m.Address(Indexed(first, w.step, 4))
		}
		list = append(list, At(first, 0), Indexed(first, w.step, 1), Indexed(first, w.step, 2), Indexed(first, w.tripleStep, 1))
	}
	return list
}

func resample(m *Machine) {
	perCell := cellBytes / m.Bytes
	cells := max(8/perCell, 4)
	dst, src, count := m.Arg("dst"), m.Arg("src"), m.Arg("count")
	from := newCellWalk(m, "srcStep")
	m.DoWhile(count, Greater, Imm(0), func() {
		sums := Each(cells, func(int) []Vec { return m.Zeros(F32, perCell) })
		tap, weights, tapStep := m.Int(src), m.Arg("weights"), m.ArgBytes("tapStep", F32)
		m.Repeat(m.Arg("taps"), func() {
			weight := weightAt(m, At(weights, 0))
			for j, address := range from.cells(m, tap, cells) {
				for i, samples := range m.Sources(F32, address, perCell) {
					m.MulAdd(sums[j][i], weight, samples)
				}
			}
			m.Advance(tap, tapStep)
			m.Advance(weights, Imm(4))
		})
		to := newCellWalk(m, "dstStep")
		for j, address := range to.cells(m, dst, cells) {
			m.Store(address, sums[j]...)
		}
		m.SetInt(dst, m.Address(Indexed(dst, to.step, cells)))
		m.SetInt(src, m.Address(Indexed(src, from.step, cells)))
		m.Advance(count, Imm(-cells))
	})
}
