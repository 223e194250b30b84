package main

import (
	"fmt"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	for _, t := range keyTypes {
		register("network", Routine{
			Name:     fmt.Sprint("network", 8*t.Size()),
			Params:   "dst *[]byte, src *[]byte, rows int, x int, pixel int, code *uint32, slots *byte",
			Emit:     func(m *Machine) { network(m, t) },
			Integers: true,
		})
	}
}

// networkBlock is simd.KeyBlock.
const networkBlock = 128

// network interprets the code of a simd.Network for one block of each row.
func network(m *Machine, t Type) {
	vectors := networkBlock / m.Bytes
	dst, src, x, pixel := m.Arg("dst"), m.Arg("src"), m.Arg("x"), m.Arg("pixel")
	code, slots := m.Arg("code"), m.Arg("slots")
	word := func(i int) Int { return m.LoadInt(U32, At(code, 4*i)) }
	slot := func(i int) Mem {
		if m.Target == NEON { // it has no indexed pairs
			return At(m.Plus(slots, word(i)), 0)
		}
		return Indexed(slots, word(i), 1)
	}
	each := func(words int, body func()) {
		count := word(0)
		m.Advance(code, Imm(4))
		m.RepeatAny(count, func() {
			body()
			m.Advance(code, Imm(4*words))
		})
	}
	m.Repeat(m.Arg("rows"), func() {
		each(3, func() {
			from := m.Plus(m.Row(src, word(0)), m.Times(word(1), pixel))
			m.Store(slot(2), m.Loads(t, Indexed(from, x, 1), vectors)...)
		})
		each(4, func() {
			a, b, low, high := slot(0), slot(1), slot(2), slot(3)
			held := min(vectors, m.Target.Registers/4)
			for offset := 0; offset < networkBlock; offset += held * m.Bytes {
				first, second := m.Loads(t, a.Offset(offset), held), m.Loads(t, b.Offset(offset), held)
				m.Store(low.Offset(offset), Each(held, func(i int) Vec { return m.Min(first[i], second[i]) })...)
				m.Store(high.Offset(offset), Each(held, func(i int) Vec { return m.Max(first[i], second[i]) })...)
			}
		})
		m.Store(Indexed(m.Row(dst, Imm(0)), x, 1), m.Loads(t, slot(0), vectors)...)
		m.Advance(code, Imm(4))
		m.Advance(dst, Imm(SliceBytes))
	})
}
