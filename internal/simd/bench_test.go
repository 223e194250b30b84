package simd

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// benchLength is the samples in a row. A band of such rows stays in the first or second cache.
const benchLength = 1024

// BenchmarkPrimitives times one call of each at the level in use.
func BenchmarkPrimitives(b *testing.B) {
	t := &trial{Rand: rand.New(rand.NewPCG(1, 2))}
	calls := map[string]func(){}
	for _, more := range []func(*trial, map[string]func()){conversionCalls, tapCalls, meanCalls, engineCalls, float64Calls, storedCalls} {
		more(t, calls)
	}
	for _, name := range slices.Sorted(maps.Keys(calls)) {
		b.Run(name, func(b *testing.B) {
			call := calls[name]
			for b.Loop() {
				call()
			}
		})
	}
}

// spacedRows share one allocation, so that they do not compete for the same sets of the cache.
func (t *trial) spacedRows(count, n int) [][]float32 {
	return slices.Collect(slices.Chunk(t.floats(count*(n+Cell)), n+Cell))
}

func conversionCalls(t *trial, calls map[string]func()) {
	const n = benchLength
	rows, rgba, plane := t.spacedRows(Band, n), t.bytes(4*n), t.bytes(n)
	for _, format := range formats {
		samples := t.samples(format, Band, n)
		calls[fmt.Sprint("Widen/", format)] = func() { Widen(rows, 0, samples, n, false) }
		calls[fmt.Sprint("Narrow/", format)] = func() { Narrow(samples, rows, n, IgnoreAlpha) }
		if isImageFormat(format) {
			calls[fmt.Sprint("Premultiply/", format)] = func() { Widen(rows, 0, samples, n, true) }
			calls[fmt.Sprint("LimitToAlpha/", format)] = func() { Narrow(samples, rows, n, LimitToAlpha) }
			calls[fmt.Sprint("DivideByAlpha/", format)] = func() { Narrow(samples, rows, n, DivideByAlpha) }
		}
	}
	calls["CopyAlpha"] = func() { CopyAlpha(rows[0], rows[1], n) }
	calls["DecodeYCbCr/full"] = func() { DecodeYCbCr(rgba, plane, plane, plane, 0) }
	calls["DecodeYCbCr/half"] = func() { DecodeYCbCr(rgba, plane, plane, plane, 1) }
}

func tapCalls(t *trial, calls map[string]func()) {
	const n = benchLength
	src, dst := t.spacedRows(32, n+2*Block), t.spacedRows(Band, n)
	sinks := map[string]*Sink{"rows": {Rows: dst}, "bytes": {Rows: dst, Samples: t.samples(Uint8, Band, n), Step: LimitToAlpha}}
	for _, radius := range []int{1, 4, 12} {
		weights := t.floats(2*radius + 1)
		half := Symmetric(weights[radius:])
		for _, step := range []int{1, 4} {
			calls[fmt.Sprint("Slide/radius", radius, "/step", step)] = func() { Slide(dst, src[:Band], weights, n, step) }
			calls[fmt.Sprint("Across/radius", radius, "/step", step)] = func() { half.Across(dst, src[:Band], n, step) }
		}
		var taps []Tap
		for i := range len(weights) * len(weights) {
			taps = append(taps, Tap{Link{int32(i % len(weights)), int32(i / len(weights))}, 1})
		}
		square, column := NewStencil(taps, 1), NewStencil(taps[:len(weights)], 1)
		for name, sink := range sinks {
			calls[fmt.Sprint("Down/radius", radius, "/", name)] = func() { half.Down(sink, src, n) }
			calls[fmt.Sprint("Stencil/radius", radius, "/", name)] = func() { square.Apply(sink, src, n, 1) }
		}
		bytes := slices.Collect(slices.Chunk(t.bytes(32*(n+Block)), n+Block))
		calls[fmt.Sprint("ApplyToBytes/radius", radius)] = func() { column.ApplyToBytes(dst, bytes, n, true) }
	}
}

func meanCalls(t *trial, calls map[string]func()) {
	const n, spaced = benchLength, benchLength + Block
	bytes, fixed := slices.Collect(slices.Chunk(t.bytes(16*spaced), spaced)), slices.Collect(slices.Chunk(t.fixed(16*spaced), spaced))
	for _, radius := range []int{1, 6} {
		m := NewMean(symmetricWeights(t.Rand, radius))
		calls[fmt.Sprint("Mean/FromBytes/radius", radius)] = func() { m.FromBytes(fixed[15][:n], bytes) }
		calls[fmt.Sprint("Mean/Apply/radius", radius)] = func() { m.Apply(fixed[15][:n], fixed) }
		calls[fmt.Sprint("Mean/ToBytes/radius", radius)] = func() { m.ToBytes(bytes[15][:n], fixed, true) }
	}
}

func engineCalls(t *trial, calls map[string]func()) {
	const n, steps = benchLength / 4, Cell
	rows, cells, out := t.spacedRows(Band*25, n+2*Block), t.floats(2*n*Cell), t.floats(n*Cell)
	state, weights := t.floats(maxOrder*n), t.floats(7)
	calls["ToLanes"] = func() { ToLanes(cells, Cell, rows[:Cell], 0, n) }
	calls["FromLanes"] = func() { FromLanes(rows[:Cell], 0, cells, Cell, n) }
	calls["Resample"] = func() { Resample(out, cells, weights, n, Steps{Cell, Cell}, Cell) }
	for order := 2; order <= maxOrder; order++ {
		r := NewRecursion([]float32{0.6, -0.3, 0.5, -0.2, 0.7}[:order], weights[:order], 1)
		calls[fmt.Sprint("Recursion/order", order)] = func() { r.Run(Write, out, cells, state, steps, n, n) }
	}
	for _, count := range []int{1, 4, 6} {
		pairs := slices.Repeat([]Pair{{cells, cells[n:], 1}}, count)
		calls[fmt.Sprint("Running/pairs", count)] = func() { Running{Count: steps, Dst: n, Plus: n, Minus: n}.Sum(out, state[:n], pairs) }
	}
	links := []Link{{0, 0}, {1, 1}, {2, 2}, {3, 0}, {4, 3}}
	for _, reduction := range []Reduction{Sum, Max} {
		g := NewGather(reduction, []Step{{Row: 5, Groups: []Group{{reduction.Neutral(), links}}}, {Row: 6, Groups: []Group{{2, links}, {3, links}}}})
		calls[fmt.Sprint("Gather/reduction", reduction)] = func() { g.Apply(rows, n, 1) }
	}
	linear, lower := t.floats(25), make([][]float32, 25)
	for i := range lower {
		lower[i] = linear[:i+1]
	}
	sink := &Sink{Rows: t.spacedRows(Band, n)}
	dense, sparse := NewDenseQuadratic(linear, lower), NewSparseQuadratic(linear, lower)
	calls["Quadratic/dense"] = func() { dense.Apply(sink, rows, n) }
	calls["Quadratic/sparse"] = func() { sparse.Apply(sink, rows, n) }
}

func float64Calls(t *trial, calls map[string]func()) {
	const n, spaced = benchLength / 2, benchLength/2 + 3*Block + CacheLine/8
	rows := slices.Collect(slices.Chunk(t.float64s(32*spaced), spaced))
	dst, src := rows[:Band], rows[Band:]
	for _, format := range formats {
		samples := t.samples(format, Band, n)
		calls[fmt.Sprint("float64/Widen/", format)] = func() { Widen(dst, 0, samples, n, false) }
		calls[fmt.Sprint("float64/Narrow/", format)] = func() { Narrow(samples, dst, n, IgnoreAlpha) }
	}
	for _, taps := range []int{3, 9, 25} {
		weights := t.float64s(taps * taps)
		for _, step := range []int{1, 3, 4} {
			calls[fmt.Sprint("float64/Slide/taps", taps, "/step", step)] = func() { Slide(dst, src[:Band], weights[:taps], n, step) }
		}
		links := tabulate(taps*taps, func(i int) Link { return Link{int32(i % taps), int32(i / taps)} })
		square, column := NewStencil64(links, weights, 1), NewStencil64(links[:taps], weights[:taps], 1)
		calls[fmt.Sprint("float64/Stencil/square", taps)] = func() { square.Apply(dst, src, n, 1, nil) }
		calls[fmt.Sprint("float64/Stencil/column", taps)] = func() { column.Apply(dst, src, n, 1, nil) }
	}
}

func storedCalls(t *trial, calls map[string]func()) {
	const n = 4 * benchLength
	row, from := t.bytes(n), t.bytes(n)
	calls["SwapPairs"] = func() { SwapPairs(row, n) }
	calls["TakeAlpha/other"] = func() { TakeAlpha(row, from, n, 1) }
	calls["TakeAlpha/own"] = func() { TakeAlpha(row, row, n, 1) }
	calls["CopyAlphaBytes"] = func() { CopyAlphaBytes(row, from, n, 4) }
}
