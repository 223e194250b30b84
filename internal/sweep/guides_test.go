package sweep

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// guide is a further input of a pass, with its exact samples.
type guide struct {
	plan  Plan
	exact func(source reference.Array) reference.Array
}

func viewAs[T grid.Number](a reference.Array) raster.View {
	return raster.View(reference.View(a, reference.Samples[T](a)))
}

// drawGuide is the source or another grid, perhaps after a pixel stage or other passes. It has a border of its own.
func drawGuide(r *rand.Rand, shape []int, ways *seen) guide {
	g := guide{func(in Signal) Signal { return in }, func(a reference.Array) reference.Array { return a }}
	if r.IntN(3) > 0 {
		other := noise(r, conformance.Pick(r, 1, 2, 5), shape)
		view := conformance.Pick(r, viewAs[uint8], viewAs[int16], viewAs[float32], viewAs[float64])(other)
		g.plan = func(in Signal) Signal { return in.Beside(&view) }
		g.exact = func(a reference.Array) reference.Array {
			other.Border = a.Border
			return other
		}
	}
	stages := toy{Spec{Plan: func(in Signal) Signal { return in }}, func(a reference.Array) reference.Array { return a }}
	switch r.IntN(3) {
	case 0:
		stages = graphToy(r, len(shape), ways)
	case 1:
		stages = doubling
	}
	border, fill := grid.Border(r.IntN(5)), float64(r.IntN(9))
	return guide{
		func(in Signal) Signal {
			out := stages.Plan(g.plan(in))
			out.Border, out.Fill = border, Flat(fill)
			return out
		},
		func(a reference.Array) reference.Array {
			out := stages.exact(g.exact(a))
			out.Border, out.Fill = border, fill
			return out
		},
	}
}

var doubling = toy{
	Spec{Plan: func(in Signal) Signal {
		return Map(in, func(row []float32, _ [][]float32, pixels int) {
			for i := range row[:pixels*in.Channels] {
				row[i] *= 2
			}
		})
	}},
	func(a reference.Array) reference.Array { return a.Along(0, []float64{2}, 0) },
}

func (s *seen) noteGuide(t *Tile, number int) {
	first, e := &t.job.pass.inputs[0], &t.job.pass.inputs[number]
	for way, taken := range map[string]bool{
		"other channels": e.node.channels != first.node.channels, "another type": e.format != first.format,
		"another border": e.border != first.border, "a view": e.node.view != nil, "a lazy guide": t.job.frame.stored[e.node.id].view == nil,
		"a computed guide": t.job.run.maker[e.node.id] != nil,
	} {
		if taken {
			s.Store(way, true)
		}
	}
}

// addGuides adds to each sample the last channel of every guide's pixel at an offset. It reads the guides as T.
func addGuides[T simd.Float](t *Tile, offset geom.Point, channels []int, ways *seen) {
	ways.note(t)
	n := t.Xs.Len() * t.Channels
	own, out, sums := Read[float32](t, 0), Write[float32](t), Rows[float32](t, 1, n)
	readers, rows := make([]Reader[T], len(channels)), make([][][]T, len(channels))
	for i := 1; i < len(channels); i++ {
		ways.noteGuide(t, i)
		readers[i] = Read[T](t, i)
		readers[i].Seek(offset)
		rows[i] = Rows[T](t, 1, t.Xs.Len()*readers[i].Pixel())
	}
	for y := range t.Bands(t.Ys, 1) {
		own.Load(sums, y, t.Xs)
		for i := 1; i < len(channels); i++ {
			readers[i].Load(rows[i], y+offset[geom.Y], t.Xs.Shift(offset[geom.X]))
			for x := range sums[0][:n] {
				sums[0][x] += float32(rows[i][0][(x/channels[0]+1)*channels[i]-1])
			}
		}
		out.Store(sums, y, t.Xs)
	}
}

// guidedToy is a pass of addGuides.
func guidedToy(r *rand.Rand, shape []int, ways *seen) toy {
	var offset, reach geom.Point
	first := geom.MaxAxes - len(shape)
	for axis := first; axis < geom.MaxAxes; axis++ {
		offset[axis] = conformance.Pick(r, 0, 0, 1, -3)
		reach[axis] = max(offset[axis], -offset[axis])
	}
	guides := make([]guide, 1+r.IntN(2))
	for i := range guides {
		guides[i] = drawGuide(r, shape, ways)
	}
	format := conformance.Pick(r, simd.Float32, simd.Float64)
	plan := func(in Signal) Signal {
		in = in.Part()
		signals, channels := []Signal{}, []int{in.Channels}
		for _, g := range guides {
			signal := g.plan(in)
			signals, channels = append(signals, signal), append(channels, signal.Channels)
		}
		layout := in.LayoutFor(reach)
		arranged := geom.Arrange(layout, offset, 0)
		if slices.ContainsFunc(arranged[:geom.Y], func(planes int) bool { return planes != 0 }) {
			ways.Store("in planes", true)
		}
		return in.Then(layout, Pass{
			Reach: geom.Arrange(layout, reach, 0), Guides: format, Tiling: Tiling{Width: 512, Height: 16, Seamless: true},
			Run: func(t *Tile) { ByFormat(format, addGuides[float32], addGuides[float64])(t, arranged, channels, ways) },
		}, signals...)
	}
	return toy{Spec{Plan: plan}, func(a reference.Array) reference.Array {
		sums := reference.With(a, a.Data)
		for _, g := range guides {
			shifted := g.exact(a)
			for axis, distance := range offset[first:] {
				shifted = shifted.Along(axis, []float64{1}, -distance)
			}
			for i := range sums.Data {
				sums.Data[i] += shifted.Data[(i/a.Channels+1)*shifted.Channels-1]
			}
		}
		return sums
	}}
}

func checkGuided(t *testing.T, count int, ways *seen, shapes ...[]int) {
	for round := range rounds(count) {
		t.Run(fmt.Sprint(round), func(t *testing.T) {
			r := rand.New(rand.NewPCG(9, uint64(round)))
			shape := shapes[round%len(shapes)]
			check(t, r, guidedToy(r, shape, ways), noise(r, conformance.Pick(r, 1, 3, 4), shape))
		})
	}
}

func TestGuidesInTinyBlocks(t *testing.T) {
	defer UseBlocksOf(2000)()
	var ways seen
	checkGuided(t, 150, &ways, []int{900}, []int{30, 50}, []int{60, 3}, []int{9, 11, 25}, []int{5, 6, 1, 9}, []int{40, 260})
	ways.require(t, "blocks", "wrapped", "in planes", "other channels", "another type", "another border", "a view", "a lazy guide", "a computed guide")
}

func TestGuidesOfThinShapes(t *testing.T) {
	var ways seen
	checkGuided(t, 36, &ways, []int{33001}, []int{7001, 5}, []int{110, 101, 3}, []int{3, 4001, 3})
	ways.require(t, "merged", "turned", "stacked")
}

func TestGuidesOfSlabsInPlace(t *testing.T) {
	var ways seen
	checkGuided(t, 4, &ways, []int{1100, 300})
	ways.require(t, "slabs")
}

// The last rows read the first through the guide, though the call's border does not wrap.
func TestAWrappingGuideOfSlabsInPlace(t *testing.T) {
	var ways seen
	var offset geom.Point
	offset[geom.Y] = 1
	plan := func(in Signal) Signal {
		wrapping := in
		wrapping.Border = grid.Wrap
		run := func(t *Tile) { addGuides[float32](t, offset, []int{1, 1}, &ways) }
		return in.Then(geom.Natural, Pass{Reach: offset, Tiling: Tiling{Width: 512, Height: 16, Seamless: true}, Run: run}, wrapping)
	}
	r := rand.New(rand.NewPCG(1, 2))
	a := noise(r, 1, []int{7000, 300})
	a.Border = grid.Clamp
	check(t, r, toy{Spec{Plan: plan}, func(a reference.Array) reference.Array {
		a.Border = grid.Wrap
		return a.Along(0, []float64{1, 1}, 0)
	}}, a)
	ways.require(t, "slabs")
}

// A huge sample has the tile run again with the signal scaled down. Weights must stay as they are.
func TestTheGuardLeavesGuidesAlone(t *testing.T) {
	const n = 40
	a := reference.Array{Shape: []int{n}, Channels: 1, Data: slices.Repeat([]float64{-0x1p127}, n)}
	weights := viewAs[float32](reference.Array{Shape: a.Shape, Channels: 1, Data: slices.Repeat([]float64{0.25}, n)})
	guards := map[guard]bool{}
	weigh := func(t *Tile) {
		guards[t.guard] = true
		rows, out := Rows[float32](t, 2, n), Write[float32](t)
		Read[float32](t, 0).Load(rows[:1], 0, t.Xs)
		Read[float32](t, 1).Load(rows[1:], 0, t.Xs)
		for i, weight := range rows[1][:n] {
			rows[0][i] *= weight
		}
		out.Store(rows[:1], 0, t.Xs)
	}
	plan := func(in Signal) Signal {
		return in.Then(geom.Natural, Pass{Sum: &Sum{Gain: 1}, Tiling: Tiling{Width: 512, Height: 16}, Run: weigh}, in.Beside(&weights))
	}
	got := conformance.Filtered[float32, float32](t, New(Spec{Plan: plan}), a)
	conformance.Near(t, "a quarter", got, slices.Repeat([]float64{-0x1p125}, n), 0)
	if !guards[shrunk] {
		t.Error("the tile never ran scaled down")
	}
}
