package sweep

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// These tests run toy filters on small whole numbers, so any misplaced sample shows exactly.

// seen collects the ways in which tiles were run.
type seen struct{ sync.Map }

func (s *seen) note(t *Tile) {
	j, layout := t.job, t.job.pass.layout
	for way, taken := range map[string]bool{
		"merged": layout.Merged, "turned": !layout.Merged && layout.Across != geom.X, "stacked": j.segment > 0, "joined": j.joins,
		"blocks": j.run.block != j.run.box.Size(), "slabs": j.step == j.run.last() && j.out.box != j.run.box,
		"fused": len(j.maps) > 0, "lazy": j.input().pixels != nil, "shared slot": j.run.slots < len(j.run.steps)-1,
		"wrapped": slices.ContainsFunc(j.out.box[:], func(s geom.Span) bool { return s.Lo < 0 }),
	} {
		if taken {
			s.Store(way, true)
		}
	}
}

func (s *seen) require(t *testing.T, ways ...string) {
	t.Helper()
	for _, way := range ways {
		if _, ok := s.Load(way); !ok {
			t.Errorf("no case was %s", way)
		}
	}
}

// toy is a filter with its exact result.
type toy struct {
	Spec
	exact func(reference.Array) reference.Array
}

func direct(w Weights, ways *seen) Compiled {
	stencil := w.Stencil()
	return w.Summing(func(t *Tile) {
		ways.note(t)
		t.CheckResults(w.Window)
		strips, out := Read[float32](t, 0).Strips(&w.Window), Write[float32](t)
		scratch := Rows[float32](t, simd.Band, t.Xs.Len()*t.Channels)
		for y := range t.Bands(t.Ys, simd.Band) {
			for i := range strips.All() {
				strip := &strips.All()[i]
				rows := strip.Rows(y)
				ways.noteStrip(&strips, strip)
				out.StoreBand(&Band{Y: y, Step: 1, Xs: strip.Xs, Scratch: scratch, Fetch: strip.Next()}, func(sink *simd.Sink) {
					stencil.Apply(sink, rows, strip.Xs.Len()*t.Channels, t.Channels)
				})
			}
		}
	})
}

// windowToy has two weights in the corners of a window.
func windowToy(r *rand.Rand, dims int, ways *seen) toy {
	shape, anchor, count := make([]int, dims), make([]int, dims), 1
	for axis := range shape {
		shape[axis] = conformance.Pick(r, 1, 2, 4)
		anchor[axis] = r.IntN(shape[axis])
		count *= shape[axis]
	}
	w := Weights{Window: geom.WindowOf(shape, anchor), Values: make([]float64, count), Axes: dims}
	w.Values[0], w.Values[count-1] = 1, 2
	return toy{
		w.Spec("window", direct(w, ways), Add, func(other Weights) Compiled { return direct(other, ways) }),
		func(a reference.Array) reference.Array { return a.Correlate(w.Values, shape, anchor) },
	}
}

// echo is the line x(i) + 2·x(i + distance).
type echo struct{ distance int }

func (e *echo) Reach() int      { return max(e.distance, -e.distance) }
func (e *echo) Cost() grid.Cost { return Products(2) }

func (e *echo) weights() []float64 {
	if e == nil {
		return []float64{1}
	}
	weights := make([]float64, 2*e.Reach()+1)
	weights[e.Reach()], weights[e.Reach()+e.distance] = 1, 2
	return weights
}

func separableToy(r *rand.Rand, dims int, ways *seen) toy {
	var lines [geom.MaxAxes]*echo
	for axis := geom.MaxAxes - dims; axis < geom.MaxAxes; axis++ {
		lines[axis] = conformance.Pick(r, nil, &echo{1}, &echo{-3}, &echo{7})
	}
	plane := func(down, across *echo, src Source) Pass {
		rows, columns := down.weights(), across.weights()
		w := Weights{Window: geom.WindowOf([]int{len(rows), len(columns)}, []int{len(rows) / 2, len(columns) / 2})}
		for _, a := range rows {
			for _, b := range columns {
				w.Values = append(w.Values, a*b)
			}
		}
		return direct(w, ways)(src)
	}
	lined := Separable[*echo]{On: func(axis, _ int) *echo { return lines[axis] }, Plane: plane, Linear: r.IntN(4) > 0}
	spec := lined.Spec(Spec{Name: "separable"})
	return toy{spec, func(a reference.Array) reference.Array {
		for axis, line := range lines[geom.MaxAxes-dims:] {
			a = a.Along(axis, line.weights(), len(line.weights())/2)
		}
		return a
	}}
}

// graphToy applies toys in turn, some of them to the negated signal, or less their own input.
func graphToy(r *rand.Rand, dims int, ways *seen) toy {
	whole := toy{Spec{Plan: func(in Signal) Signal { return in }}, func(a reference.Array) reference.Array { return a }}
	for range 1 + r.IntN(3) {
		before, part := whole, conformance.Pick(r, windowToy, separableToy)(r, dims, ways)
		negates, subtracts := r.IntN(3) == 0, r.IntN(3) == 0
		whole.Plan = func(in Signal) Signal {
			in = before.Plan(in)
			channels := in.Channels
			if negates {
				in = Map(in, func(row []float32, _ [][]float32, pixels int) {
					for i := range row[:simd.RoundUp(pixels*channels, simd.Block)] {
						row[i] = -row[i]
					}
				})
			}
			if !subtracts {
				return in.Through(&part.Spec)
			}
			return Map(in.Through(&part.Spec), func(row []float32, others [][]float32, pixels int) {
				for i := range row[:pixels*channels] {
					row[i] -= others[0][i]
				}
			}, in)
		}
		whole.exact = func(a reference.Array) reference.Array {
			in := before.exact(a)
			in.Data = slices.Clone(in.Data)
			for i := 0; negates && i < len(in.Data); i++ {
				in.Data[i] = -in.Data[i]
			}
			out := in.Blank()
			for i, v := range part.exact(in).Data {
				out.Data[i] = v
				if subtracts {
					out.Data[i] -= in.Data[i]
				}
			}
			return out
		}
	}
	return whole
}

// noise has a Fill of zero, which the toys that are not marked as Linear also keep.
func noise(r *rand.Rand, channels int, shape []int) reference.Array {
	a := reference.New(channels, shape...)
	for i := range a.Data {
		a.Data[i] = float64(r.IntN(4))
	}
	a.Border = grid.Border(r.IntN(5))
	return a
}

// check filters a region, and then all of it in place.
func check(t *testing.T, r *rand.Rand, f toy, a reference.Array) {
	t.Helper()
	what := fmt.Sprint(a.Shape, " × ", a.Channels, ", ", a.Border)
	want, data := f.exact(a), reference.Samples[float32](a)
	opts := &grid.Options{Border: a.Border, Workers: 1 + r.IntN(3)}
	low, high := make([]int, len(a.Shape)), make([]int, len(a.Shape))
	for axis, length := range a.Shape {
		low[axis] = r.IntN(length/2 + 1)
		high[axis] = length - r.IntN(length-low[axis])/2
	}
	out := make([]float32, len(data))
	part, err := reference.View(a, out).Sub(low, high)
	conformance.Must(t, err)
	conformance.Must(t, New(f.Spec).Apply(t.Context(), part, reference.View(a, data), opts))
	region := want.Blank()
	reference.Each(a.Shape, func(index int, at []int) {
		for axis, i := range at {
			if i < low[axis] || i >= high[axis] {
				return
			}
		}
		copy(region.Data[index*a.Channels:][:a.Channels], want.Data[index*a.Channels:])
	})
	conformance.Near(t, fmt.Sprint(what, ", from ", low, " to ", high), reference.With(a, out).Data, region.Data, 0)

	conformance.Must(t, New(f.Spec).Apply(t.Context(), reference.View(a, data), reference.View(a, data), opts))
	conformance.Near(t, what+", in place", reference.With(a, data).Data, want.Data, 0)
}

func rounds(full int) int {
	if testing.Short() {
		return full / 3
	}
	return full
}

func TestGraphsInTinyBlocks(t *testing.T) {
	defer UseBlocksOf(2000)()

	var ways seen
	r := rand.New(rand.NewPCG(1, 2))
	for range rounds(300) {
		shape := conformance.Pick(r, []int{900}, []int{50, 70}, []int{60, 3}, []int{2, 200}, []int{12, 17, 25}, []int{30, 9, 40}, []int{5, 6, 1, 9})
		check(t, r, graphToy(r, len(shape), &ways), noise(r, conformance.Pick(r, 1, 3, 4), shape))
	}
	ways.require(t, "blocks", "fused", "lazy", "shared slot", "wrapped", "merged", "joined")
}

func TestThinShapes(t *testing.T) {
	var ways seen
	r := rand.New(rand.NewPCG(3, 4))
	for range rounds(90) {
		shape := conformance.Pick(r, []int{33001}, []int{7001, 5}, []int{5, 7001}, []int{110, 101, 3}, []int{3, 4001, 3}, []int{6001, 2, 3}, []int{33001, 1})
		check(t, r, graphToy(r, len(shape), &ways), noise(r, conformance.Pick(r, 1, 1, 2), shape))
	}
	ways.require(t, "merged", "turned", "stacked")
}

func TestSlabsInPlace(t *testing.T) {
	var ways seen
	r := rand.New(rand.NewPCG(5, 6))
	for range rounds(9) {
		shape := conformance.Pick(r, []int{900000}, []int{3000, 300}, []int{300, 50, 60})
		check(t, r, graphToy(r, len(shape), &ways), noise(r, 1, shape))
	}
	ways.require(t, "slabs")
}

func TestLayouts(t *testing.T) {
	const z = geom.Y - 1
	for _, c := range []struct {
		shape, reach []int
		want         geom.Layout
	}{
		{[]int{500, 500}, []int{1, 1}, geom.Natural},
		{[]int{500, 500, 3}, []int{1, 1, 0}, geom.Layout{Down: z, Across: geom.Y, Merged: true}},
		{[]int{500, 400, 3}, []int{1, 1, 1}, geom.Layout{Down: geom.Y, Across: z}},
		{[]int{90000, 5}, []int{1, 0}, geom.Layout{Down: z, Across: geom.Y, Merged: true}},
		{[]int{90000, 100}, []int{1, 0}, geom.Natural},
		{[]int{900, 2, 100}, []int{1, 0, 1}, geom.Layout{Down: z, Across: geom.X}},
		{[]int{9, 5}, []int{1, 1}, geom.Natural},
	} {
		src := Source{Dims: len(c.shape), Size: geom.Ones, Step: geom.Ones}
		src.Channels = 1
		var reach geom.Point
		copy(src.Size[geom.MaxAxes-src.Dims:], c.shape)
		copy(reach[geom.MaxAxes-src.Dims:], c.reach)
		if got := src.LayoutFor(reach); got != c.want {
			t.Errorf("%v with reach %v: got %+v, want %+v", c.shape, c.reach, got, c.want)
		}
	}
}

// Each tile waits until all seven are at work.
func TestSevenWorkersRunAtOnce(t *testing.T) {
	const workers = 7
	var arrived atomic.Int64
	spec := Spec{Plan: func(in Signal) Signal {
		pass := copying(in.Form, in.Channels)
		run := pass.Run
		pass.Run = func(tile *Tile) {
			arrived.Add(1)
			for arrived.Load() < workers {
				runtime.Gosched()
			}
			run(tile)
		}
		return in.Then(geom.Natural, pass)
	}}
	a := noise(rand.New(rand.NewPCG(1, 1)), 1, []int{7 * 128, 512})
	out := make([]uint8, len(a.Data))
	err := New(spec).Apply(context.Background(), reference.View(a, out), reference.View(a, a.Data), &grid.Options{Workers: workers})
	conformance.Must(t, err)
	conformance.Near(t, "the copy", reference.With(a, out).Data, a.Data, 0)
}

func TestScratchBetweenStepsDoesNotGrowWithDepth(t *testing.T) {
	scratch := func(depth int) float64 {
		reach := geom.Point{}
		reach[geom.Y] = 30
		c := &call{}
		c.src, _ = raster.Of(make([]uint8, 1), 1, []int{1, 1})
		in := Signal{call: c, Source: Source{Dims: 3, Size: geom.Point{1, 1, 1, 1, 1, depth, 512, 512}, Step: geom.Ones}}
		in.Channels = 1
		in = in.with(&node{view: &c.src})
		pass := Pass{Reach: reach, Tiling: Tiling{Width: 2048, Height: 512}}
		result := in.Then(geom.Natural, pass).Then(geom.Layout{Down: geom.Y - 1, Across: geom.X}, pass)
		r := &run{call: c, box: geom.BoxOf(geom.Point{}, in.Size)}
		r.schedule(result)
		conformance.Must(t, r.chooseBlocks())
		return r.blockBytes
	}
	for _, depth := range []int{256, 4000, 1 << 20} {
		if bytes := scratch(depth); bytes == 0 || bytes > 16<<20 {
			t.Errorf("a depth of %d takes %v bytes", depth, bytes)
		}
	}
}

func TestWideHalosAreComputedAgainToKeepScratchInBounds(t *testing.T) {
	const height, width = 2000, 3000
	c := &call{}
	c.src, _ = raster.Of(make([]uint8, height*width), 1, []int{height, width})
	in := Signal{call: c, Source: Source{Dims: 2, Size: c.src.Size(), Step: geom.Ones}}.Beside(&c.src)
	pass := Pass{Tiling: Tiling{Width: 2048, Height: 2048}}
	pass.Reach[geom.Y], pass.Reach[geom.X] = 260, 260
	r := &run{call: c, box: geom.BoxOf(geom.Point{}, in.Size)}
	r.schedule(in.Then(geom.Natural, pass).Then(geom.Natural, pass).Then(geom.Natural, pass))
	conformance.Must(t, r.chooseBlocks())
	if r.blockBytes > 4.5*height*width {
		t.Errorf("blocks of %v take %v bytes", r.block, r.blockBytes)
	}
}

func TestSlabsShareTheCallersTile(t *testing.T) {
	tiles, slabs := map[*Tile]bool{}, map[geom.Box]bool{}
	spec := Spec{Plan: func(in Signal) Signal {
		pass := copying(in.Form, in.Channels)
		run := pass.Run
		pass.Run = func(t *Tile) {
			tiles[t], slabs[t.job.out.box] = true, true
			run(t)
		}
		return in.Then(geom.Natural, pass)
	}}
	DropScratch()
	idleTiles <- new(Tile)
	idleTiles <- new(Tile)
	g, _ := grid.Of(make([]uint8, 1<<20), 1024, 1024)
	conformance.Must(t, New(spec).Apply(t.Context(), g, g, &grid.Options{Workers: 1}))
	if len(slabs) < 2 || len(tiles) != 1 {
		t.Errorf("%d slabs took %d tiles", len(slabs), len(tiles))
	}
}

func TestABlockWithAllItsHaloGoesFirst(t *testing.T) {
	const side = 1500
	var tops []int
	idle := Pass{Reach: geom.Point{geom.Y: 1, geom.X: 1}, Tiling: Tiling{Height: side, Width: side}, Run: func(*Tile) {}}
	watched := idle
	watched.Run = func(tile *Tile) { tops = append(tops, tile.Ys.Lo) }
	spec := Spec{Plan: func(in Signal) Signal { return in.Then(geom.Natural, idle).Then(geom.Natural, watched) }}
	src, err := grid.Of(make([]uint8, side*side), side, side)
	conformance.Must(t, err)
	dst, err := grid.Of(make([]uint8, side*side), side, side)
	conformance.Must(t, err)
	conformance.Must(t, New(spec).Apply(t.Context(), dst, src, &grid.Options{Workers: 1}))
	if tops[0] == 0 || !slices.Contains(tops, 0) {
		t.Errorf("the blocks start at the rows %v", tops)
	}
}
