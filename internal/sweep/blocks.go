package sweep

import (
	"errors"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// goal is a size of scratch, and how much longer a call may take, by estimate, to stay within
// it. Smaller blocks need less, but compute more of their halos again.
type goal struct {
	bytes, slowdown float64
	partly          bool // coming closer is worth it too
}

// cacheGoal keeps what lies between steps in the second cache.
var cacheGoal = goal{simd.L2Bytes * 3 / 2, 1.12, false}

// A patch skips what is outside a box in each block, so small blocks follow its outline better.
var patchGoal = goal{simd.L2Bytes / 2, 1.6, true}

// lastGoal is for volumes whose halos defeat all others. No call is slowed down more.
var lastGoal = goal{256 << 20, 6, true}

// goals begins with the smallest.
func (r *run) goals() [6]goal {
	const volumeBytes = 14 << 20 // for each byte of a sample
	size, sampleBytes := r.call.src.Size(), float64(r.call.src.Format().Size())
	smallest := cacheGoal
	if r.patched {
		smallest = patchGoal
	}
	modest := goal{volumeBytes * sampleBytes, 2.5, false}
	promised := modest
	if r.result.Dims <= 2 {
		image := size.Product() * float64(r.result.Channels) * sampleBytes
		modest = goal{min(modest.bytes, max(image/3, 1<<20)), 2.5, false}
		promised = goal{4*image + 2<<20, lastGoal.slowdown, false} // with slabs in place, five times the image
	}
	nearlyModest := goal{modest.bytes, 1.4, true}
	roomy := goal{4 * volumeBytes, 2, false}
	return [...]goal{smallest, modest, nearlyModest, promised, roomy, lastGoal}
}

// estimate is what a size of block leads to.
type estimate struct {
	block geom.Point
	time  float64
	// scratch is what lies between the steps. bytes counts the block of a patch as well.
	scratch, bytes float64
}

// chooseBlocks cuts the destination on one axis after another, always where that saves the
// most scratch for the time it costs, and keeps the smallest size that a goal is worth. Where
// halos dominate, one block remains. The number of workers plays no part, so that the bits do
// not depend on it.
func (r *run) chooseBlocks() error {
	r.block = r.box.Size()
	r.patched = slices.ContainsFunc(r.steps, func(s *step) bool { return s.background != nil })
	if len(r.steps) == 1 && !r.patched {
		return nil
	}
	r.extents = make([]geom.Point, len(r.nodes))
	r.slotBytes = make([]float64, r.slots)
	whole, goals := r.estimate(r.block), r.goals()
	best := whole
	for before := whole; before.bytes > goals[0].bytes; {
		next, ok := r.cutOnce(before)
		if !ok || next.time > whole.time*lastGoal.slowdown {
			break
		}
		for _, g := range goals {
			serves := before.bytes > g.bytes && (g.partly || next.bytes <= g.bytes)
			if serves && next.time <= whole.time*g.slowdown {
				best = next
			}
		}
		before = next
	}
	r.block, r.blockBytes = best.block, r.estimate(best.block).bytes
	if !raster.Allocatable(r.blockBytes) {
		return errors.New("imfilter: what lies between the filter's stages is too large to allocate")
	}
	return nil
}

func (r *run) cutOnce(from estimate) (best estimate, ok bool) {
	lowestPrice := math.Inf(1)
	for axis, span := range r.box[:geom.MaxAxes-r.merged] {
		if from.block[axis] == 1 {
			continue
		}
		// A halo may hide the gain of a small cut, on an axis that it almost spans.
		for _, share := range [...]float64{0.8, 0.3} {
			block := from.block
			count := geom.DivideUp(span.Len(), max(int(share*float64(block[axis])), 1))
			unit := r.blockUnit(axis)
			block[axis] = min(geom.DivideUp(geom.DivideUp(span.Len(), count), unit)*unit, span.Len())
			next := r.estimate(block)
			if next.bytes >= from.bytes {
				continue
			}
			price := math.Log(next.time/from.time) / math.Log(from.bytes/next.bytes)
			if price < lowestPrice {
				best, lowestPrice, ok = next, price, true
			}
			break
		}
	}
	return best, ok
}

// estimate is for the whole destination in blocks of a size.
func (r *run) estimate(block geom.Point) estimate {
	e := r.estimateBlock(block)
	blocks := geom.Cut(&r.box, block)
	e.time *= blocks.Counts.Product()
	return e
}

// estimateBlock also leaves the size of each slot in r.slotBytes.
func (r *run) estimateBlock(block geom.Point) estimate {
	e := estimate{block: block}
	r.growExtents(block)
	clear(r.slotBytes)
	for _, s := range r.steps {
		extent := r.extents[s.out.id]
		e.time += s.pass.time(extent)
		bytes := float64(s.out.format.Size()*s.out.channels) * extent.Product()
		switch {
		case s != r.last():
			r.slotBytes[s.slot] = max(r.slotBytes[s.slot], bytes)
		case r.patched:
			e.bytes += bytes
		}
	}
	for _, bytes := range r.slotBytes {
		e.scratch += bytes
	}
	e.bytes += e.scratch
	return e
}

// growExtents finds the largest size of each node that a block can need.
func (r *run) growExtents(block geom.Point) {
	clear(r.extents)
	r.extents[r.result.node.id] = block
	for _, n := range slices.Backward(r.nodes) {
		if n == nil {
			continue
		}
		extent := &r.extents[n.id]
		if s := r.maker[n.id]; s != nil {
			for axis := geom.X; s.pass.layout.Merges(axis); axis-- {
				extent[axis] = n.size[axis]
			}
		}
		for _, input := range n.inputs {
			for axis, length := range extent {
				if p := n.pass; p != nil {
					if p.isAnchored() {
						length = min(p.tilesMet(axis, length)*p.anchored[axis], input.size[axis])
					}
					length = (length-1)*p.step[axis] + 1
					length += min(2*p.reach[axis], input.size[axis]-length)
				}
				r.extents[input.id][axis] = max(r.extents[input.id][axis], length)
			}
		}
	}
}

// time estimates that of a box of outputs, in samples. A sample of halo counts for half, since
// it is loaded but not stored, and each row costs some to start.
func (p *placedPass) time(size geom.Point) float64 {
	const rowStart = 384
	if p.isAnchored() {
		return p.anchoredTime(size)
	}
	t := p.tiling(size, 1)
	rows, pixels := min(t.size[p.layout.Down], size[p.layout.Down]), min(t.size[p.layout.Across], size[p.layout.Across])
	if t.segment > 0 {
		rows, pixels = geom.DivideUp(pixels, t.segment), t.segment
	}
	whole := geom.BoxOf(geom.Point{}, size)
	tiles := geom.Cut(&whole, t.size)
	height := float64(rows) + float64(min(p.Reach[geom.Y], p.source.Size[p.layout.Down]))
	width := float64(pixels) + float64(min(p.Reach[geom.X], p.source.Size[p.layout.Across]))
	return tiles.Counts.Product() * height * (width*float64(p.channels) + rowStart)
}
