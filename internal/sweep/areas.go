package sweep

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// quickPlan has the samples of a result in those areas of the source where all rows within reach suit it.
// The areas lie at fixed places, so that a region has the bits of the whole.
type quickPlan struct {
	result   Signal
	suits    func(t *Tile, source *raster.Plane, y int, xs geom.Span) bool
	onOpaque bool
	width    int // of an area, in pixels
}

// WhereOpaque is for a filter on premultiplied colour that has a quicker plan for stored
// integers. Where the source or the destination has straight alpha, it uses the plan general,
// except from 8 bits to 8 bits in areas that are opaque: there the two models are the same.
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
	out.node.quick = &quickPlan{result: quick(in), suits: isOpaque, onOpaque: true, width: 1024}
	return out
}

func isOpaque(_ *Tile, source *raster.Plane, y int, xs geom.Span) bool {
	return raster.Opaque(source.Bytes(y, xs.Lo, xs.Len()))
}

// WhereComplete is the result of general, except in areas of an image without alpha where all
// samples are finite and none is one of the marks. There it is that of quick.
func (in Signal) WhereComplete(marks []float64, quick, general Plan) Signal {
	out, src := general(in), &in.call.src
	if in.node.view != src || !src.InMemory() || in.Dims > 2 || in.Model.HasAlpha() {
		return out
	}
	if len(marks) == 0 {
		marks = []float64{math.NaN()}
	}
	suits := ByFormat(in.Format, completeTest[float32], completeTest[float64])(marks, in.Channels)
	// The search waits for memory, which streams best in long rows.
	out.node.quick = &quickPlan{result: quick(in), suits: suits, width: 2048}
	return out
}

func completeTest[T simd.Float](marks []float64, channels int) func(*Tile, *raster.Plane, int, geom.Span) bool {
	return func(t *Tile, source *raster.Plane, y int, xs geom.Span) bool {
		var row []T
		ahead := 0
		if source.Packed() && source.Format() == simd.FormatOf[T]() {
			row, ahead = raster.SamplesOf[T](source.Bytes(y, xs.Lo, xs.Len())), 2*source.Stride()
		} else {
			rows, _ := borrow[T](&t.spares, 1, xs.Len()*channels)
			raster.Read(source, rows, 0, y, xs.Lo, xs.Len(), false, &t.buffers)
			row = rows[0]
			t.spares.used--
		}
		return !slices.ContainsFunc(marks, func(mark float64) bool { return !simd.Complete(row[:xs.Len()*channels], T(mark), ahead) })
	}
}

// planQuick prepares the run of the result's quickPlan, if it has one that pays.
func (r *run) planQuick() error {
	plan := r.result.node.quick
	if plan == nil {
		return nil
	}
	quick := &run{control: r.control, call: r.call, dst: r.dst, box: r.box, workers: r.workers, onOpaque: plan.onOpaque, hasAreas: true}
	quick.schedule(plan.result)
	for _, s := range quick.steps {
		if plan.onOpaque && len(quick.steps) > 1 && s.pass.In.Floating() {
			return nil
		}
	}
	if !r.cutsFreely() || !quick.cutsFreely() {
		return nil
	}
	r.quick = quick
	return quick.chooseBlocks()
}

// cutsFreely reports whether any rectangle of an image can be computed by itself, with the same bits.
func (g *graph) cutsFreely() bool {
	return !slices.ContainsFunc(g.steps, func(s *step) bool { return s.pass.layout != geom.Natural || !s.pass.Seamless })
}

// areaSize is that of the parts of the source that suit the quick run or not as a whole.
func (r *run) areaSize() geom.Point {
	size, reach := geom.Ones, r.quick.reach()
	size[geom.Y] = simd.RoundUp(max(128, 2*reach[geom.Y]), simd.Cell)
	size[geom.X] = simd.RoundUp(max(r.result.node.quick.width, 8*reach[geom.X]), simd.Block)
	return size
}

// fillByAreas is fill for a run that has a quick one for some areas. A worker looks at some
// areas and then filters them, while they are in its cache.
func (r *run) fillByAreas(out *target) {
	size, area := out.box.Size(), r.areaSize()
	workers, share := workersFor(size.Product(), r.result.Channels, r.workers), r.shareOf(&out.box)/size.Product()
	unit := r.quick.block
	if len(r.quick.steps) == 1 {
		unit = r.quick.last().pass.tiling(size, workers).size
	}
	for axis := range unit {
		unit[axis] = simd.RoundUp(unit[axis], area[axis])
	}
	units := geom.CutAtMultiples(&out.box, unit)
	unitWorkers, tileWorkers := workers, 1
	if units.Count() < workers || max(r.blockBytes, r.quick.blockBytes) > privateBytes {
		unitWorkers, tileWorkers = 1, workers
	}
	r.each(units.Count(), unitWorkers, func(t *Tile, index int) {
		t.areas = r.sortAreas(t, t.areas[:0], units.At(index), area)
		for _, a := range t.areas {
			chosen := r
			if a.quick {
				chosen = r.quick
			}
			blocks := geom.Cut(&a.box, chosen.block)
			for i := 0; i < blocks.Count() && !r.stop(); i++ {
				t.frame.compute(chosen, t, out, blocks.At(i), share, tileWorkers)
			}
		}
	})
}

// area is a rectangle of outputs. It is quick if all within their reach suits that run.
type area struct {
	box   geom.Box
	quick bool
}

// sortAreas appends few rectangles that make up the box.
func (r *run) sortAreas(t *Tile, areas []area, box geom.Box, size geom.Point) []area {
	src, reach := &r.quick.result.Source, r.quick.reach()
	down, across := src.Axis(geom.Y), src.Axis(geom.X)
	plane := r.call.src.Plane(geom.Point{}, geom.Natural)
	width, height := size[geom.X], size[geom.Y]
	for left := box[geom.X].Lo / width * width; left < box[geom.X].Hi; left += width {
		xs := geom.Span{Lo: left, Hi: left + min(width, across.Length-left)}
		search := areaSearch{plan: r.result.node.quick, tile: t, plane: &plane, down: down, across: across, searched: math.MinInt, found: math.MinInt}
		search.xs = across.Cover(xs.Grow(reach[geom.X], reach[geom.X]))
		first := len(areas)
		for top := box[geom.Y].Lo / height * height; top < box[geom.Y].Hi && !r.stop(); top += height {
			ys := geom.Span{Lo: top, Hi: top + min(height, down.Length-top)}
			next := area{box, search.suits(ys.Grow(reach[geom.Y], reach[geom.Y]))}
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
	if last < first || areas[last].quick != next.quick || areas[last].box[other] != next.box[other] {
		return append(areas, next)
	}
	areas[last].box[along].Hi = next.box[along].Hi
	return areas
}

// areaSearch goes down a column of areas, and looks at no row twice.
type areaSearch struct {
	plan         *quickPlan
	tile         *Tile
	plane        *raster.Plane
	down, across geom.Axis
	xs           geom.Span
	searched     int // the end of the rows seen or not needed
	found        int // the last row that does not suit
}

func (s *areaSearch) suits(ys geom.Span) bool {
	ys = s.down.Cover(ys)
	for y := max(ys.Lo, s.searched); y < ys.Hi && s.found < ys.Lo; y++ {
		row, _ := s.down.Index(y)
		for run := range geom.Wrapped(s.across.Length, s.xs) {
			if !s.plan.suits(s.tile, s.plane, row, run) {
				s.found = y
			}
		}
		s.searched = y + 1
	}
	return s.found < ys.Lo
}
