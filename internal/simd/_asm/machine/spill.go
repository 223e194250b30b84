package machine

import "slices"

// victims picks registers to spill until no more than room are live anywhere: at each
// crowded place, the one that is needed last.
func (m *Machine) victims(c class, room int) (victims []*register) {
	uses := make([][]int, len(m.registers))
	for at, i := range m.instructions {
		for _, r := range slices.Concat(i.reads, i.writes) {
			uses[r.id] = append(uses[r.id], at)
		}
	}
	spilled := m.newSet()
	for at, live := range m.liveAfter() {
		here, needed := m.instructions[at], 0
		for _, r := range slices.Concat(here.reads, here.writes) {
			live.add(r.id)
		}
		var idle []*register
		for id := range live.all() {
			switch r := m.registers[id]; {
			case r.class != c:
			case r.pinned || slices.Contains(uses[id], at):
				needed++
			case !spilled.has(id):
				idle = append(idle, r)
			}
		}
		nextUse := func(r *register) int {
			next, _ := slices.BinarySearch(uses[r.id], at)
			if next == len(uses[r.id]) {
				return len(m.instructions) + uses[r.id][0] // round a loop
			}
			return uses[r.id][next]
		}
		slices.SortStableFunc(idle, func(a, b *register) int { return nextUse(a) - nextUse(b) })
		for _, r := range idle[min(max(room-needed, 0), len(idle)):] {
			spilled.add(r.id)
			victims = append(victims, r)
		}
	}
	return victims
}

// spill keeps some registers on the stack. Each instruction that names one gets a stand-in,
// which is loaded before it and stored after it.
func (m *Machine) spill(c class, room int) {
	victims, program := m.victims(c, room), m.instructions
	m.instructions = nil
	var area Mem
	size := 8
	if c == vectorClass {
		size = m.Target.Bytes
		base := m.Local(size * len(victims))
		base.r.pinned = true
		area = At(base, 0)
	} else {
		area = Mem{offset: m.reserve(size * len(victims))}
	}
	for _, i := range program {
		var stores []func()
		for slot, victim := range victims {
			read, written := slices.Contains(i.reads, victim), slices.Contains(i.writes, victim)
			if !read && !written {
				continue
			}
			home := area.Offset(slot * size)
			standIn := m.newRegister(c, victim.bytes)
			if read {
				standIn = m.reload(victim, home)
			}
			standIn.pinned, standIn.below = true, victim.below
			i.replace(victim, standIn)
			if written {
				stores = append(stores, func() { m.save(standIn, home) })
			}
		}
		m.add(i)
		for _, store := range stores {
			store()
		}
	}
}

func (m *Machine) reload(r *register, from Mem) (loaded *register) {
	if r.class == scalarClass {
		return m.LoadInt(I64, from).r
	}
	m.WithBytes(r.bytes, func() { loaded = m.Load(F32, from).r })
	return loaded
}

func (m *Machine) save(r *register, to Mem) {
	if r.class == scalarClass {
		m.StoreInt(I64, to, Int{r})
		return
	}
	m.Store(to, r.vec(F32))
}

func (i *instruction) replace(old, standIn *register) {
	for _, list := range [][]*register{i.reads, i.writes} {
		for at, r := range list {
			if r == old {
				list[at] = standIn
			}
		}
	}
	printOld := i.print
	i.print = func() {
		old.number = standIn.number
		printOld()
	}
}
