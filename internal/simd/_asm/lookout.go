package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// The layout of a simd.Lookout, in bytes.
const (
	lookoutTotals = 0
	lookoutNext   = cellBytes
	lookoutStride = lookoutNext + 8
)

// lookOut does the work of the parameter lookout, if there is one, for rows of results from
// sample x of row first on.
func lookOut(m *Machine, x Int, first int, rows [][]Vec) {
	lookout := m.Arg("lookout")
	m.If(lookout, NotEqual, Imm(0), func() {
		totals := At(lookout, lookoutTotals)
		m.Store(totals, m.Add(sumOfTree(m, slices.Concat(rows...)), m.Load(F32, totals)))
		next := m.LoadInt(I64, At(lookout, lookoutNext))
		m.If(next, NotEqual, Imm(0), func() {
			stride := m.LoadInt(I64, At(lookout, lookoutStride))
			for r := range first + len(rows) {
				if r >= first {
					prefetchLater(m, Indexed(next, x, 4), len(rows[0])*m.Bytes)
				}
				m.Advance(next, stride)
			}
		})
	})
}

func sumOfTree(m *Machine, values []Vec) Vec {
	if len(values) == 1 {
		return values[0]
	}
	half := len(values) / 2
	return m.Add(sumOfTree(m, values[:half]), sumOfTree(m, values[half:]))
}
