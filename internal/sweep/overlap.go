package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// finish runs the last stage into the destination. Where that may share memory with the
// source, results wait in a stand-in until nothing will read what they replace.
func (s *stage) finish(in *raster.View) {
	c := s.call
	overlap := raster.OverlapOf(&c.dst, &c.src)
	if overlap == raster.Aligned && count(c.step) > 1 {
		overlap = raster.Unknown
	}
	switch {
	case overlap == raster.Apart, overlap == raster.Aligned && !s.first:
		s.run(&c.dst, in)
	case overlap == raster.Aligned && c.source.Dims == 2:
		s.runInPlace()
	default:
		var memory lease
		defer memory.release()
		standIn := c.dst.StandIn(c.dst.Min(), c.dst.Size(), memory.bytes)
		s.run(&standIn, in)
		if !c.stopped.Load() {
			c.dst.CopyFrom(&standIn)
		}
	}
}

// runInPlace goes down a plane in slabs at least as high as the reach, and writes each one
// back when the next is done. Under Wrap the last slab reads the first, which waits for it.
func (s *stage) runInPlace() {
	c := s.call
	tileRows := divideUp(s.workers, s.strips)
	if s.Seamless {
		s.tileHeight = min(s.tileHeight, simd.RoundUp(max(128, 8*c.reach[Y]), simd.Cell))
	}
	height := s.tileHeight * max(tileRows, divideUp(c.reach[Y], s.tileHeight))

	var memory [3]lease
	defer func() {
		for i := range memory {
			memory[i].release()
		}
	}()
	var waiting []raster.View
	for slab, top := 0, 0; top < s.box.size[Y]; slab, top = slab+1, top+height {
		origin, size := c.dst.Min(), c.dst.Size()
		origin[Y], size[Y] = origin[Y]+top, min(height, size[Y]-top)
		slot, held := slab%2, 0
		if c.opts.Border == grid.Wrap {
			if held = 1; slab == 0 {
				slot = 2
			}
		}
		standIn := c.dst.StandIn(origin, size, memory[slot].bytes)
		if s.run(&standIn, &c.src); c.stopped.Load() {
			return
		}
		if len(waiting) > held {
			c.dst.CopyFrom(&waiting[held])
			waiting = waiting[:held]
		}
		waiting = append(waiting, standIn)
	}
	for i := range waiting {
		c.dst.CopyFrom(&waiting[i])
	}
}
