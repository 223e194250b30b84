package sweep

import (
	"context"
	"math"
	"runtime"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// call is one application of a filter. Inside it, coordinates count from src's origin.
type call struct {
	ctx      context.Context
	dst, src raster.View
	step     Point
	opts     grid.Options
	nodes    int   // made so far
	err      error // that planning met
}

func (c *call) apply(plan func(Signal) Signal) error {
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
		Dims: c.src.Dims(), Size: c.src.Size(), Border: c.opts.Border, Fill: Flat(float32(c.opts.Fill)), Step: c.step,
	}}
	in = in.Beside(&c.src)
	if !c.dst.InMemory() || c.src.Format() != c.dst.Format() {
		return in
	}
	in.Bytes = in.Format == simd.Uint8
	in.Straight = from.Model == raster.Straight || to.Model == raster.Straight
	filled := in.Border == grid.Constant
	if in.Straight {
		opaqueOutside := !filled || c.opts.Fill == math.MaxUint8
		in.rawIfOpaque = in.Bytes && c.src.InMemory() && from.Model.HasAlpha() && to.Model.HasAlpha() && opaqueOutside
		return in
	}
	conversion := raster.NewConversion(&c.dst, from, from.Model)
	in.Raw = conversion.Direct() && (!filled || holds(in.Format, c.opts.Fill))
	return in
}

// holds reports whether a sample of the format can have the value.
func holds(format simd.Format, value float64) bool {
	lowest, highest := 0.0, float64(format.Largest())
	switch format {
	case simd.Float32, simd.Float64:
		return true
	case simd.Int16:
		lowest = math.MinInt16
	default:
	}
	return value >= lowest && value <= highest && value == math.Trunc(value)
}

// compute writes the result to dst.
func (c *call) compute(dst *raster.View, result Signal, report func(done, total int)) error {
	origin := dst.Min()
	r := &run{call: c, dst: dst, box: BoxOf(origin.Minus(c.src.Min()), dst.Size()), cancelled: c.ctx.Done()}
	r.progress.report = report
	r.workers = c.opts.Workers
	if r.workers == 0 {
		r.workers = runtime.GOMAXPROCS(0)
	}
	r.schedule(result)
	if err := r.chooseBlocks(); err != nil {
		return err
	}
	r.tile = acquireTile()
	defer r.tile.release()
	r.finish()
	if r.stopped.Load() {
		return c.ctx.Err()
	}
	r.progress.finish()
	return nil
}
