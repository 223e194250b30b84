package sweep

import "github.com/imfilter/imfilter/internal/simd"

// patchesSource reports whether the result is a patch on samples that need no conversion.
func (r *run) patchesSource() bool {
	background := r.last().background
	if background == nil {
		return false
	}
	base := background.input
	return base.view == &r.call.src && !base.reading.Premultiply && base.reading.Missing == nil && r.dst.SameType(base.view)
}

// fillPatches is fill where the result patchesSource: the source is copied, unless it is there
// already, and only boxes around the patch are computed.
func (r *run) fillPatches(out *target) {
	var boxes []Box
	if around := r.blocksAround(&out.box); !around.Empty() {
		boxes = r.patchBoxes(cut(&around, r.block), nil)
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
	r.fillBlocks(out, len(boxes), pixels, share, func(index int) Box { return boxes[index] })
}

// blocksAround is the whole blocks of a box that hold all of the patch. One look at long rows
// is quicker than one at each block.
func (r *run) blocksAround(box *Box) Box {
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
func (r *run) patchBoxes(blocks cells, boxes []Box) []Box {
	axis := 0
	for other, count := range blocks.counts {
		if count > blocks.counts[axis] {
			axis = other
		}
	}
	if r.stop() {
		return boxes
	}
	if blocks.counts[axis] == 1 {
		if active := activePart(r.last(), &blocks.whole); !active.Empty() {
			boxes = append(boxes, active)
		}
		return boxes
	}
	first, halves := len(boxes), [2]Box{blocks.whole, blocks.whole}
	middle := blocks.whole[axis].Lo + blocks.counts[axis]/2*blocks.size[axis]
	halves[0][axis].Hi, halves[1][axis].Lo = middle, middle
	for _, half := range halves {
		boxes = r.patchBoxes(cut(&half, blocks.size), boxes)
	}
	// Other passes would give other bits, and slabs must not.
	if len(boxes) < first+2 || !r.seamless() {
		return boxes
	}
	var union Box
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
	for axis := 0; axis < MaxAxes && bytes > partBytes; axis++ {
		layer := bytes / float64(size[axis])
		size[axis] = max(int(partBytes/layer), 1)
		bytes = layer * float64(size[axis])
	}
	parts := cut(&out.box, size)
	r.each(parts.count(), min(r.workers, parts.count()), func(_ *Tile, index int) {
		box := parts.at(index)
		originals := r.part(&r.call.src, &box)
		out.view.CopyFrom(&originals)
	})
}

// activePart is the part of need in which the step of a patch node makes the patch.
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

// restoreDigits gives float64 samples that a result has kept what float32 could not hold.
func (r *run) restoreDigits(out *target, block *Box) {
	if r.result.keeps && r.dst.Format() == simd.Float64 && r.dst.SameType(&r.call.src) {
		results, originals := r.part(&out.view, block), r.part(&r.call.src, block)
		results.RestoreUnchanged(&originals)
	}
}
