package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// finish computes the result into the destination. Where that may share memory with what is
// read, results wait in a stand-in until nothing will read what they replace.
func (r *run) finish() {
	overlap := r.overlap()
	readsViews := slices.ContainsFunc(r.last().reads, func(n *node) bool { return n.view != nil })
	allReadFirst := !readsViews && r.block == r.box.Size() && r.dst.InMemory() && !r.result.keeps && r.quick == nil
	switch {
	case overlap == raster.Apart || allReadFirst:
		whole := &r.tile.root.whole
		whole.view, whole.box = *r.dst, r.box
		r.fill(whole)
	case overlap == raster.Aligned:
		r.inPlace = raster.OverlapOf(r.dst, &r.call.src) == raster.Aligned
		r.fillBySlabs(r.chooseSlabs())
	default:
		r.fillBySlabs(geom.X, r.box[geom.X].Len())
	}
}

// overlap is the worst that the destination has with any view that is read.
func (r *run) overlap() raster.Overlap {
	worst := raster.Apart
	for _, n := range r.nodes {
		if n == nil || n.view == nil {
			continue
		}
		overlap := raster.Unknown
		view, err := n.view.At(r.call.src.Min())
		if err == nil {
			overlap = raster.OverlapOf(r.dst, &view)
		}
		if overlap == raster.Aligned && r.call.step != geom.Ones {
			overlap = raster.Unknown
		}
		worst = max(worst, overlap)
	}
	return worst
}

// chooseSlabs picks the first axis that can be cut into several slabs. Each is at least as
// thick as the reach, has work for all workers, and is cut into blocks or tiles as the whole is.
func (r *run) chooseSlabs() (axis, thickness int) {
	const several = 4
	size, reach := r.box.Size(), r.reach()
	if r.quick != nil { // an output depends on all of its area
		reach = reach.Max(r.quick.reach())
		reach = reach.Plus(r.areaSize())
	}
	workers := workersFor(size.Product(), r.result.Channels, r.workers)
	unit := r.block
	if pass := r.last().pass; len(r.steps) == 1 && !r.patched {
		whole := pass.tiling(size, workers)
		if down := pass.layout.Down; pass.Seamless && whole.segment == 0 {
			whole.size[down] = min(whole.size[down], simd.RoundUp(max(128, 8*reach[down]), simd.Cell))
		}
		r.tiling, unit = &whole, whole.size
	}
	units := geom.Cut(&r.box, unit)
	samples := size.Product() * float64(r.result.Channels)
	most := 0
	for candidate, count := range units.Counts {
		// A slab is some layers of units.
		forWorkers := geom.DivideUp(workers, units.Count()/count)
		forSamples := int(4 * samplesPerWorker * float64(workers) / samples * float64(count))
		forReach := (reach[candidate] + unit[candidate] - 1) / unit[candidate]
		layers := min(max(1, forWorkers, forSamples, forReach), count)
		if slabs := min(geom.DivideUp(count, layers), several); slabs > most {
			axis, thickness, most = candidate, min(layers*unit[candidate], size[candidate]), slabs
		}
	}
	return axis, thickness
}

// fillBySlabs writes each slab back when the next is done. Under Wrap the last slabs read the
// first, which waits for them.
func (r *run) fillBySlabs(axis, thickness int) {
	const wrapping = 2 // the two others take turns
	var slabs [3]struct {
		target
		memory  lease
		waiting bool
	}
	defer func() {
		for i := range slabs {
			slabs[i].memory.release()
		}
	}()
	writeBack := func(i int) {
		if slabs[i].waiting {
			r.writeBack(&slabs[i].target)
		}
		slabs[i].waiting = false
	}
	turn := 0
	for span := range geom.Pieces(r.box[axis], thickness) {
		slab := &slabs[turn]
		if r.wraps() && span.Lo == r.box[axis].Lo {
			slab = &slabs[wrapping]
		}
		slab.box, slab.waiting = r.box, true
		slab.box[axis] = span
		part := r.part(r.dst, &slab.box)
		slab.view = r.dst.StandIn(part.Min(), part.Size(), slab.memory.bytes)
		r.fill(&slab.target)
		if r.stopped.Load() {
			return
		}
		turn = 1 - turn
		writeBack(turn)
	}
	for i := range slabs {
		writeBack(i)
	}
}

// wraps reports whether any pass reads an input under Wrap. A guide has a border of its own.
func (g *graph) wraps() bool {
	return slices.ContainsFunc(g.steps, func(s *step) bool {
		return slices.ContainsFunc(s.pass.inputs, func(e edge) bool { return e.border == grid.Wrap })
	})
}

func (r *run) writeBack(slab *target) {
	if !slab.partly {
		r.dst.CopyFrom(&slab.view)
	}
	for _, box := range slab.written {
		part := r.part(&slab.view, &box)
		r.dst.CopyFrom(&part)
	}
}
