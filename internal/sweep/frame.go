package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
)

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

// compute runs all steps for one block, each pixel of which is a share of the progress.
func (f *frame) compute(r *run, t *Tile, out *target, block Box, share float64, workers int) {
	f.findNeeds(r, &block)
	size := block.Size()
	share *= size.Product() / float64(len(r.steps))
	for _, s := range r.steps {
		to := held{&out.view, out.box}
		if s != r.last() {
			to = f.makeRoom(r, s)
		}
		box := &f.needs[s.out.id]
		if s.background != nil {
			for rest := range box.around(&f.active[s.out.id]) {
				f.runStep(r, t, s.background, to, &rest, 0, workers)
			}
			box = &f.active[s.out.id]
		}
		f.runStep(r, t, s, to, box, share, workers)
	}
	r.restoreDigits(out, &block)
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
			f.active[n.id] = *need
			if n != r.result.node || !r.patchesSource() { // or else the block is a box around the patch
				f.active[n.id] = activePart(r.maker[n.id], need)
			}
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

// makeRoom lays out the step's slot for what the block needs of it.
func (f *frame) makeRoom(r *run, s *step) held {
	for len(f.scratch) <= s.slot {
		f.scratch = append(f.scratch, nil)
	}
	need := &f.needs[s.out.id]
	view := raster.Scratch(s.out.format(), raster.Meaning{Channels: s.out.channels}, r.result.Dims, Point{}, need.Size(), func(bytes int) []byte {
		if len(f.scratch[s.slot]) < bytes {
			// Room for the largest block and its padding, so that one allocation serves all.
			f.scratch[s.slot] = make([]byte, max(bytes, int(min(r.slotBytes[s.slot]*1.05, 2*float64(bytes)+privateBytes))))
		}
		return f.scratch[s.slot][:bytes]
	})
	f.views = append(f.views, view)
	f.held[s.out.id] = held{&f.views[len(f.views)-1], *need}
	return f.held[s.out.id]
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
