// Package sweep runs an engine over a grid. It owns what is the same for all engines:
// checking a call, borders, regions, overlap, tiles, goroutines, scratch, progress and
// cancellation.
//
// An engine describes itself with a Spec. For each call it plans one or more passes, each
// over a stack of planes; sweep cuts the planes into tiles; and the engine loads float32
// rows from a Tile, or for an 8-bit blur its bytes, and stores its results there.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Point has a value for each axis, aligned with the last.
type Point = raster.Point

// The axes of a Point.
const (
	MaxAxes = raster.MaxAxes
	Y       = raster.Y
	X       = raster.X
)

// Spec describes a filter.
type Spec struct {
	Name    string
	Axes    int  // the fewest that a grid may have
	Average bool // the weights are a mean, so alpha is filtered too
	// Sharpen, if not 0, makes the result src + Sharpen·(src − filtered).
	Sharpen float64
	Reach   func(dims int) Point
	Cost    func(dims int) grid.Cost
	// Coarse, if set, takes this one's place from 8 bits to 8 bits, where rounding hides more.
	// That excludes straight alpha, whose division would magnify the error.
	Coarse *Spec
	// Effort estimates the time for a sample as simd.Efforts do, where a planner needs it.
	Effort float64
	// Plan lists the passes of one call. The first steps along Y and also filters X.
	Plan func(Source) []Pass
}

// Source is what a plan may depend on.
type Source struct {
	Dims     int
	Size     Point
	Channels int
	Format   simd.Format
	Border   grid.Border
	Step     Point // from one output to the next
	// Bytes offers a Coarse plan of one pass to go from ByteRows to StoreMean, without floats.
	Bytes bool
}

// Pass is one sweep over a stack of planes, whose rows run along X and step along Axis.
type Pass struct {
	Axis int
	// Gain is what the pass makes of a flat 1. Later passes scale a Constant border by it.
	Gain float64
	// Width and Height are the size of tile that suits Run, in output pixels.
	Width, Height int
	// Seamless says that a row's bits do not depend on the row that its tile starts at, so
	// that tiles may be cut to suit the number of workers.
	Seamless bool
	Run      func(*Tile)
}

// Filter is a Spec ready to run. Each engine defines its exported type as this one.
type Filter struct{ spec Spec }

// New wraps spec.
func New(spec Spec) *Filter { return &Filter{spec} }

// Spec is the description, for a filter that builds on this one.
func (f *Filter) Spec() Spec { return f.spec }

func (f *Filter) made() bool { return f != nil && f.spec.Plan != nil }

// Reach implements grid.Filter.
func (f *Filter) Reach(dims int) []int {
	reach := make([]int, max(dims, 0))
	if f.made() && dims > 0 {
		known := min(dims, MaxAxes)
		all := f.spec.Reach(known)
		if f.spec.Coarse != nil {
			for axis, other := range f.spec.Coarse.Reach(known) {
				all[axis] = max(all[axis], other)
			}
		}
		copy(reach[dims-known:], all[MaxAxes-known:])
	}
	return reach
}

// Cost is the arithmetic per sample on a grid with dims axes.
func (f *Filter) Cost(dims int) grid.Cost {
	if !f.made() {
		return grid.Cost{}
	}
	return f.spec.Cost(min(max(dims, f.spec.Axes, 1), MaxAxes))
}

// String names the engine and its cost, on an image if the filter suits any grid.
func (f *Filter) String() string {
	switch {
	case !f.made():
		return "no filter"
	case f.spec.Axes == 0:
		return fmt.Sprintf("%s: %v in 2-D", f.spec.Name, f.Cost(2))
	}
	return fmt.Sprintf("%s: %v", f.spec.Name, f.Cost(f.spec.Axes))
}

// Apply implements grid.Filter.
func (f *Filter) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	return f.ApplyEvery(ctx, dst, src, []int{1}, opts)
}

// ApplyEvery computes every step-th output only, for a filter that heeds Source.Step.
// Counted from src's origin, sample p of dst is output p·step.
func (f *Filter) ApplyEvery(ctx context.Context, dst, src grid.Grid, step []int, opts *grid.Options) error {
	c := &call{dst: raster.View(dst), src: raster.View(src)}
	if opts != nil {
		c.opts = *opts
	}
	if err := f.check(ctx, c, step); err != nil {
		return fmt.Errorf("imfilter: %w", err)
	}
	if err := ctx.Err(); err != nil || c.dst.Empty() {
		return err
	}
	c.spec, c.cancelled = &f.spec, ctx.Done()
	c.run()
	if c.stopped.Load() {
		return ctx.Err()
	}
	return nil
}

// CheckOptions refuses values that mean nothing.
func CheckOptions(opts *grid.Options) error {
	switch {
	case opts.Border < grid.Clamp || opts.Border > grid.Constant:
		return fmt.Errorf("Options.Border is %d, which is no border rule", int(opts.Border))
	case !(math.Abs(opts.Fill) <= math.MaxFloat32):
		return fmt.Errorf("Options.Fill is %v, want a finite float32", opts.Fill)
	case opts.Workers < 0:
		return fmt.Errorf("Options.Workers is %d, want 0 or more", opts.Workers)
	}
	return nil
}

func (f *Filter) check(ctx context.Context, c *call, step []int) error {
	switch {
	case !f.made():
		return errors.New("the filter is nil or was not made by its constructor")
	case ctx == nil:
		return errors.New("ctx is nil")
	}
	if err := CheckOptions(&c.opts); err != nil {
		return err
	}
	if err := c.src.Err(); err != nil {
		return fmt.Errorf("src is %w", err)
	}
	if err := errors.Join(c.dst.Err(), c.dst.Writable()); err != nil {
		return fmt.Errorf("dst is %w", err)
	}
	switch dims := c.src.Dims(); {
	case c.dst.Dims() != dims:
		return fmt.Errorf("dst has %d axes but src has %d", c.dst.Dims(), dims)
	case f.spec.Axes > dims:
		return fmt.Errorf("the filter has %d axes but src has only %d", f.spec.Axes, dims)
	case len(step) == 0 || len(step) > dims:
		return fmt.Errorf("step %v has %d axes but src has %d", step, len(step), dims)
	}
	if err := raster.Compatible(&c.dst, &c.src); err != nil {
		return err
	}
	return c.checkBounds(step)
}

func (c *call) checkBounds(step []int) error {
	outputs := c.src.Size()
	for axis, length := range outputs {
		c.step[axis] = 1
		if each, ok := OnAxis(step, axis, c.src.Dims()); ok {
			if each < 1 {
				return fmt.Errorf("step is %v, want at least 1 on every axis", step)
			}
			c.step[axis] = min(each, max(length, 1))
		}
		if length > 0 {
			outputs[axis] = (length-1)/c.step[axis] + 1
		}
	}
	if room := c.src.Sub(c.src.Min(), outputs); !c.dst.Empty() && !room.Contains(c.dst.Min(), c.dst.Size()) {
		dstLow, dstHigh := c.dst.Bounds()
		low, high := room.Bounds()
		return fmt.Errorf("dst's bounds %v to %v stick out of the result's, %v to %v", dstLow, dstHigh, low, high)
	}
	return nil
}
