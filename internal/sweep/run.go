package sweep

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// run computes one result into one destination.
type run struct {
	graph
	call    *call
	dst     *raster.View
	box     Box // of dst
	workers int

	block      Point // the size of one
	blockBytes float64
	slotBytes  []float64
	extents    []Point
	patched    bool    // some step is that of a patch
	tiling     *tiling // of the only step, where slabs must not change it
	inPlace    bool    // dst has the source's samples already

	cancelled <-chan struct{}
	stopped   atomic.Bool
	progress  progress
}

// stop reports whether the run should end early.
func (r *run) stop() bool {
	if r.cancelled != nil {
		select {
		case <-r.cancelled:
			r.stopped.Store(true)
		default:
		}
	}
	return r.stopped.Load()
}

// target is memory for a box of the result: the destination, or a stand-in for a part of it.
type target struct {
	view raster.View
	box  Box
	// written lists the parts of a stand-in that have results, if a patch may leave some out.
	written []Box
	lock    sync.Mutex
}

// privateBytes is the most scratch between steps that each worker has to itself.
const privateBytes = 4 << 20

// fill computes all of a target. Workers take a block each if there are many small ones, or
// else share the tiles of one block after another.
func (r *run) fill(out *target) {
	blocks := cut(&out.box, r.block)
	count := blocks.count()
	workers := workersFor(out.box.Size(), r.result.Channels, r.workers)
	var next atomic.Int64
	work := func(helpers int) {
		t := acquireTile()
		defer t.release()
		for !r.stop() {
			index := int(next.Add(1)) - 1
			if index >= count {
				return
			}
			t.frame.compute(r, t, out, blocks.at(index), 1+helpers)
		}
	}
	if workers > 1 && count >= 2*workers && r.blockBytes <= privateBytes {
		r.share(workers, func(bool) { work(0) })
		return
	}
	work(workers - 1)
}

// held is a node's samples in memory. Under Wrap the box may stick out of the bounds, and
// holds there what lies at the far end.
type held struct {
	view *raster.View
	box  Box
}

// frame is what a worker knows of the block at work.
type frame struct {
	needs []Box // of each node
	// active is the part of its need in which a patch node is the patch.
	active  []Box
	held    []held
	views   []raster.View
	scratch [][]byte // for each slot
	job     job
}

// compute runs all steps for one block.
func (f *frame) compute(r *run, t *Tile, out *target, block Box, workers int) {
	f.findNeeds(r, &block)
	size, whole := block.Size(), r.box.Size()
	share := size.Product() / whole.Product() / float64(len(r.steps))
	for _, s := range r.steps {
		to := held{&out.view, out.box}
		if s != r.last() {
			to = f.makeRoom(r, s)
		}
		box := &f.needs[s.out.id]
		if s.background != nil {
			active := &f.active[s.out.id]
			f.fillAround(r, t, s, out, to, workers)
			box = active
		}
		f.runStep(r, t, s, to, box, share, workers)
	}
	if r.result.keeps && r.dst.Format() == simd.Float64 && r.dst.SameType(&r.call.src) {
		made := &block
		if r.last().background != nil && r.copiesBackground() {
			made = &f.active[r.result.node.id]
		}
		results, originals := r.part(&out.view, made), r.part(&r.call.src, made)
		results.RestoreUnchanged(&originals)
	}
}

// part is a box of a view that has the caller's coordinates.
func (r *run) part(view *raster.View, box *Box) raster.View {
	low := box.Min()
	return view.Sub(low.Plus(r.call.src.Min()), box.Size())
}

// findNeeds grows the block backwards through the stages.
func (f *frame) findNeeds(r *run, block *Box) {
	count := len(r.nodes)
	f.needs, f.active, f.held = cleared(f.needs, count), cleared(f.active, count), cleared(f.held, count)
	f.views = cleared(f.views, len(r.steps))[:0]
	f.needs[r.result.node.id] = *block
	for _, n := range slices.Backward(r.nodes) {
		if n == nil {
			continue
		}
		need := &f.needs[n.id]
		if n.view != nil {
			f.held[n.id] = held{n.view, BoxOf(Point{}, n.size)}
		}
		if n.view != nil || need.Empty() {
			continue
		}
		if s := r.maker[n.id]; s != nil {
			spanMerged(s, need)
		}
		switch {
		case n.pass != nil:
			reads := n.pass.reads(need)
			f.needs[n.inputs[0].id].Include(&reads)
		case n.where != nil:
			f.active[n.id] = activePart(r.maker[n.id], need)
			f.needs[n.inputs[0].id].Include(&f.active[n.id])
			f.needs[n.inputs[1].id].Include(need)
		default:
			for _, input := range n.inputs {
				f.needs[input.id].Include(need)
			}
		}
	}
}

func cleared[T Box | held | raster.View](items []T, count int) []T {
	items = slices.Grow(items[:0], count)[:count]
	clear(items)
	return items
}

// spanMerged makes a box whole on the axes that the step takes for channels.
func spanMerged(s *step, box *Box) {
	for axis := X; s.pass.layout.Merges(axis) || s.background != nil && s.background.pass.layout.Merges(axis); axis-- {
		box[axis] = Span{0, s.out.size[axis]}
	}
}

func activePart(s *step, need *Box) Box {
	for axis, span := range need {
		if !(Span{0, s.out.size[axis]}).holds(span) {
			return *need
		}
	}
	active := s.out.where(*need)
	if active.Empty() {
		return Box{}
	}
	spanMerged(s, &active)
	return active
}

// makeRoom lays out the step's slot for what the block needs of it.
func (f *frame) makeRoom(r *run, s *step) held {
	for len(f.scratch) <= s.slot {
		f.scratch = append(f.scratch, nil)
	}
	need := &f.needs[s.out.id]
	view := raster.Scratch(s.out.format(), raster.Meaning{Channels: s.out.channels}, r.result.Dims, Point{}, need.Size(), func(bytes int) []byte {
		if len(f.scratch[s.slot]) < bytes {
			// Room for the largest block and its padding, so that one allocation serves all.
			f.scratch[s.slot] = make([]byte, max(bytes, int(min(r.slotBytes[s.slot]*1.1, 2*float64(bytes)+privateBytes))))
		}
		return f.scratch[s.slot][:bytes]
	})
	f.views = append(f.views, view)
	f.held[s.out.id] = held{&f.views[len(f.views)-1], *need}
	return f.held[s.out.id]
}

// copiesBackground reports whether the result is a patch on samples that need no conversion.
func (r *run) copiesBackground() bool {
	background := r.last().background.input
	return background.view == &r.call.src && !background.reading.Premultiply && background.reading.Missing == nil &&
		r.dst.SameType(background.view)
}

// fillAround makes the part of a patch node that is not the patch.
func (f *frame) fillAround(r *run, t *Tile, s *step, out *target, to held, workers int) {
	need, active := &f.needs[s.out.id], &f.active[s.out.id]
	copies := s == r.last() && r.copiesBackground()
	if copies && r.inPlace {
		out.lock.Lock()
		defer out.lock.Unlock()
		out.written = append(out.written, *active)
		return
	}
	for box := range need.around(active) {
		if copies {
			originals := r.part(&r.call.src, &box)
			out.view.CopyFrom(&originals)
		} else {
			f.runStep(r, t, s.background, to, &box, 0, workers)
		}
	}
}

func (f *frame) bytes() (total int) {
	for _, slot := range f.scratch {
		total += len(slot)
	}
	return total
}

// forget drops all that refers to a caller's memory.
func (f *frame) forget() {
	clear(f.held)
	f.job = job{}
}
