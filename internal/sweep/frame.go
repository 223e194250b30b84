package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// frame is what a worker knows of the block at work.
type frame struct {
	needs []geom.Box // of each node
	// active is the part of its need in which a patch node is the patch.
	active  []geom.Box
	stored  []stored
	views   []raster.View
	scratch [][]byte // for each slot
	job     job
}

// compute runs all steps for one block, each pixel of which is a share of the progress.
func (f *frame) compute(r *run, t *Tile, out *target, block geom.Box, share float64, workers int) {
	f.findNeeds(r, &block)
	size := block.Size()
	share *= size.Product() / float64(len(r.steps))
	for _, s := range r.steps {
		to := stored{&out.view, out.box}
		if s != r.last() {
			to = f.makeRoom(r, s)
		}
		box := &f.needs[s.out.id]
		if s.background != nil {
			for rest := range box.Around(&f.active[s.out.id]) {
				f.runStep(r, t, s.background, to, &rest, 0, workers)
			}
			box = &f.active[s.out.id]
		}
		f.runStep(r, t, s, to, box, share, workers)
	}
}

// findNeeds grows the block backwards through the stages.
func (f *frame) findNeeds(r *run, block *geom.Box) {
	count := len(r.nodes)
	f.needs, f.active, f.stored = cleared(f.needs, count), cleared(f.active, count), cleared(f.stored, count)
	f.views = cleared(f.views, len(r.steps))[:0]
	f.needs[r.result.node.id] = *block
	for _, n := range slices.Backward(r.nodes) {
		if n == nil {
			continue
		}
		need := &f.needs[n.id]
		if n.view != nil {
			f.stored[n.id] = stored{n.view, geom.BoxOf(geom.Point{}, n.size)}
		}
		if n.view != nil || need.Empty() {
			continue
		}
		if s := r.maker[n.id]; s != nil {
			spanMerged(s, need)
		}
		switch {
		case n.pass != nil:
			for i, input := range n.inputs {
				reads := n.pass.reads(&n.pass.inputs[i], need)
				f.needs[input.id].Include(&reads)
			}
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

func cleared[T geom.Box | stored | raster.View](items []T, count int) []T {
	items = slices.Grow(items[:0], count)[:count]
	clear(items)
	return items
}

// spanMerged makes a box whole on the axes that the step takes for channels.
func spanMerged(s *step, box *geom.Box) {
	for axis := geom.X; s.pass.layout.Merges(axis) || s.background != nil && s.background.pass.layout.Merges(axis); axis-- {
		box[axis] = geom.Span{Hi: s.out.size[axis]}
	}
}

// makeRoom lays out the step's slot for what the block needs of it.
func (f *frame) makeRoom(r *run, s *step) stored {
	for len(f.scratch) <= s.slot {
		f.scratch = append(f.scratch, nil)
	}
	need := &f.needs[s.out.id]
	view := raster.Scratch(s.out.format, raster.Meaning{Channels: s.out.channels}, r.result.Dims, geom.Point{}, need.Size(), func(bytes int) []byte {
		if len(f.scratch[s.slot]) < bytes {
			// Room for the largest block and its padding, so that one allocation serves all.
			f.scratch[s.slot] = make([]byte, max(bytes, int(min(r.slotBytes[s.slot]*1.05, 2*float64(bytes)+privateBytes))))
		}
		return f.scratch[s.slot][:bytes]
	})
	f.views = append(f.views, view)
	f.stored[s.out.id] = stored{&f.views[len(f.views)-1], *need}
	return f.stored[s.out.id]
}

func (f *frame) bytes() (total int) {
	for _, slot := range f.scratch {
		total += len(slot)
	}
	return total
}

// forget drops all that refers to a caller's memory.
func (f *frame) forget() {
	clear(f.stored)
	f.job = job{}
}
