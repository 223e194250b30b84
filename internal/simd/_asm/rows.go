package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

// This file has what several families share.

const cacheLine = 64

func weightAt(m *Machine, from Mem) Vec { return m.Weights(from, 1)(0) }

// addWeighted does sums[i] += weight · the i-th vector at from.
func addWeighted(m *Machine, sums []Vec, weight Vec, from Mem) {
	m.EachSource(m.Float, from, len(sums), func(i int, samples Source) { m.MulAdd(sums[i], weight, samples) })
}

// sampleOfRow is float x of row i in a table of rows.
func sampleOfRow(m *Machine, table Int, i Scalar, x Int) Mem {
	return Indexed(m.Row(table, i), x, m.Float.Size())
}

// prefetchLater asks for a later row's lines: the hardware does not follow a strip down an image.
func prefetchLater(m *Machine, from Mem, bytes int) {
	for offset := 0; offset < bytes; offset += cacheLine {
		m.Prefetch(from.Offset(offset), 2)
	}
}

// vectorsPerLoad is how many the target moves with one instruction.
func vectorsPerLoad(m *Machine) int {
	if m.Target == NEON {
		return 2
	}
	return 1
}

// upTo lists the numbers from first to last.
func upTo(first, last int) []int { return Each(last-first+1, func(i int) int { return first + i }) }

// The values of Routine.Floats.
var (
	bothFloats  = []Type{F32, F64}
	onlyFloat32 = []Type{F32}
)
