package main

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/volterra"
)

// table2 is the paper's: milliseconds for its CPU, and for each method with its transfers.
var table2 = []struct {
	width, height int
	ms            [4]float64
}{
	{640, 480, [4]float64{18.89, 2.967, 2.631, 1.406}}, {800, 600, [4]float64{50.25, 6.898, 6.130, 2.707}},
	{1024, 768, [4]float64{88.41, 9.849, 9.074, 4.120}}, {1280, 720, [4]float64{103.8, 11.06, 10.39, 4.586}},
	{1440, 900, [4]float64{137.0, 15.04, 13.95, 5.982}}, {1920, 1080, [4]float64{220.6, 22.43, 20.85, 8.595}},
	{2560, 1440, [4]float64{391.3, 37.18, 34.66, 14.45}}, {3840, 2160, [4]float64{938.7, 83.33, 81.10, 30.14}},
}

func newLoops(dst, src []float32, width, height, channels int) *loops {
	linear, quadratic := measure.RandomQuadratic(9)
	floats := func(weights []float64) []float32 { return reference.Samples[float32](reference.Array{Data: weights}) }
	return &loops{floats(linear), floats(quadratic), dst, src, width, height, channels}
}

func quadratic() {
	linear, products := measure.RandomQuadratic(9)
	f := measure.Must(volterra.New(linear, products, 3, 3))
	// race times the loops, the engine and any others.
	race := func(width, height, channels int, others ...func() float64) []float64 {
		p := measure.NewPicture(measure.Float, height, width*channels)
		p.Src, p.Dst = measure.Must(grid.Interleaved(p.Floats, channels, height, width)), measure.Must(grid.Interleaved(p.FloatsOut, channels, height, width))
		l := newLoops(p.FloatsOut, p.Floats, width, height, channels)
		return measure.Race(append([]func() float64{
			measure.Timed(l.sequential), measure.Timed(l.perPixel), measure.Timed(l.weightsHeld), measure.Timed(p.Run(f, 1)),
		}, others...)...)
	}

	measure.Table("Table 2: ms on three channels of float32, with the paper's in brackets",
		"size", "sequential", "1: per pixel", "2: weights held", "3: tiled with a halo", "speed-up of 3")
	plain := operations(grid.Cost{Additions: 53, Multiplications: 99})
	measure.Row("operations", plain, plain, plain, operations(f.Cost(2)), "")
	for _, size := range table2 {
		cells, ms := []string{fmt.Sprintf("%d×%d", size.width, size.height)}, race(size.width, size.height, 3)
		for i, paper := range size.ms {
			cells = append(cells, fmt.Sprintf("%s (%s)", measure.Figure(ms[i]), measure.Figure(paper)))
		}
		measure.Row(append(cells, fmt.Sprintf("%.0f× (%.0f×)", ms[0]/ms[3], size.ms[0]/size.ms[3]))...)
	}

	ms := race(measure.Side, measure.Side, 1, measure.Timed(multiplyAdds(54*measure.Side*measure.Side)))
	measure.Table("2048×2048 float32", "fastest Go loop, ms", "volterra, ms", "speed-up", "54 multiply-adds alone, ms", "share of that peak")
	loop := min(ms[0], ms[1], ms[2])
	measure.Row(measure.Figure(loop), measure.Figure(ms[3]), fmt.Sprintf("%.0f×", loop/ms[3]), measure.Figure(ms[4]), fmt.Sprintf("%.0f%%", 100*ms[4]/ms[3]))
}

// multiplyAdds does that many on aligned rows in the first cache, at the core's peak rate.
func multiplyAdds(count int) func() {
	const n = 1024
	taps := make([]simd.Tap, simd.LongSum)
	for i := range taps {
		taps[i] = simd.Tap{Link: simd.Link{Row: int32(i)}, Weight: 1}
	}
	stencil, src := simd.NewStencil(taps, 1), slices.Repeat([][]float32{make([]float32, n)}, len(taps)+simd.Band)
	dst := &simd.Sink{Rows: slices.Repeat([][]float32{make([]float32, n)}, simd.Band)}
	return func() {
		for range count / (len(taps) * simd.Band * n) {
			stencil.Apply(dst, src, n, 1)
		}
	}
}
