package sweep

import (
	"sync"
	"sync/atomic"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
)

// dropOpaqueAlpha takes straight alpha for premultiplied where that is the same, and faster:
// if every pixel within reach of the destination is opaque.
func (c *call) dropOpaqueAlpha() {
	switch {
	case !c.src.Straight() && !c.dst.Straight(), !c.src.HasAlpha(), !c.src.RawBytes():
	case c.opts.Border == grid.Constant && c.opts.Fill != 255:
	case c.opaqueWithinReach():
		c.src.AssumeOpaque()
		c.dst.AssumeOpaque()
	}
}

func (c *call) opaqueWithinReach() bool {
	box, reach, size := c.boxOf(&c.dst), c.spec.Coarse.Reach(2), c.src.Size()
	down, across := Axis{size[Y], c.opts.Border}, Axis{size[X], c.opts.Border}
	ys, xs := down.Cover(box.span(Y).Grow(reach[Y], reach[Y])), across.Cover(box.span(X).Grow(reach[X], reach[X]))
	plane := c.src.Plane(Point{}, Y)

	// A look is so quick that a goroutine needs many more pixels than usual to repay.
	const pixelsPerWorker, rowsPerTurn = 8 * samplesPerWorker, 32
	var turns atomic.Int64
	var translucent atomic.Bool
	look := func() {
		for !translucent.Load() && !c.stop() {
			top := ys.Lo + rowsPerTurn*int(turns.Add(1)-1)
			if top >= ys.Hi {
				return
			}
			for y := top; y < min(top+rowsPerTurn, ys.Hi); y++ {
				row, _ := down.Index(y)
				for run := range across.runs(xs) {
					if !raster.Opaque(plane.Bytes(row, run.Lo, run.Len())) {
						translucent.Store(true)
						return
					}
				}
			}
		}
	}
	var others sync.WaitGroup
	for range min(c.workers, ys.Len()*xs.Len()/pixelsPerWorker) - 1 {
		others.Go(look)
	}
	look()
	others.Wait()
	return !translucent.Load()
}
