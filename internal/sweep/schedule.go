package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
)

// step is a pass, and the pixel stages that run on its rows as they are stored.
type step struct {
	pass *placedPass
	maps []*node // all of one format
	// out is the node that the step makes, and that scratch or the destination then holds.
	out *node
	// background makes the rest of out, where the step is that of a patch.
	background *step
	// slot is the scratch that holds out. Steps whose results are not needed together share one.
	slot int
	// reads are the views and the results of other steps that this one loads.
	reads []*node
}

func (s *step) input() *node { return s.pass.inputs[0].node }

// graph is the stages that a result depends on, in steps.
type graph struct {
	result  Signal
	nodes   []*node // by id; nil where the result does not depend on one
	readers []int
	maker   []*step // of each node that has a step
	steps   []*step // each after those that it reads
	slots   int
	merged  int // the number of last axes that some step needs whole
}

func (r *run) schedule(result Signal) {
	r.hasAreas = r.hasAreas || result.node.quick != nil
	result = r.storable(result)
	count := r.call.nodes
	r.graph = graph{result: result, nodes: make([]*node, count), readers: make([]int, count), maker: make([]*step, count)}
	r.countReaders(result.node)
	r.add(result.node)
	r.assignSlots()
}

// storable is the result, with a last pass of its own if the last one so far would make more
// of each row than the destination has.
func (r *run) storable(result Signal) Signal {
	last := result.node
	for last.pass == nil && len(last.inputs) > 0 {
		last = last.inputs[0]
	}
	if last.pass == nil || geom.SpansMerged(last.pass.layout, r.box.Size(), result.Size) {
		return result
	}
	return result.copied()
}

func (g *graph) countReaders(n *node) {
	g.readers[n.id]++
	if g.nodes[n.id] != nil {
		return
	}
	g.nodes[n.id] = n
	for _, input := range n.inputs {
		g.countReaders(input)
	}
}

// fused finds the pass from whose rows n can be made as they are stored, and the pixel stages
// in between. Nothing else may read what they overwrite.
func (g *graph) fused(n *node) (pass *node, maps []*node) {
	for format := n.format; n.pixels != nil && n.format == format && n.channels == n.inputs[0].channels && g.readers[n.inputs[0].id] == 1; {
		maps = append(maps, n)
		n = n.inputs[0]
	}
	if n.pass == nil {
		return nil, nil
	}
	slices.Reverse(maps)
	return n, maps
}

// add appends the step that makes n, after those that it needs.
func (r *run) add(n *node) {
	var s *step
	if n.where != nil {
		s = r.newStep(n.inputs[0], r.readers[n.inputs[0].id] == 1)
		s.background = r.newStep(n.inputs[1], false)
		s.background.out = n
		s.background.pass.source.Precision = n.format // so that it converts as the patch does
		s.reads = append(s.reads, s.background.reads...)
	} else {
		s = r.newStep(n, true)
	}
	s.out = n
	r.maker[n.id] = s
	r.steps = append(r.steps, s)
	r.merged = max(r.merged, mergedAxes(s.pass.layout))
}

func mergedAxes(layout geom.Layout) int {
	if layout.Merged {
		return geom.X - layout.Across
	}
	return 0
}

// newStep computes n: by its own pass if it may and has one, or else by copying it.
func (r *run) newStep(n *node, mayFuse bool) *step {
	s := &step{}
	pass, maps := r.fused(n)
	if mayFuse && pass != nil {
		s.pass, s.maps = pass.pass, maps
	} else {
		s.pass = r.copyingOf(n)
	}
	for _, input := range s.pass.inputs {
		r.require(s, input.node)
	}
	for _, m := range s.maps {
		for _, other := range m.inputs[1:] {
			r.require(s, other)
		}
	}
	return s
}

func (r *run) copyingOf(n *node) *placedPass {
	src := r.result.Source
	src.Size, src.Channels, src.Step = n.size, n.channels, geom.Ones
	layout := src.LayoutFor(geom.Point{})
	// Whether a quick plan can run must not depend on the destination's size.
	if !layout.Merged || !geom.SpansMerged(layout, r.box.Size(), src.Size) || r.hasAreas {
		layout = geom.Natural
	}
	r.merged = max(r.merged, mergedAxes(layout))
	return place(src, n, layout, copying(n.format, src.mergedChannels(layout)))
}

// require sees to it that s can load n.
func (r *run) require(s *step, n *node) {
	if n.view == nil && r.maker[n.id] == nil {
		pass, _ := r.fused(n)
		if pass == nil && n.where == nil {
			for _, input := range n.inputs {
				r.require(s, input)
			}
			return
		}
		r.add(n)
	}
	s.reads = append(s.reads, n)
}

// assignSlots gives each step but the last a slot that nothing still to run will read.
func (g *graph) assignSlots() {
	var holders []*step
	for i, s := range g.steps[:len(g.steps)-1] {
		s.slot = slices.IndexFunc(holders, func(holder *step) bool {
			return !slices.ContainsFunc(g.steps[i:], func(later *step) bool { return slices.Contains(later.reads, holder.out) })
		})
		if s.slot < 0 {
			s.slot = len(holders)
			holders = append(holders, nil)
		}
		holders[s.slot] = s
	}
	g.slots = len(holders)
}

func (g *graph) last() *step { return g.steps[len(g.steps)-1] }

// reach is at least how far from an output the samples lie that it depends on.
func (g *graph) reach() (reach geom.Point) {
	for _, s := range g.steps {
		for axis := range reach {
			reach[axis] += min(s.pass.reach[axis]+max(s.pass.anchored[axis]-1, 0), s.out.size[axis]-reach[axis])
		}
	}
	return reach
}
