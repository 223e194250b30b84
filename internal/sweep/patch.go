package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// patchesSource reports whether the result is a patch on samples that need no conversion.
func (r *run) patchesSource() bool {
	background := r.last().background
	if background == nil {
		return false
	}
	base := background.input()
	return base.view == &r.call.src && !base.premultiply && r.dst.SameType(base.view)
}

// fillPatches is fill where the result patchesSource: the source is copied, unless it is there
// already, and only boxes around the patch are computed.
func (r *run) fillPatches(out *target) {
	var boxes []geom.Box
	if around := r.blocksAround(&out.box); !around.Empty() {
		boxes = r.patchBoxes(geom.Cut(&around, r.block), nil)
	}
	if r.inPlace {
		out.partly, out.written = true, boxes
	} else {
		r.copySource(out)
	}
	pixels := 0.0
	for _, box := range boxes {
		size := box.Size()
		pixels += size.Product()
	}
	share := r.shareOf(&out.box) / pixels
	r.fillBlocks(out, len(boxes), pixels, share, func(index int) geom.Box { return boxes[index] })
}

// blocksAround is the whole blocks of a box that hold all of the patch. One look at long rows
// is quicker than one at each block.
func (r *run) blocksAround(box *geom.Box) geom.Box {
	around := activePart(r.last(), box)
	if around.Empty() {
		return around
	}
	for axis, whole := range box {
		span, unit := &around[axis], r.block[axis]
		span.Lo -= (span.Lo - whole.Lo) % unit
		span.Hi = span.Lo + min(simd.RoundUp(span.Len(), unit), whole.Hi-span.Lo)
	}
	return around
}

// patchBoxes appends the parts of the blocks that are the patch. Neighbours become one box
// where that is quicker by estimate, and takes little scratch.
func (r *run) patchBoxes(blocks geom.Cells, boxes []geom.Box) []geom.Box {
	axis := 0
	for other, count := range blocks.Counts {
		if count > blocks.Counts[axis] {
			axis = other
		}
	}
	if r.stop() {
		return boxes
	}
	if blocks.Counts[axis] == 1 {
		if active := activePart(r.last(), &blocks.Whole); !active.Empty() {
			boxes = append(boxes, active)
		}
		return boxes
	}
	first, halves := len(boxes), [2]geom.Box{blocks.Whole, blocks.Whole}
	middle := blocks.Whole[axis].Lo + blocks.Counts[axis]/2*blocks.Size[axis]
	halves[0][axis].Hi, halves[1][axis].Lo = middle, middle
	for _, half := range halves {
		boxes = r.patchBoxes(geom.Cut(&half, blocks.Size), boxes)
	}
	// Other passes would give other bits, and slabs must not.
	if len(boxes) < first+2 || !r.seamless() {
		return boxes
	}
	var union geom.Box
	apart := 0.0
	for _, box := range boxes[first:] {
		union.Include(&box)
		apart += r.estimateBlock(box.Size()).time
	}
	together := r.estimateBlock(union.Size())
	if together.time > apart || together.scratch > max(privateBytes, r.blockBytes) {
		return boxes
	}
	return append(boxes[:first], union)
}

func (g *graph) seamless() bool {
	for _, s := range g.steps {
		if !s.pass.Seamless {
			return false
		}
	}
	return true
}

// copySource copies in long runs, which is quicker than leaving out what will be overwritten.
func (r *run) copySource(out *target) {
	const partBytes = 4 << 20
	size := out.box.Size()
	bytes := size.Product() * float64(r.result.Channels*r.dst.Format().Size())
	for axis := 0; axis < geom.MaxAxes && bytes > partBytes; axis++ {
		layer := bytes / float64(size[axis])
		size[axis] = max(int(partBytes/layer), 1)
		bytes = layer * float64(size[axis])
	}
	parts := geom.Cut(&out.box, size)
	r.each(parts.Count(), min(r.workers, parts.Count()), func(_ *Tile, index int) {
		box := parts.At(index)
		originals := r.part(&r.call.src, &box)
		out.view.CopyFrom(&originals)
	})
}

// activePart is the part of need in which the step of a patch node makes the patch.
func activePart(s *step, need *geom.Box) geom.Box {
	for axis, span := range need {
		if !(geom.Span{Hi: s.out.size[axis]}).Holds(span) {
			return *need
		}
	}
	active := s.out.where(*need)
	if active.Empty() {
		return geom.Box{}
	}
	spanMerged(s, &active)
	return active
}
