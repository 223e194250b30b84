package fft

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func weightsOf(weight func(index int) float64, shape ...int) sweep.Weights {
	w := sweep.Weights{Window: geom.WindowOf(shape, make([]int, len(shape))), Axes: len(shape)}
	reference.Each(shape, func(index int, _ []int) { w.Values = append(w.Values, weight(index)) })
	return w
}

// inTiles correlates in tiles of a given shape. Unless settled, it shows the transform's noise.
func inTiles(w sweep.Weights, s Shape, settled bool) grid.Filter {
	return watched(newKernel(w).planFor(s), settled, func(*worker) {})
}

// watched is inTiles for a plan, and shows each worker when it is done.
func watched(p *plan, settled bool, see func(*worker)) grid.Filter {
	spec := Spec(p.Weights)
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		pass := p.pass(in.Size, false)
		pass.Run = func(t *sweep.Tile) {
			worker := newWorker(p, t)
			worker.size, worker.hidesNoise = in.Size, !settled
			worker.run()
			see(&worker)
		}
		return in.Then(geom.Natural, pass)
	}
	return sweep.New(spec)
}

func shapeOf(w sweep.Weights, segmentCount int, tile ...int) Shape {
	return Shape{tile: withSegments(raster.Pad(tile, 1), segmentCount), kernel: withSegments(w.Size(), 1)}
}

var kindsOfTile = []struct {
	name               string
	grid, kernel, tile []int
	segments           int
}{
	{"radices 3 and 5", []int{70, 90}, []int{4, 7}, []int{30, 80}, 1},
	{"radices 2, 4 and 8", []int{150, 140}, []int{5, 3}, []int{128, 128}, 1},
	{"rows that fill no cell", []int{20, 50}, []int{3, 3}, []int{6, 16}, 1},
	{"one complex row", []int{5, 50}, []int{2, 3}, []int{2, 48}, 1},
	{"a line beyond the first cache", []int{9, 1300}, []int{2, 9}, []int{4, 1280}, 1},
	{"no stages across", []int{70, 40}, []int{9, 1}, []int{32, 32}, 1},
	{"no stages down", []int{37, 70}, []int{1, 9}, []int{12, 32}, 1},
	{"segments of one row", []int{2000}, []int{21}, []int{64}, 12},
	{"segments of several rows", []int{5, 700}, []int{3, 21}, []int{8, 64}, 4},
	{"a volume", []int{14, 20, 40}, []int{3, 4, 5}, []int{10, 16, 32}, 1},
	{"planes side by side", []int{7, 9, 20}, []int{1, 3, 3}, []int{4, 6, 16}, 1},
	{"an axis without stages in the middle", []int{9, 5, 6, 20}, []int{3, 1, 2, 3}, []int{6, 2, 4, 16}, 2},
}

func TestEveryKindOfTile(t *testing.T) {
	for _, c := range kindsOfTile {
		for i, level := range conformance.Levels() {
			r := rand.New(rand.NewPCG(1, uint64(i)))
			w, a := weightsOf(func(int) float64 { return r.NormFloat64() }, c.kernel...), reference.New(1+i%3, c.grid...)
			for i := range a.Data {
				a.Data[i] = float64(r.Float32())
			}
			a.Data[r.IntN(len(a.Data))], a.Border = math.NaN(), grid.Border(i)
			restore := simd.Use(level)
			got, err := a.Through(inTiles(w, shapeOf(w, c.segments, c.tile...), true))
			restore()
			conformance.Must(t, err)
			want := a.Correlate(w.Values, c.kernel, make([]int, len(c.kernel)))
			conformance.Near(t, fmt.Sprint(c.name, ", ", level), got.Data, want.Data, 1e-6*w.Magnitude())
		}
	}
}

func TestAVeryWideKernelIsCutIntoSegments(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	w, a := weightsOf(func(int) float64 { return r.Float64() }, widestKernel+77), reference.New(1, 9000)
	for i := range a.Data {
		a.Data[i] = float64(r.Float32())
	}
	a.Data[8000], a.Data[30] = math.Inf(-1), math.NaN()
	s := ShapeFor(w.Window, LargeGrid(w))
	if s.kernel[segments] == 1 {
		t.Fatalf("the shape is %v", s)
	}
	got, err := a.Through(sweep.New(Spec(w)))
	conformance.Must(t, err)
	conformance.Near(t, "the signal", got.Data, a.Along(0, w.Values, 0).Data, 1e-6*w.Magnitude())
}

// Zeros stay exact only if noise is a true bound. These samples and weights add up their errors.
func TestNoiseStaysBelowItsBound(t *testing.T) {
	conformance.Slow(t)
	r, worst := rand.New(rand.NewPCG(1, 2)), 0.0
	patterns := []func(y, x int) float64{
		func(y, x int) float64 { return min(float64(x/20+y/20), 1) },
		func(y, x int) float64 { return float64((x/32 + y/32) % 2) },
		func(y, x int) float64 { return min(float64(y/20), 1) * float64(1-2*((x+y)%2)) },
		func(y, x int) float64 { return min(float64(y/20), 1) * math.Cos(float64(x)) },
		func(y, _ int) float64 { return min(float64(y/20), 1) * float64(r.IntN(2)) },
	}
	for _, side := range []int{48, 160, 400} {
		for _, pattern := range patterns {
			a := reference.New(1, side-2, side-2)
			reference.Each(a.Shape, func(index int, at []int) { a.Data[index] = float64(float32(0.7 * pattern(at[0], at[1]))) })
			// A weight of the other sign keeps noise of either.
			for _, weights := range [][]float64{{1, 1, 1, 1, 1, 1, 1, 1, -1e-9}, {1, 0, 0, 0, 0, 0, 0, 0, -1e-9}, {1, -1, 1, -1, 1, -1, 1, -1, 1}} {
				w := weightsOf(func(i int) float64 { return weights[i] }, 3, 3)
				want := a.Correlate(weights, []int{3, 3}, []int{0, 0})
				for _, level := range conformance.Levels() {
					restore := simd.Use(level)
					got, err := a.Through(inTiles(w, shapeOf(w, 1, side, side), false))
					restore()
					conformance.Must(t, err)
					for i, value := range got.Data {
						worst = max(worst, math.Abs(value-want.Data[i])/0.7/w.Magnitude())
					}
				}
			}
		}
	}
	t.Logf("the largest error is %.2g", worst)
	if worst == 0 || worst > noise/2 {
		t.Errorf("the largest error is %.2g, want at most half of %g", worst, noise)
	}
}

func TestTilesStayModest(t *testing.T) {
	for _, shape := range [][]int{{21, 21}, {127, 127}, {21, 21, 21}, {1001}, {21, 21, 1}, {5, 5, 5, 5}} {
		w := weightsOf(func(int) float64 { return 1 }, shape...)
		src := LargeGrid(w)
		layout := src.LayoutFor(w.Reach())
		for _, level := range conformance.Levels() {
			restore := simd.Use(level)
			s := ShapeFor(w.Window.Arranged(layout), src.InLayout(layout))
			restore()
			if s.bytes() > 3<<20 || slices.Min(s.tile[:]) < 1 {
				t.Errorf("%v: kernel %v has tiles of %v", level, shape, s.tile)
			}
		}
	}
}
