package sweep

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// A plane is all Fill if it lies outside on the first axis, even where it is inside on the second.
func TestAPlaneOutsideOnOneOfTwoAxes(t *testing.T) {
	shape, anchor := []int{2, 2, 2, 2}, []int{0, 0, 0, 0}
	w := Weights{Window: geom.WindowOf(shape, anchor), Values: slices.Repeat([]float64{1}, 16)}
	a := noise(rand.New(rand.NewPCG(1, 2)), 1, []int{3, 3, 4, 40})
	a.Border, a.Fill = grid.Constant, 9
	got, err := a.Through(New(Spec{Plan: func(in Signal) Signal { return in.Then(geom.Natural, direct(w, new(seen))(in.Source)) }}))
	conformance.Must(t, err)
	conformance.Near(t, "the sums", got.Data, a.Correlate(w.Values, shape, anchor).Data, 0)
}

// eachOutput is a Run that asks for one output after another.
func eachOutput(ways *seen, output func(t *Tile, y, x int) float32) func(*Tile) {
	return func(t *Tile) {
		ways.note(t)
		out, rows := Write[float32](t), Rows[float32](t, 1, t.Xs.Len())
		for y := range t.Bands(t.Ys, 1) {
			for i := range t.Xs.Len() {
				rows[0][i] = output(t, y, t.Xs.Lo+i)
			}
			out.Store(rows, y, t.Xs)
		}
	}
}

func TestAStackKeepsThePhaseOfALattice(t *testing.T) {
	const length, lattice, first = 9000, 5, 1003
	var ways seen
	pass := Pass{Tiling: Tiling{Width: 1024, Height: 1, Lattice: lattice}}
	pass.Run = eachOutput(&ways, func(_ *Tile, _, x int) float32 { return float32(x % lattice) })
	a, out := reference.New(1, length), make([]float32, length)
	region, err := reference.View(a, out).Sub([]int{first}, []int{length})
	conformance.Must(t, err)
	f := New(Spec{Plan: func(in Signal) Signal { return in.Then(geom.Natural, pass) }})
	conformance.Must(t, f.Apply(t.Context(), region, reference.View(a, a.Data), nil))
	want := make([]float64, length)
	for x := first; x < length; x++ {
		want[x] = float64(x % lattice)
	}
	conformance.Near(t, "the phases", reference.With(a, out).Data, want, 0)
	ways.require(t, "stacked")
}

// Each output is the first sample in reach of its whole tile. The region starts on the last row
// of a tile, so that sample lies more than a tile's height before the slab.
func TestSlabsLeaveWhatAnAnchoredTileReads(t *testing.T) {
	const side, reach, height, width = 256, 3, 6 * 256, 1024
	var ways seen
	pass := Pass{Tiling: Tiling{Anchored: geom.Ones}}
	pass.Reach[geom.Y], pass.Anchored[geom.Y], pass.Anchored[geom.X] = reach, side, width
	pass.Run = func(tile *Tile) {
		first := Rows[float32](tile, 1, 1)
		Read[float32](tile, 0).Load(first, tile.Ys.Lo/side*side-reach, geom.Span{Hi: 1})
		eachOutput(&ways, func(*Tile, int, int) float32 { return first[0][0] })(tile)
	}
	data := make([]float32, height*width)
	for y := range height {
		data[y*width] = float32(y)
	}
	src, err := grid.Of(data, height, width)
	conformance.Must(t, err)
	region, err := src.Sub([]int{side - 1, 0}, []int{height, width})
	conformance.Must(t, err)
	f := New(Spec{Plan: func(in Signal) Signal { return in.Then(geom.Natural, pass) }})
	conformance.Must(t, f.Apply(t.Context(), region, src, &grid.Options{Workers: 1}))
	for y := side - 1; y < height; y++ {
		if got, want := data[y*width], max(y/side*side-reach, 0); got != float32(want) {
			t.Fatalf("row %d has read row %v, want %d", y, got, want)
		}
	}
	ways.require(t, "slabs")
}

// Joining would move the seams, and with them the bits of a pass that is not Seamless.
func TestOnlySeamlessPatchesJoinTheirBlocks(t *testing.T) {
	a := noise(rand.New(rand.NewPCG(1, 2)), 1, []int{300, 400})
	for _, seamless := range []bool{false, true} {
		joined := false
		f := New(Spec{Plan: func(in Signal) Signal {
			pass := copying(in.Form, in.Channels)
			run := pass.Run
			pass.Seamless, pass.Reach[geom.Y], pass.Reach[geom.X] = seamless, 2, 2
			pass.Height, pass.Width = a.Shape[0], a.Shape[1]
			pass.Run = func(tile *Tile) {
				block := tile.job.run.block
				joined = joined || tile.Ys.Len() > block[geom.Y] || tile.Xs.Len() > block[geom.X]
				run(tile)
			}
			return in.Patch(in.Then(geom.Natural, pass), func(box geom.Box) geom.Box { return box })
		}})
		out := make([]float32, len(a.Data))
		conformance.Must(t, f.Apply(t.Context(), reference.View(a, out), reference.View(a, reference.Samples[float32](a)), &grid.Options{Workers: 1}))
		conformance.Near(t, "the copy", reference.With(a, out).Data, a.Data, 0)
		if joined != seamless {
			t.Errorf("seamless %v: joined %v", seamless, joined)
		}
	}
}

// The destination is the source's upper half, and takes every other row.
func TestEveryOtherRowInPlace(t *testing.T) {
	const height, width, reach = 2000, 300, 5
	pass := Pass{Tiling: Tiling{Width: width, Height: 128}, Run: func(tile *Tile) {
		in, out, rows := Read[float32](tile, 0), Write[float32](tile), Rows[float32](tile, 1, width)
		for y := range tile.Bands(tile.Ys, 1) {
			in.Load(rows, 2*y-reach, tile.Xs)
			out.Store(rows, y, tile.Xs)
		}
	}}
	pass.Reach[geom.Y] = reach
	f := New(Spec{Plan: func(in Signal) Signal { return in.Then(geom.Natural, pass) }})
	a := noise(rand.New(rand.NewPCG(1, 2)), 1, []int{height, width})
	a.Border = grid.Wrap
	data := reference.Samples[float32](a)
	half, err := reference.View(a, data).Sub([]int{0, 0}, []int{height / 2, width})
	conformance.Must(t, err)
	conformance.Must(t, f.ApplyEvery(t.Context(), half, reference.View(a, data), []int{2, 1}, &grid.Options{Border: a.Border, Workers: 1}))
	got := reference.With(a, data).Data
	for y := range height / 2 {
		conformance.Near(t, fmt.Sprint("row ", y), got[y*width:][:width], a.Data[(2*y-reach+height)%height*width:][:width], 0)
	}
}
