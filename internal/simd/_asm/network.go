package main

import (
	"fmt"
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	for _, t := range keyTypes {
		register(Routine{
			Name:     fmt.Sprint("network", 8*t.Size()),
			Params:   "dst *[]byte, src *[]byte, rows int, x int, pixel int, code *uint32, slots *byte",
			Emit:     func(m *Machine) { network(m, t) },
			Integers: true,
			Spills:   true,
		})
	}
}

// These are simd.KeyBlock and simd.MostSorted.
const networkBlock, mostSorted = 128, 8

// interpreter runs the code of a simd.Network for one block of each row.
type interpreter struct {
	*Machine
	key         Type
	vectors     int
	code, slots Int
}

func network(m *Machine, t Type) {
	n := interpreter{m, t, networkBlock / m.Bytes, m.Arg("code"), m.Arg("slots")}
	dst := m.Arg("dst")
	m.Repeat(m.Arg("rows"), func() {
		n.fetches()
		n.sorts()
		m.Store(Indexed(m.Row(dst, Imm(0)), m.Arg("x"), 1), n.lowerByPicks(n.leastBound())...)
		m.Advance(dst, Imm(SliceBytes))
	})
}

func (n interpreter) word(i int) Int { return n.LoadInt(U32, At(n.code, 4*i)) }

func (n interpreter) slot(offset Int) Mem {
	if n.Target == NEON { // it has no indexed pairs
		return At(n.Plus(n.slots, offset), 0)
	}
	return Indexed(n.slots, offset, 1)
}

// each emits body for the items of a list, of so many words, of which the last are the slots
// that it writes. Those are read an item ahead: a CPU that is set not to speculate has each
// load wait for the addresses of all stores before it.
func (n interpreter) each(words, written int, body func(targets []Mem)) {
	count := n.word(0)
	n.Advance(n.code, Imm(4))
	offsets := Each(written, func(i int) Int { return n.word(words - written + i) })
	n.RepeatAny(count, func() {
		next := Each(written, func(i int) Int { return n.word(2*words - written + i) })
		body(Each(written, func(i int) Mem { return n.slot(offsets[i]) }))
		for i := range offsets {
			n.SetInt(offsets[i], next[i])
		}
		n.Advance(n.code, Imm(4*words))
	})
}

func (n interpreter) fetches() {
	src, pixel, x := n.Arg("src"), n.Arg("pixel"), n.Arg("x")
	n.each(3, 1, func(targets []Mem) {
		from := n.Plus(n.Row(src, n.word(0)), n.Times(n.word(1), pixel))
		n.Store(targets[0], n.Loads(n.key, Indexed(from, x, 1), n.vectors)...)
	})
}

// sorts runs lists of each kind, up to a kind of 0.
func (n interpreter) sorts() {
	kinds := []int{2, 16, 15, 14, 13, 12, 8, 7, 6, 5, 4, 3}
	if n.key == I64 {
		kinds = kinds[:1]
	}
	next := n.Label("sorts")
	n.Place(next)
	kind := n.word(0)
	n.Advance(n.code, Imm(4))
	n.If(kind, NotEqual, Imm(0), func() {
		n.Switch(kind, kinds, func(kind int) {
			switch network := batcher[Vec](n.Exchange); {
			case kind == 2:
				n.exchanges()
			case kind > mostSorted:
				n.sortsBy(kind-mostSorted, network.sortBitonic)
			default:
				n.sortsBy(kind, network.sort)
			}
		}, nil)
		n.Jump(next)
	})
}

// sortsBy goes through a list of sorts of so many slots, a vector at a time.
func (n interpreter) sortsBy(count int, sort func([]Vec) []Vec) {
	items := n.word(0)
	n.Advance(n.code, Imm(4))
	end := n.Plus(n.slots, Imm(networkBlock))
	n.Repeat(items, func() {
		sources, part := Each(count, n.word), n.Int(n.slots)
		n.DoWhile(part, Less, end, func() {
			for i, v := range sort(Each(count, func(i int) Vec { return n.Load(n.key, Indexed(part, sources[i], 1)) })) {
				n.Store(Indexed(part, n.word(count+i), 1), v)
			}
			n.Advance(part, Imm(n.Bytes))
		})
		n.Advance(n.code, Imm(8*count))
	})
}

func (n interpreter) exchanges() {
	n.each(4, 2, func(targets []Mem) {
		a, b := n.slot(n.word(0)), n.slot(n.word(1))
		held := min(n.vectors, n.Target.Registers/4)
		for offset := 0; offset < networkBlock; offset += held * n.Bytes {
			first, second := n.Loads(n.key, a.Offset(offset), held), n.Loads(n.key, b.Offset(offset), held)
			n.Store(targets[0].Offset(offset), Each(held, func(i int) Vec { return n.Min(first[i], second[i]) })...)
			n.Store(targets[1].Offset(offset), Each(held, func(i int) Vec { return n.Max(first[i], second[i]) })...)
		}
	})
}

func (n interpreter) largestKey() Vec {
	if n.key == I64 {
		return n.AllButSign(I64)
	}
	return n.Const(U8, 255).As(n.key)
}

func (n interpreter) leastBound() []Vec {
	least := Each(n.vectors, func(int) Vec { return n.largestKey() })
	n.each(2, 0, func([]Mem) {
		a, b := n.slot(n.word(0)), n.slot(n.word(1))
		for i := 0; i < n.vectors; i += 2 {
			first, second := n.Loads(n.key, a.Offset(i*n.Bytes), 2), n.Sources(n.key, b.Offset(i*n.Bytes), 2)
			for j := range first {
				n.Set(least[i+j], n.Min(least[i+j], n.Max(first[j], second[j])))
			}
		}
	})
	return least
}

// lowerByPicks passes over the list, which is empty, where keys are too short for floats.
func (n interpreter) lowerByPicks(least []Vec) []Vec {
	if n.key.Size() < 4 {
		n.Advance(n.code, Imm(4))
		return least
	}
	isNaN := n.nanTest()
	n.each(2, 0, func([]Mem) {
		values, probes := n.slot(n.word(0)), n.slot(n.word(1))
		for i := range least {
			lower := n.Min(n.Load(n.key, values.Offset(i*n.Bytes)), least[i])
			n.Set(least[i], n.Select(isNaN(n.Load(n.key, probes.Offset(i*n.Bytes))), lower, least[i]))
		}
	})
	return least
}

// nanTest returns a function that finds the keys above that of +Inf, as simd.InfinityKey32 and 64 give it.
func (n interpreter) nanTest() func(keys Vec) Mask {
	if n.key == I64 {
		infinity := n.Add(n.Const(F64, math.Inf(1)).As(I64), n.Const(I64, keys64.bias))
		return func(keys Vec) Mask { return n.Greater(keys, infinity) }
	}
	lowestNaN := n.Const(U32, 0x7f800001+keys32.bias)
	return func(keys Vec) Mask { return n.Equal(n.Max(keys, lowestNaN), keys) }
}
