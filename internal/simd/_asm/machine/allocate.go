package machine

import "slices"

// allocate gives each register a number. Vectors go first, since spilling them takes an Int.
func (m *Machine) allocate(spills bool) {
	m.dropUnusedVectors()
	for _, c := range []class{vectorClass, maskClass, scalarClass} {
		numbers := m.backend.available(c)
		for room := len(numbers); !m.colour(c, numbers, true) && !m.colour(c, numbers, false); room-- {
			kind := [...]string{"vectors", "masks", "Ints"}[c]
			check(spills && c != maskClass && room > 4, "more than %d %s are live at once: hold fewer, or set Spills", len(numbers), kind)
			m.spill(c, room)
		}
	}
}

// conflicts lists, for each register of a class, those that are live when it is.
func (m *Machine) conflicts(c class) []set {
	conflicts := Each(len(m.registers), func(int) set { return m.newSet() })
	for at, live := range m.liveAfter() {
		i := m.instructions[at]
		for _, written := range i.writes {
			live.add(written.id)
		}
		if i.copies && i.reads[0].bytes == i.writes[0].bytes {
			live.remove(i.reads[0].id) // both hold the same value
		}
		for _, written := range i.writes {
			for id := range live.all() {
				if id != written.id && written.class == c && m.registers[id].class == c {
					conflicts[written.id].add(id)
					conflicts[id].add(written.id)
				}
			}
		}
	}
	return conflicts
}

// colour numbers the registers in the order of their first writes, and reports whether the
// numbers sufficed. With merge, the two sides of a copy become one wherever they can.
func (m *Machine) colour(c class, numbers []int, merge bool) bool {
	conflicts := m.conflicts(c)
	groups := Each(len(m.registers), func(id int) []*register { return []*register{m.registers[id]} })
	var order []*register
	for _, i := range m.instructions {
		for _, r := range i.writes {
			if r.class == c {
				r.number = -1
				order = append(order, r)
			}
		}
		if !merge || !i.copies || i.writes[0].class != c {
			continue
		}
		to, from := groups[i.writes[0].id], groups[i.reads[0].id]
		leader := conflicts[to[0].id]
		if to[0] == from[0] || slices.ContainsFunc(from, func(r *register) bool { return leader.has(r.id) }) {
			continue
		}
		leader.addAll(conflicts[from[0].id])
		merged := slices.Concat(to, from)
		for _, r := range merged {
			groups[r.id] = merged
		}
	}
	// Those with few numbers to choose from go first.
	slices.SortStableFunc(order, func(a, b *register) int { return b.below - a.below })
	for _, r := range order {
		if r.number >= 0 {
			continue
		}
		group, taken := groups[r.id], map[int]bool{}
		for id := range conflicts[group[0].id].all() {
			taken[m.registers[id].number] = true
		}
		free := slices.IndexFunc(numbers, func(n int) bool { return !taken[n] && (r.below == 0 || n < r.below) })
		if free < 0 {
			return false
		}
		for _, member := range group {
			member.number = numbers[free]
		}
	}
	return true
}
