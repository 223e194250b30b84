package sweep

import (
	"sync"
	"sync/atomic"

	"github.com/imfilter/imfilter/internal/raster"
)

// job is a stage at work between two views.
type job struct {
	*stage
	out, in       *raster.View
	outBox, inBox box
	inRows        Span
	conversion    raster.Conversion
	blends        bool // storing needs the source's own pixels
	stacked       int  // tiles above each other
	tiles         int
	next          atomic.Int64
}

// run computes all of out, which is the stage's box or a slab of it.
func (s *stage) run(out, in *raster.View) {
	c := s.call
	j := &job{stage: s, out: out, in: in, outBox: c.boxOf(out), inBox: c.boxOf(in), conversion: raster.Verbatim}
	if s.last {
		j.conversion = raster.NewConversion(out, &c.src, c.spec.Average)
		j.blends = c.spec.Sharpen != 0 || !c.spec.Average && c.src.HasAlpha()
	}
	j.inRows = j.inBox.span(s.Axis)
	j.stacked = divideUp(j.outBox.size[s.Axis], s.tileHeight)
	j.tiles = count(planesOf(j.outBox.size, s.Axis)) * j.stacked * s.strips
	if workers := min(s.workers, j.tiles); workers > 1 {
		j.share(workers)
	} else {
		j.work()
	}
}

// share works with that many goroutines, this one among them. It outlasts them all, and
// raises the first of their panics here.
func (j *job) share(workers int) {
	var others sync.WaitGroup
	var panicked atomic.Pointer[any]
	work := func() {
		finished := false
		defer func() {
			if !finished {
				j.call.stopped.Store(true)
			}
		}()
		j.work()
		finished = true
	}
	for range workers - 1 {
		others.Go(func() {
			defer func() {
				if value := recover(); value != nil {
					panicked.CompareAndSwap(nil, &value)
				}
			}()
			work()
		})
	}
	func() {
		defer others.Wait()
		work()
	}()
	if value := panicked.Load(); value != nil {
		panic(*value)
	}
}

func (j *job) work() {
	t := acquireTile()
	defer t.release()
	for !j.call.stop() {
		index := int(j.next.Add(1)) - 1
		if index >= j.tiles {
			return
		}
		t.moveTo(j, index)
		j.Run(t)
		t.reportProgress()
	}
}
