package sweep

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// foreign describes a filter from outside the module, which can only be given whole grids.
func foreign(f grid.Filter) Spec {
	spec := Spec{Name: fmt.Sprintf("%T", f), Cost: Fixed(grid.Cost{}), Spills: true}
	spec.Reach = func(dims int) geom.Point {
		reach := f.Reach(dims)
		return raster.Pad(reach[max(len(reach)-dims, 0):], 0)
	}
	if counted, ok := f.(interface{ Cost(dims int) grid.Cost }); ok {
		spec.Cost = counted.Cost
	}
	spec.Plan = func(in Signal) Signal { return in.through(f) }
	return spec
}

// through computes all of the signal at once, and has f filter that.
func (in Signal) through(f grid.Filter) Signal {
	c := in.call
	if c.err != nil {
		return in
	}
	if !c.src.Allocatable(4) {
		return in.Fail(fmt.Errorf("src is too large for a %T, which needs all of it as float32", f))
	}
	in = in.As(in.Stored)
	before := raster.Scratch(simd.Float32, in.Meaning, in.Dims, c.src.Min(), in.Size, raster.Allocate)
	c.err = c.compute(&before, in, nil)
	if c.err != nil {
		return in
	}
	after := raster.Scratch(simd.Float32, in.Meaning, in.Dims, c.src.Min(), in.Size, raster.Allocate)
	opts := &grid.Options{Border: in.Border, Fill: in.Fill.in(simd.Float32).Colour, Workers: c.opts.Workers}
	c.err = f.Apply(c.ctx, grid.Grid(after), grid.Grid(before), opts)
	return in.Beside(&after)
}
