package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// The layout of a simd.Monitor, in bytes.
const (
	monitorTotals = 0
	monitorNext   = cellBytes
	monitorStride = monitorNext + 8
)

// serveMonitor does the work of the parameter monitor, if there is one, for rows of results from
// sample x of row first on.
func serveMonitor(m *Machine, x Int, first int, rows [][]Vec) {
	monitor := m.Arg("monitor")
	m.If(monitor, NotEqual, Imm(0), func() {
		totals := At(monitor, monitorTotals)
		m.Store(totals, m.Add(sumOfTree(m, slices.Concat(rows...)), m.Load(F32, totals)))
		next := m.LoadInt(I64, At(monitor, monitorNext))
		m.If(next, NotEqual, Imm(0), func() {
			stride := m.LoadInt(I64, At(monitor, monitorStride))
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
