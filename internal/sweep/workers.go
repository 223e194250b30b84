package sweep

import (
	"sync"
	"sync/atomic"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// job is a step at work on one box.
type job struct {
	*step
	run        *run
	frame      *frame
	out        stored
	conversion raster.Conversion
	// verbatim says that out takes the pass's rows in their own format. Any others become floats
	// of this format first.
	verbatim   bool
	floats     simd.Format
	tiles      geom.Cells
	merged     int // pixels of the grid in one of the pass
	segment    int
	joins      bool    // see joinedRows
	pixelShare float64 // of the run's progress
	next       atomic.Int64
}

// runStep computes a box of the step's outputs, which counts for a share of the progress.
func (f *frame) runStep(r *run, t *Tile, s *step, out stored, box *geom.Box, share float64, workers int) {
	if box.Empty() {
		r.progress.add(share)
		return
	}
	j := &f.job
	*j = job{step: s, run: r, frame: f, out: out, conversion: raster.Verbatim}
	j.merged = s.pass.channels / s.input().channels
	size := box.Size()
	j.pixelShare = share / size.Product() * float64(j.merged)
	if s.out == r.result.node && !r.onOpaque {
		j.conversion = raster.NewConversion(out.view, r.result.Meaning, r.result.Stored)
		if r.result.keeps && j.conversion.LimitsToAlpha() && out.view.Meaning().Model == r.result.Model {
			j.conversion.IgnoreAlpha()
		}
	}
	j.verbatim = len(s.maps) == 0 && s.pass.mixings == nil && j.conversion.KeepsSamples() && out.view.Format().Native() == s.pass.Out
	j.floats = Widest(s.pass.Out, s.pass.source.Precision)
	if len(s.maps) > 0 {
		j.floats = s.maps[0].format
	}
	j.realParts(t, *box, 0, workers)
}

// realParts cuts a box that sticks out of the bounds where it wraps, from the given axis on,
// and computes each part.
func (j *job) realParts(t *Tile, box geom.Box, from, workers int) {
	for axis := from; axis < geom.MaxAxes; axis++ {
		length := j.step.out.size[axis]
		if (geom.Span{Hi: length}).Holds(box[axis]) {
			continue
		}
		for part := range geom.Wrapped(length, box[axis]) {
			box[axis] = part
			j.realParts(t, box, axis+1, workers)
		}
		return
	}
	j.compute(t, &box, workers)
}

func (j *job) compute(t *Tile, box *geom.Box, workers int) {
	size := box.Size()
	workers = workersFor(size.Product(), j.step.out.channels, workers)
	tiling := j.pass.tiling(size, workers)
	if j.run.tiling != nil {
		tiling = *j.run.tiling
	}
	j.segment = tiling.segment
	joined := j.joinedRows(box)
	j.joins = joined > 1
	if j.joins {
		tiling.size[geom.Y], tiling.size[geom.X] = joined, box[geom.X].Len()
	}
	j.tiles = geom.Cut(box, tiling.size)
	if j.pass.isAnchored() {
		j.tiles = geom.CutAtMultiples(box, tiling.size)
	}
	j.next.Store(0)
	workers = min(workers, j.tiles.Count())
	if workers == 1 { // without the closure, which would be allocated
		j.work(t)
		return
	}
	j.run.share(workers, t, j.work)
}

func (j *job) work(t *Tile) {
	count := j.tiles.Count()
	for !j.run.stop() {
		index := int(j.next.Add(1)) - 1
		if index >= count {
			return
		}
		box := j.tiles.At(index)
		t.moveTo(j, &box)
		t.runWithinRange(j.pass.Run)
		t.reportProgress()
	}
}

// share works with that many goroutines, the first of which is this one and has the Tile own.
// It outlasts them all, and raises the first of their panics here.
func (r *run) share(workers int, own *Tile, work func(*Tile)) {
	if workers == 1 {
		work(own)
		return
	}
	var others sync.WaitGroup
	var panicked atomic.Pointer[any]
	guarded := func(t *Tile) {
		finished := false
		defer func() {
			if !finished {
				r.stopped.Store(true)
			}
		}()
		work(t)
		finished = true
	}
	for range workers - 1 {
		others.Go(func() {
			defer func() {
				if value := recover(); value != nil {
					panicked.CompareAndSwap(nil, &value)
				}
			}()
			t := acquireTile()
			defer t.release()
			guarded(t)
		})
	}
	func() {
		defer others.Wait()
		guarded(own)
	}()
	if value := panicked.Load(); value != nil {
		panic(*value)
	}
}
