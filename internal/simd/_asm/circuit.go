package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// wire is a value in a circuit.
type wire struct {
	// load reads it from memory. It is nil until the value is there.
	load func() Source
	// store, if not nil, makes it a result of the circuit.
	store   func(Vec)
	readers []*gate // still to come, in their order
	value   Vec
}

// gate puts the smaller of two wires on a third, and the larger on a fourth.
type gate struct {
	in, out [2]*wire
	step    int // in the schedule, from 1
}

// circuit is a network of exchanges with more values than there are registers. Stores limit its
// speed, so it is scheduled and spilled here: the machine would store a spilled value at each write
// and load it at each read.
type circuit struct {
	*Machine
	key   Type
	gates []*gate
	held  []*wire // in registers
}

func (c *circuit) exchange(a, b *wire) (low, high *wire) {
	g := &gate{in: [2]*wire{a, b}, out: [2]*wire{{}, {}}}
	c.gates = append(c.gates, g)
	return g.out[0], g.out[1]
}

// loads is count inputs that follow each other in memory.
func (c *circuit) loads(from Mem, count int) []*wire {
	return Each(count, func(i int) *wire { return &wire{load: func() Source { return from.Offset(i * c.Bytes) }} })
}

// stores makes results of the wires.
func (c *circuit) stores(to Mem, wires []*wire) {
	for i, w := range wires {
		home := to.Offset(i * c.Bytes)
		w.store = func(v Vec) {
			c.Store(home, v)
			w.load = func() Source { return home }
		}
	}
}

func (w *wire) needed() bool { return w.store != nil || len(w.readers) > 0 }

// room is the number of wires that may be in registers between gates.
func (c *circuit) room() int {
	if c.key == I64 { // a mask and a copy besides
		return c.Target.Registers - 4
	}
	return c.Target.Registers - 1
}

// prune drops the gates that no result needs, and lists the readers of each wire.
func (c *circuit) prune() {
	var kept []*gate
	for _, g := range slices.Backward(c.gates) {
		if !g.out[0].needed() && !g.out[1].needed() {
			continue
		}
		kept = append(kept, g)
		for _, w := range g.in {
			w.readers = append(w.readers, g)
		}
	}
	slices.Reverse(kept)
	c.gates = kept
}

// schedule keeps the gates' order, but brings forward any whose inputs are likely to be in registers.
func (c *circuit) schedule() {
	var order []*gate
	var recent []*wire
	unscheduled := func(g *gate) bool { return g.step == 0 }
	ready := func(g *gate) bool {
		return unscheduled(g) && slices.Contains(recent, g.in[0]) && slices.Contains(recent, g.in[1])
	}
	for len(order) < len(c.gates) {
		next := slices.IndexFunc(c.gates, ready)
		if next < 0 {
			next = slices.IndexFunc(c.gates, unscheduled)
		}
		g := c.gates[next]
		order = append(order, g)
		g.step = len(order)
		recent = slices.DeleteFunc(append(recent, g.out[:]...), func(w *wire) bool { return !slices.ContainsFunc(w.readers, unscheduled) })
		recent = recent[max(len(recent)-c.room(), 0):]
	}
	for _, g := range order {
		for _, w := range g.in {
			slices.SortFunc(w.readers, func(a, b *gate) int { return a.step - b.step })
		}
	}
	c.gates = order
}

// emit writes the code. When registers run out, the wire that is needed last gives up its own.
func (c *circuit) emit() {
	c.prune()
	c.schedule()
	spills := newSpillArea(c.Machine, len(c.gates)/6+16)
	evictTo := func(count int) {
		slices.SortStableFunc(c.held, func(a, b *wire) int { return a.readers[0].step - b.readers[0].step })
		for _, w := range c.held[min(count, len(c.held)):] {
			spills.save(w)
		}
		c.held = c.held[:min(count, len(c.held))]
	}
	for _, g := range c.gates {
		absent := slices.DeleteFunc(slices.Clone(g.in[:]), c.holds)
		evictTo(c.room() - len(absent) - g.survivors())
		c.compare(g)
		for _, w := range g.in {
			w.readers = w.readers[1:]
			spills.release(w)
		}
		for _, w := range g.out {
			if w.store != nil {
				w.store(w.value)
			}
		}
		c.held = slices.DeleteFunc(append(c.held, g.out[:]...), func(w *wire) bool { return len(w.readers) == 0 })
	}
}

// survivors is the number of inputs that a later gate reads too.
func (g *gate) survivors() int {
	return min(len(g.in[0].readers)-1, 1) + min(len(g.in[1].readers)-1, 1)
}

func (c *circuit) holds(w *wire) bool { return slices.Contains(c.held, w) }

func (c *circuit) hold(w *wire) Vec {
	if !c.holds(w) {
		w.value = c.Held(c.key, w.load())
		c.held = append(c.held, w)
	}
	return w.value
}

// compare emits a gate. The machine drops an output that is not needed.
func (c *circuit) compare(g *gate) {
	a, b := g.in[0], g.in[1]
	if c.holds(b) {
		a, b = b, a
	}
	first := c.hold(a)
	if c.holds(b) || c.Target == NEON || c.key == I64 {
		g.out[0].value, g.out[1].value = c.Exchange(first, c.hold(b))
		return
	}
	second := b.load()
	g.out[0].value, g.out[1].value = c.Min(first, second), c.Max(first, second)
}

// spillArea is stack for wires that have no register. The latest place to be freed is taken first.
type spillArea struct {
	m     *Machine
	free  []Mem
	homes map[*wire]Mem
}

func newSpillArea(m *Machine, vectors int) *spillArea {
	base := m.Local(vectors * m.Bytes)
	return &spillArea{m, Each(vectors, func(i int) Mem { return At(base, (vectors-1-i)*m.Bytes) }), map[*wire]Mem{}}
}

func (s *spillArea) save(w *wire) {
	if w.load != nil {
		return
	}
	home := s.free[len(s.free)-1]
	s.free, s.homes[w] = s.free[:len(s.free)-1], home
	s.m.Store(home, w.value)
	w.load = func() Source { return home }
}

func (s *spillArea) release(w *wire) {
	if home, spilled := s.homes[w]; spilled && len(w.readers) == 0 {
		s.free = append(s.free, home)
	}
}
