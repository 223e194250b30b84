package simd

import (
	"math"
	"slices"
	"testing"
)

// planesOf has a share of NaNs if it is holed. Its last plane ends after n floats.
func planesOf[T Float](t *trial, count, pitch, n int, holed bool) Planes[T] {
	p := Planes[T]{recast[T](t.memory(((count-1)*pitch + n) * FormatOf[T]().Size())), pitch}
	for i := range p.Samples {
		p.Samples[i] = T(when(holed && t.IntN(5) == 0, nan, t.Float64()))
	}
	return p
}

func (p Planes[T]) values(count, n int) (values []float64) {
	for c := range count {
		values = append(values, asFloat64s(p.Row(c)[:n])...)
	}
	return values
}

func (p Planes[T]) at(c, x int) float64 { return float64(p.Row(c)[x]) }

type referenceRun = func(t *trial, n int) (got, want []float64)

func inBothFloats(t *testing.T, tolerance, floor float64, single, double referenceRun) {
	t.Helper()
	t.Run("float32", func(t *testing.T) { againstReference(t, tolerance, floor, single) })
	t.Run("float64", func(t *testing.T) { againstReference(t, tolerance, floor, double) })
}

func TestSplitAndJoin(t *testing.T) {
	inBothFloats(t, 0, 1, splitAndJoin[float32], splitAndJoin[float64])
}

func splitAndJoin[T Float](t *trial, n int) (got, want []float64) {
	channels := 1 + t.IntN(10)
	pixels, planes := planesOf[T](t, 1, 0, n*channels, false).Samples, planesOf[T](t, channels, n+3, n, false)
	planes.Split(pixels, channels, n)
	joined := planesOf[T](t, 1, 0, n*channels, false).Samples
	planes.Join(joined, channels, n)
	want = tabulate(n*channels, func(i int) float64 { return float64(pixels[i%n*channels+i/n]) })
	return append(planes.values(channels, n), asFloat64s(joined)...), append(want, asFloat64s(pixels)...)
}

func TestWeighPixels(t *testing.T) {
	inBothFloats(t, 1.5e-4, 1e-33, weighPixels[float32], weighPixels[float64])
}

func weighPixels[T Float](t *trial, n int) (got, want []float64) {
	formula := PixelWeights{Channels: 1 + t.IntN(MostChannels), Factor: []float32{0.1, 9, 200}[t.IntN(3)], Holes: t.IntN(2) == 0}
	logs, padded := tabulate(1+t.IntN(3), func(int) float32 { return -9 * t.Float32() }), RoundUp(n, WeightUnit)
	centres, others := planesOf[T](t, formula.Channels, 200, padded, true), planesOf[T](t, formula.Channels, 200, padded+len(logs)-1, true)
	weights := planesOf[T](t, len(logs), padded, padded, false)
	WeighPixels(weights, centres, others, logs, n, formula)
	return weights.values(len(logs), n), tabulate(len(logs)*n, func(i int) float64 {
		square := 0.0
		for c := range formula.Channels {
			d := others.at(c, i%n+i/n) - centres.at(c, i%n)
			square += when(math.IsNaN(d), when(formula.Holes, 0, inf), d*d)
		}
		return math.Exp2(float64(logs[i/n]) - float64(formula.Factor)*square)
	})
}

func TestMeansOfNeighbours(t *testing.T) {
	inBothFloats(t, 1e-5, 1, meansOfNeighbours[float32], meansOfNeighbours[float64])
}

func meansOfNeighbours[T Float](t *trial, n int) (got, want []float64) {
	const pitch, centre = 210, 0.5
	holes, channels, padded := t.IntN(2) == 0, 1, RoundUp(n, Block)
	if !holes {
		channels += t.IntN(MostChannels)
	}
	b := Neighbours[T]{Count: 1 + t.IntN(4), Backwards: t.IntN(2) == 0, Stride: pitch}
	b.Values, b.Weights = planesOf[T](t, channels, pitch, padded+b.Count-1, holes), planesOf[T](t, b.Count, pitch, padded, false).Samples
	own, coverage := planesOf[T](t, channels, pitch, padded, holes), planesOf[T](t, 1, 0, padded, false)
	sums, totals := planesOf[T](t, channels, pitch, padded, false), planesOf[T](t, 1, 0, padded, false).Samples
	clear(sums.Samples)
	clear(totals)
	b.AddTo(sums, totals, own, channels, n, holes)
	for c := range channels {
		SettleMeans(sums.Row(c), totals, own.Row(c), coverage.Samples, n, centre)
	}
	return sums.values(channels, n), tabulate(channels*n, func(i int) float64 {
		var sum, total float64
		c, x := i/n, i%n
		add := func(weight, value float64) {
			if !math.IsNaN(value) {
				sum, total = sum+weight*value, total+weight
			}
		}
		add(centre*coverage.at(0, x)*coverage.at(0, x), own.at(c, x))
		for k := range b.Count {
			if back := b.Count - 1 - k; b.Backwards {
				add(float64(b.Weights[k*pitch+x+back]), b.Values.at(c, x+back))
			} else {
				add(float64(b.Weights[k*pitch+x]), b.Values.at(c, x+k))
			}
		}
		return sum / total
	})
}

func TestPatchColumns(t *testing.T) {
	inBothFloats(t, 1e-5, 1, patchColumns[float32], patchColumns[float64])
}

func patchColumns[T Float](t *trial, n int) (got, want []float64) {
	const pitch, toOther, toCoverage = 500, 5, 250
	term, add, padded := PatchTerm(t.IntN(3)), t.IntN(2) == 0, RoundUp(n, Cell)
	p := PatchColumns[T]{Pitch: pitch, Other: toOther, Coverage: toCoverage, Height: 1 + t.IntN(9)}
	p.Rows = PatchRows(p.Height)
	block := planesOf[T](t, p.Rows+p.Height-1, pitch, toCoverage+toOther+padded, false)
	for range 20 {
		block.Row(t.IntN(p.Height))[t.IntN(n)] = T(nan)
	}
	p.Samples = block.Samples
	sums := planesOf[T](t, p.Rows, padded, padded, false)
	want = sums.values(p.Rows, n)
	p.Sum(sums, n, term, add)
	for i := range want {
		want[i] *= when(add, 1, 0)
		for y, x := i/n, i%n; y < i/n+p.Height; y++ {
			d, share := block.at(y, x+toOther)-block.at(y, x), block.at(y, x+toCoverage)*block.at(y, x+toCoverage+toOther)
			want[i] += [...]float64{d * d, when(math.IsNaN(d), 0, share*d*d), when(math.IsNaN(d), 0, share)}[term]
		}
	}
	return sums.values(p.Rows, n), want
}

func TestWeighPatches(t *testing.T) {
	inBothFloats(t, 1.5e-4, 1e-33, weighPatches[float32], weighPatches[float64])
}

func weighPatches[T Float](t *trial, n int) (got, want []float64) {
	formula, padded := PatchWeights{Rows: 1 + t.IntN(3), Width: 1 + t.IntN(8), Offset: 4, Factor: 2, Full: 3}, RoundUp(n, WeightUnit)
	squares, counts := planesOf[T](t, formula.Rows, 200, padded+formula.Width-1, false), planesOf[T](t, formula.Rows, 200, padded+formula.Width-1, false)
	clear(counts.Samples[:10])
	if t.IntN(2) == 0 {
		counts.Samples = nil
	}
	weights := planesOf[T](t, formula.Rows, padded, padded, false)
	WeighPatches(weights, squares, counts.Samples, n, formula)
	return weights.values(formula.Rows, n), tabulate(formula.Rows*n, func(i int) float64 {
		along := func(p Planes[T]) (sum float64) {
			for x := range formula.Width {
				sum += p.at(i/n, i%n+x)
			}
			return sum
		}
		sum := along(squares)
		if counts.Samples != nil {
			sum = when(along(counts) > 0, sum*3/along(counts), 0)
		}
		return math.Exp2(min(4-2*sum, 0))
	})
}

func TestHarmonics(t *testing.T) {
	againstReference(t, 2e-4, 1, func(t *trial, n int) (got, want []float64) {
		count, padded := MostHarmonics>>t.IntN(2), RoundUp(n, Cell)
		even, odd := slices.Clone(t.floats(count)), slices.Clone(t.floats(count))
		h, phases := NewHarmonics(even, odd), t.floats(2*n)
		for i := range phases {
			phases[i] /= 2
		}
		own, others, moments, totals := t.floats(padded*h.Terms()), t.floats(padded*h.Terms()), t.floats(padded), t.floats(padded)
		h.Expand(own, phases[:n])
		h.Expand(others, phases[n:])
		h.Contract(moments, totals, own, others, n)
		want = make([]float64, 2*n)
		for x := range n {
			for k := range count {
				sine, cosine := math.Sincos(2 * math.Pi * float64(2*k+1) * (float64(phases[n+x]) - float64(phases[x])))
				want[x] += float64(odd[k]) * sine
				want[n+x] += float64(even[k]) * cosine
			}
		}
		return asFloat64s(slices.Concat(moments[:n], totals[:n])), want
	})
}

func TestBanded(t *testing.T) {
	againstReference(t, 1e-5, 1, func(t *trial, n int) (got, want []float64) {
		const rows, columns = 3, 12
		size := BandedUnit * (1 + n%3)
		b, src, dst := NewBanded(make([]int32, rows*BandedInts), t.floats(rows*columns)), t.floats(columns*size), t.floats(rows*size)
		want = make([]float64, len(dst))
		for r := range rows {
			first := t.IntN(columns)
			weights := b.Append(first, t.IntN(columns-first+1))
			for k := range weights {
				weights[k] = t.Float32()
				for i := range size {
					want[r*size+i] += float64(weights[k]) * float64(src[(first+k)*size+i])
				}
			}
		}
		b.Apply(dst, src, size, 0, rows)
		AddScaled(dst, src[:size], 3)
		for i := range size {
			want[i] += 3 * float64(src[i])
		}
		return asFloat64s(dst), want
	})
}
