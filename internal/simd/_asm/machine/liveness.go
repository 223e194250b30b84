package machine

import (
	"iter"
	"math/bits"
	"slices"
)

// set holds registers by their ids.
type set []uint64

func (m *Machine) newSet() set { return make(set, len(m.registers)/64+1) }

func (s set) has(id int) bool { return s[id/64]>>(id%64)&1 != 0 }
func (s set) add(id int)      { s[id/64] |= 1 << (id % 64) }
func (s set) remove(id int)   { s[id/64] &^= 1 << (id % 64) }

func (s set) addAll(other set) {
	for i, word := range other {
		s[i] |= word
	}
}

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// liveAfter lists, for each instruction, the registers whose values are still needed.
func (m *Machine) liveAfter() []set {
	after := Each(len(m.instructions), func(int) set { return m.newSet() })
	atLabel, live := map[Label]set{}, m.newSet()
	for changed := true; changed; {
		changed = false
		for at, i := range slices.Backward(m.instructions) {
			if i.ends {
				clear(live)
			}
			live.addAll(atLabel[i.jump])
			copy(after[at], live)
			for _, r := range i.writes {
				live.remove(r.id)
			}
			for _, r := range i.reads {
				live.add(r.id)
			}
			if i.label != "" && !slices.Equal(atLabel[i.label], live) {
				atLabel[i.label], changed = slices.Clone(live), true
			}
		}
	}
	for range live.all() {
		panic("a value is read on a path that never writes it")
	}
	return after
}

// dropUnusedVectors removes the instructions that only make vectors which nothing reads.
func (m *Machine) dropUnusedVectors() {
	for count := 0; count != len(m.instructions); {
		count = len(m.instructions)
		var kept []*instruction
		for at, live := range m.liveAfter() {
			i := m.instructions[at]
			matters := func(r *register) bool { return r.class == scalarClass || live.has(r.id) }
			if len(i.writes) == 0 || slices.ContainsFunc(i.writes, matters) {
				kept = append(kept, i)
			}
		}
		m.instructions = kept
	}
}
