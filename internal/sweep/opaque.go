package sweep

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// WhereOpaque is for a filter on premultiplied colour that has a quicker plan for stored
// integers. Where the source or the destination has straight alpha, it uses the plan general,
// except from 8 bits to 8 bits in areas that are opaque: there the two models are the same.
//
// The areas lie at fixed places in the source, so that a region has the bits of the whole.
func (in Signal) WhereOpaque(quick, general Plan) Signal {
	c := in.call
	from, to := c.src.Meaning().Model, c.dst.Meaning().Model
	if from != raster.Straight && to != raster.Straight {
		return quick(in)
	}
	out := general(in)
	opaqueOutside := in.Border != grid.Constant || c.opts.Fill == math.MaxUint8
	if !in.BytesToBytes() || !c.src.InMemory() || !from.HasAlpha() || !to.HasAlpha() || !opaqueOutside {
		return out
	}
	in.Model, in.Precision, in.original = raster.Premultiplied, simd.Uint8, nil
	in.become(&node{view: &c.src, format: simd.Uint8})
	opaque := quick(in)
	out.node.whereOpaque = &opaque
	return out
}

// planOpaque prepares the run for opaque areas, if the result has a plan for them that pays.
func (r *run) planOpaque() error {
	result := r.result.node.whereOpaque
	if result == nil {
		return nil
	}
	quick := &run{control: r.control, call: r.call, dst: r.dst, box: r.box, workers: r.workers, onOpaque: true}
	quick.schedule(*result)
	for _, s := range quick.steps {
		if len(quick.steps) > 1 && s.pass.In.Floating() {
			return nil
		}
	}
	if !r.cutsFreely() || !quick.cutsFreely() {
		return nil
	}
	r.opaque = quick
	return quick.chooseBlocks()
}

// cutsFreely reports whether any rectangle of an image can be computed by itself, with the same bits.
func (g *graph) cutsFreely() bool {
	return !slices.ContainsFunc(g.steps, func(s *step) bool { return s.pass.layout != geom.Natural || !s.pass.Seamless })
}

// areaSize is that of the parts of the source that are opaque or not as a whole.
func (r *run) areaSize() geom.Point {
	size, reach := geom.Ones, r.opaque.reach()
	size[geom.Y] = simd.RoundUp(max(128, 2*reach[geom.Y]), simd.Cell)
	size[geom.X] = simd.RoundUp(max(1024, 8*reach[geom.X]), simd.Block)
	return size
}

// fillByOpacity is fill for a run that has another for opaque areas. A worker looks at some
// areas and then filters them, while they are in its cache.
func (r *run) fillByOpacity(out *target) {
	size, area := out.box.Size(), r.areaSize()
	workers, share := workersFor(size.Product(), r.result.Channels, r.workers), r.shareOf(&out.box)/size.Product()
	unit := r.opaque.block
	if len(r.opaque.steps) == 1 {
		unit = r.opaque.last().pass.tiling(size, workers).size
	}
	for axis := range unit {
		unit[axis] = simd.RoundUp(unit[axis], area[axis])
	}
	units := geom.CutAtMultiples(&out.box, unit)
	unitWorkers, tileWorkers := workers, 1
	if units.Count() < workers || max(r.blockBytes, r.opaque.blockBytes) > privateBytes {
		unitWorkers, tileWorkers = 1, workers
	}
	r.each(units.Count(), unitWorkers, func(t *Tile, index int) {
		t.areas = r.sortAreas(t.areas[:0], units.At(index), area)
		for _, a := range t.areas {
			chosen := r
			if a.opaque {
				chosen = r.opaque
			}
			blocks := geom.Cut(&a.box, chosen.block)
			for i := 0; i < blocks.Count() && !r.stop(); i++ {
				t.frame.compute(chosen, t, out, blocks.At(i), share, tileWorkers)
			}
		}
	})
}

// area is a rectangle of outputs. It is opaque if all within their reach is.
type area struct {
	box    geom.Box
	opaque bool
}

// sortAreas appends few rectangles that make up the box.
func (r *run) sortAreas(areas []area, box geom.Box, size geom.Point) []area {
	src, reach := &r.opaque.result.Source, r.opaque.reach()
	down, across := src.Axis(geom.Y), src.Axis(geom.X)
	plane := r.call.src.Plane(geom.Point{}, geom.Natural)
	width, height := size[geom.X], size[geom.Y]
	for left := box[geom.X].Lo / width * width; left < box[geom.X].Hi; left += width {
		xs := geom.Span{Lo: left, Hi: left + min(width, across.Length-left)}
		search := alphaSearch{plane: &plane, down: down, across: across, searched: math.MinInt, found: math.MinInt}
		search.xs = across.Cover(xs.Grow(reach[geom.X], reach[geom.X]))
		first := len(areas)
		for top := box[geom.Y].Lo / height * height; top < box[geom.Y].Hi && !r.stop(); top += height {
			ys := geom.Span{Lo: top, Hi: top + min(height, down.Length-top)}
			next := area{box, search.opaque(ys.Grow(reach[geom.Y], reach[geom.Y]))}
			next.box[geom.Y], next.box[geom.X] = ys.Within(box[geom.Y]), xs.Within(box[geom.X])
			areas = appendArea(areas, first, next, geom.Y)
		}
		if len(areas) == first+1 {
			areas = appendArea(areas[:first], 0, areas[first], geom.X)
		}
	}
	return areas
}

// appendArea joins next to the last of the areas from first on, if that is of its kind and has
// the same span on the other axis.
func appendArea(areas []area, first int, next area, along int) []area {
	last, other := len(areas)-1, geom.Y+geom.X-along
	if last < first || areas[last].opaque != next.opaque || areas[last].box[other] != next.box[other] {
		return append(areas, next)
	}
	areas[last].box[along].Hi = next.box[along].Hi
	return areas
}

// alphaSearch goes down a column of areas, and looks at no row twice.
type alphaSearch struct {
	plane        *raster.Plane
	down, across geom.Axis
	xs           geom.Span
	searched     int // the end of the rows seen or not needed
	found        int // the last row that is not opaque
}

func (s *alphaSearch) opaque(ys geom.Span) bool {
	ys = s.down.Cover(ys)
	for y := max(ys.Lo, s.searched); y < ys.Hi && s.found < ys.Lo; y++ {
		row, _ := s.down.Index(y)
		for run := range geom.Wrapped(s.across.Length, s.xs) {
			if !raster.Opaque(s.plane.Bytes(row, run.Lo, run.Len())) {
				s.found = y
			}
		}
		s.searched = y + 1
	}
	return s.found < ys.Lo
}
