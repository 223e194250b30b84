package sweep

import (
	"cmp"
	"context"
	"runtime"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// call is one application of a filter. Inside it, coordinates count from src's origin.
type call struct {
	ctx      context.Context
	dst, src raster.View
	step     geom.Point
	opts     grid.Options
	nodes    int   // made so far
	err      error // that planning met
}

func (c *call) apply(plan Plan) error {
	result := plan(c.source())
	if c.err != nil {
		return c.err
	}
	return c.compute(&c.dst, result, c.opts.Progress)
}

// source is the signal that plans start from.
func (c *call) source() Signal {
	from, to := c.src.Meaning(), c.dst.Meaning()
	in := Signal{call: c, Stored: from.Model, Gain: 1, Source: Source{
		Dims: c.src.Dims(), Size: c.src.Size(), Border: c.opts.Border, Fill: Flat(c.opts.Fill), Step: c.step,
	}}
	in = in.Beside(&c.src)
	in.alone = true
	sameIntegers := c.dst.InMemory() && c.dst.Format() == in.Format && !in.Floating()
	conversion := raster.NewConversion(&c.dst, from, from.Model)
	if sameIntegers && conversion.Direct() && from.Model != raster.Straight && to.Model != raster.Straight {
		in.Precision = in.Form
	}
	return in
}

// compute writes the result to dst.
func (c *call) compute(dst *raster.View, result Signal, report func(done, total int)) error {
	origin := dst.Min()
	tile := acquireTile()
	defer tile.release()
	r := tile.root.start(c.ctx)
	r.call, r.tile, r.dst, r.box = c, tile, dst, geom.BoxOf(origin.Minus(c.src.Min()), dst.Size())
	r.progress.report = report
	r.workers = c.opts.Workers
	if r.workers == 0 {
		r.workers = runtime.GOMAXPROCS(0)
	}
	r.schedule(result)
	if err := cmp.Or(r.chooseBlocks(), r.planQuick()); err != nil {
		return err
	}
	r.finish()
	if r.stopped.Load() {
		return c.ctx.Err()
	}
	r.progress.finish()
	return nil
}
