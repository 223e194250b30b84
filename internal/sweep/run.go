package sweep

import (
	"context"
	"sync/atomic"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// run computes one result into one destination.
type run struct {
	*control
	graph
	call    *call
	dst     *raster.View
	box     geom.Box // of dst
	workers int
	// tile is that of the caller's goroutine. It serves all slabs, so that only one grows large.
	tile *Tile

	block      geom.Point // the size of one
	blockBytes float64
	slotBytes  []float64
	extents    []geom.Point
	patched    bool    // some step is that of a patch
	tiling     *tiling // of the only step, where slabs must not change it
	inPlace    bool    // dst has the source's samples already

	// quick, if not nil, is the run of the result's quickPlan. onOpaque marks one for opaque areas.
	quick    *run
	onOpaque bool
	hasAreas bool // the call has a quickPlan
}

// control is what the runs of one call share.
type control struct {
	cancelled <-chan struct{}
	stopped   atomic.Bool
	progress  progress
}

// root is what a call needs once. It lies in the caller's Tile, which is reused: allocating it
// would take a tenth of a thumbnail's time.
type root struct {
	run     run
	control control
	whole   target
}

func (root *root) start(ctx context.Context) *run {
	root.control.cancelled = ctx.Done()
	root.run.control = &root.control
	return &root.run
}

// stop reports whether the run should end early.
func (c *control) stop() bool {
	if c.cancelled != nil {
		select {
		case <-c.cancelled:
			c.stopped.Store(true)
		default:
		}
	}
	return c.stopped.Load()
}

// target is memory for a box of the result: the destination, or a stand-in for a part of it.
type target struct {
	view raster.View
	box  geom.Box
	// partly says that a stand-in has results in the boxes written only.
	partly  bool
	written []geom.Box
}

// fill computes all of a target.
func (r *run) fill(out *target) {
	switch {
	case r.patchesSource():
		r.fillPatches(out)
	case r.quick != nil:
		r.fillByAreas(out)
	default:
		blocks, size := geom.Cut(&out.box, r.block), out.box.Size()
		// A block with a halo on all sides goes first, so that its scratch is large enough for the others.
		count, first := blocks.Count(), blocks.Middle()
		inTurn := func(turn int) geom.Box { return blocks.At((first + turn) % count) }
		r.fillBlocks(out, count, size.Product(), r.shareOf(&out.box)/size.Product(), inTurn)
	}
}

// shareOf is the share of the destination that a box is.
func (r *run) shareOf(box *geom.Box) float64 {
	size, whole := box.Size(), r.box.Size()
	return size.Product() / whole.Product()
}

// privateBytes is the most scratch between steps that each worker has to itself.
const privateBytes = 4 << 20

// fillBlocks computes blocks of so many pixels in all, each of which is a share of the progress.
// Workers take a block each if there are many small ones, or else share the tiles of one block
// after another.
func (r *run) fillBlocks(out *target, count int, pixels, share float64, block func(index int) geom.Box) {
	workers := workersFor(pixels, r.result.Channels, r.workers)
	blockWorkers, tileWorkers := 1, workers
	tooSmallToShare := workersFor(pixels/float64(count), r.result.Channels, workers) < min(count, workers)
	if (count >= 2*workers || tooSmallToShare) && r.blockBytes <= privateBytes {
		blockWorkers, tileWorkers = min(count, workers), 1
	}
	r.each(count, blockWorkers, func(t *Tile, index int) { t.frame.compute(r, t, out, block(index), share, tileWorkers) })
}

// each has so many workers, with a Tile each, visit the numbers below count.
func (r *run) each(count, workers int, visit func(t *Tile, index int)) {
	var next atomic.Int64
	r.share(workers, r.tile, func(t *Tile) {
		for !r.stop() {
			index := int(next.Add(1)) - 1
			if index >= count {
				return
			}
			visit(t, index)
		}
	})
}

// part is a box of a view that has the caller's coordinates.
func (r *run) part(view *raster.View, box *geom.Box) raster.View {
	low := box.Min()
	return view.Sub(low.Plus(r.call.src.Min()), box.Size())
}
