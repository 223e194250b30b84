package simd

import (
	"math"
	"math/big"
	"slices"
	"testing"
)

func TestSamplewiseFloat64(t *testing.T) {
	type routine struct {
		run  func(row, a, b []float64, n int)
		want func(v, a, b float64) float64
	}
	for name, r := range map[string]routine{
		"Extrapolate": {
			func(row, a, _ []float64, n int) { Extrapolate(row, a, n, 0.1) },
			func(v, a, _ float64) float64 { return a + 0.1*(a-v) },
		},
		"Blend": {
			func(row, a, b []float64, n int) { Blend(row, a, b, n, 1.1) },
			func(v, a, b float64) float64 { return when(b == 1.1, v, a+b/1.1*(v-a)) },
		},
		"TakeWhereZero": {TakeWhereZero[float64], func(v, a, b float64) float64 { return when(b == 0, a, v) }},
		"TakeWhereNaN": {
			func(row, a, _ []float64, n int) { TakeWhereNaN(row, a, n) },
			func(v, a, _ float64) float64 { return when(math.IsNaN(v), a, v) },
		},
		"MarkEqual": {
			func(row, a, _ []float64, n int) { MarkEqual(row, a, n, 1.1) },
			func(v, a, _ float64) float64 { return when(a == 1.1, nan, v) },
		},
		"Differs": {
			func(row, a, _ []float64, n int) { Differs(row, a, n) },
			func(v, a, _ float64) float64 { return when(v == a, 0, 1) },
		},
		"ReplaceNaN": {
			func(row, _, _ []float64, n int) { ReplaceNaN(row, n, 0.1) },
			func(v, _, _ float64) float64 { return when(math.IsNaN(v), 0.1, v) },
		},
		"Mark": {
			func(row, a, _ []float64, n int) { Mark(row, a, n, 1.1) },
			func(_, a, _ float64) float64 { return when(a == 1.1, nan, a) },
		},
		"ZeroHoles": {
			func(row, a, _ []float64, n int) { ZeroHoles(row, a, n, 1.1) },
			func(_, a, _ float64) float64 { return when(a == 1.1 || math.IsNaN(a), 0, a) },
		},
		"WeighHoles": {
			func(row, a, _ []float64, n int) { WeighHoles(row, a, n, 1.1) },
			func(_, a, _ float64) float64 { return when(a == 1.1 || math.IsNaN(a), 0, 1) },
		},
		"TakeHoles": {
			func(row, a, b []float64, n int) { TakeHoles(row, a, b, n, 1.1) },
			func(v, a, b float64) float64 { return when(b == 1.1 || math.IsNaN(b), a, v) },
		},
		"Avoid": {
			func(row, _, _ []float64, n int) { Avoid(row, n, &Gap[float64]{0, 1.1, 0.5, -3, 7}) },
			func(v, _, _ float64) float64 { return when(v >= 0 && v <= 1.1, when(v < 0.5, -3, 7), v) },
		},
		"Ratio": {
			func(row, a, b []float64, n int) { Ratio(row, a, b, n, 0.25) },
			func(v, a, b float64) float64 { return when(a > 0.25, v/a, b) },
		},
		"Hypot": {
			func(row, a, _ []float64, n int) { Hypot(row, a, n) },
			func(v, a, _ float64) float64 { return math.Sqrt(v*v + a*a) },
		},
		"Divide": {
			func(row, _, _ []float64, n int) { Divide(row, n, 0.7) },
			func(v, _, _ float64) float64 { return v / 0.7 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			againstReference(t, 1e-15, 1, func(t *trial, n int) (got, want []float64) {
				rows := t.float64Rows(3, RoundUp(n, Block), 0, 1.1, 1.1+1e-12, nan, -inf)
				want = tabulate(n, func(i int) float64 { return r.want(rows[0][i], rows[1][i], rows[2][i]) })
				r.run(rows[0], rows[1], rows[2], n)
				return rows[0], want
			})
		})
	}
}

func TestRatioOfFloat64StaysFinite(t *testing.T) {
	againstReference(t, 0, 0, func(t *trial, _ int) (got, want []float64) {
		row := t.float64s(Block)
		copy(row, []float64{1e300, 1.5e308, -1.5e308})
		Ratio(row, slices.Repeat([]float64{0.5}, Block), t.float64s(Block), 3, 0)
		return row, []float64{2e300, math.MaxFloat64, -math.MaxFloat64}
	})
}

func TestHypotOfFloat64OverTheWholeRange(t *testing.T) {
	const smallestNormal = 0x1p-1022
	square := func(v float64) *big.Float { return new(big.Float).SetPrec(200).Mul(big.NewFloat(v), big.NewFloat(v)) }
	againstReference(t, 4e-16, smallestNormal, func(t *trial, n int) (got, want []float64) {
		row, other := t.float64s(RoundUp(n, Block), 0), t.float64s(RoundUp(n, Block), 0)
		want = tabulate(n, func(i int) float64 {
			exponent := []int{-1060, -1022, -600, 0, 600, 1023}[t.IntN(6)]
			row[i], other[i] = math.Ldexp(row[i], exponent), math.Ldexp(other[i], exponent-t.IntN(3))
			sum := square(row[i])
			root, _ := sum.Sqrt(sum.Add(sum, square(other[i]))).Float64()
			return root
		})
		Hypot(row, other, n)
		return row, want
	})
}

func TestExceedsFloat64(t *testing.T) {
	againstReference(t, 0, 0, func(t *trial, n int) (got, want []float64) {
		const limit = 1e200
		rows := t.float64Rows(3, n, nan)
		for _, peak := range []float64{limit, -math.Nextafter(limit, inf)} {
			rows[t.IntN(3)][t.IntN(n)] = peak
			got = append(got, when(Exceeds(rows, n, limit), 1, 0))
		}
		return got, []float64{0, 1}
	})
}

func TestPixelsOfFloat64(t *testing.T) {
	type routine struct {
		run  func(row, own []float64, n int)
		want func(row, own []float64, i int) float64 // i|3 is the alpha of i
	}
	for name, r := range map[string]routine{
		"MultiplyByAlpha": {
			func(row, _ []float64, n int) { MultiplyByAlpha(row, n, 3) },
			func(row, _ []float64, i int) float64 { return when(i%4 == 3, row[i], row[i]*row[i|3]/3) },
		},
		"Straighten": {
			func(row, _ []float64, n int) { Straighten(row, n, 3) },
			func(row, _ []float64, i int) float64 {
				return when(i%4 == 3, row[i], when(row[i|3] > 0.5, 3*row[i]/row[i|3], 0))
			},
		},
		"LimitColour": {
			func(row, _ []float64, n int) { LimitColour(row, n) },
			func(row, _ []float64, i int) float64 { return min(row[i], row[i|3]) },
		},
		"ScaleAlpha": {
			func(row, _ []float64, n int) { ScaleAlpha(row, n, 1.1) },
			func(row, _ []float64, i int) float64 { return when(i%4 == 3, 1.1*row[i], row[i]) },
		},
		"CopyAlpha":      {CopyAlpha[float64], func(row, own []float64, i int) float64 { return when(i%4 == 3, own[i], row[i]) }},
		"SpreadToPixels": {func(row, _ []float64, n int) { SpreadToPixels(row, n) }, func(row, _ []float64, i int) float64 { return row[i/4] }},
		"KeepAlpha": {
			func(row, own []float64, n int) { KeepAlpha(row, own, n, 0.3) },
			func(row, own []float64, i int) float64 {
				colour := row[i] - own[i]*(row[i|3]-0.3*own[i|3])/own[i|3]
				return when(i%4 == 3, own[i], when(own[i|3] > 0, colour, 0))
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			againstReference(t, 1e-14, 1, func(t *trial, pixels int) (got, want []float64) {
				rows := t.float64Rows(2, RoundUp(4*pixels, Block))
				want = tabulate(4*pixels, func(i int) float64 { return r.want(rows[0], rows[1], i) })
				r.run(rows[0], rows[1], 4*pixels)
				return rows[0], want
			})
		})
	}
}

func TestSlideFloat64(t *testing.T) {
	againstReference(t, 1e-14, 1, func(t *trial, n int) (got, want []float64) {
		weights, step := t.float64s(1+n%41), 1+t.IntN(5)
		src := t.float64Rows(2, RoundUp(n, Block)+(len(weights)-1)*step+Cell)
		want = tabulate(2*n, func(i int) (sum float64) {
			for tap, weight := range weights {
				sum += weight * src[i/n][i%n+tap*step]
			}
			return sum
		})
		dst := src
		if t.IntN(2) == 0 {
			dst = t.float64Rows(2, RoundUp(n, Block))
		}
		Slide(dst, src, weights, n, step)
		return slices.Concat(dst[0][:n], dst[1][:n]), want
	})
}

func TestStencil64(t *testing.T) {
	againstReference(t, 1e-13, 1, func(t *trial, n int) (got, want []float64) {
		height, width, rowStep, channels := 1+n%22, []int{0, 1, 3, 5, 30}[t.IntN(5)], 1+t.IntN(2), 1+t.IntN(4)
		links := tabulate(height*width, func(i int) Link { return Link{int32(i % height * rowStep), int32(i / height)} })
		weights := t.float64s(len(links)+1, make([]float64, t.IntN(2))...)[1:] // with zeros, or without
		s := NewStencil64(links, weights, rowStep)
		src, dst := t.float64Rows(s.Rows(), RoundUp(n, Block)+s.columns*channels), t.float64Rows(Band, RoundUp(n, Block))
		s.Apply(dst, src, n, channels, nil)
		for r, row := range dst {
			got = append(got, row[:n]...)
			want = append(want, tabulate(n, func(x int) (sum float64) {
				for i, link := range links {
					if weights[i] != 0 {
						sum += weights[i] * src[int(link.Row)+r*rowStep][x+int(link.Column)*channels]
					}
				}
				return sum
			})...)
		}
		return got, want
	})
}

func TestStencil64StopsBetweenParts(t *testing.T) {
	const taps = 3 * LongSum
	ones := slices.Repeat([]float64{1}, taps+Block)
	s := NewStencil64(tabulate(taps, func(i int) Link { return Link{Column: int32(i)} }), ones[:taps], 1)
	atEachLevel(t, func(t *testing.T) {
		dst := newTrial(0).float64Rows(Band, Block)
		s.Apply(dst, slices.Repeat([][]float64{ones}, Band), Block, 1, &stopsAfter{0})
		if dst[0][0] != LongSum {
			t.Errorf("%v taps were summed, want %d", dst[0][0], LongSum)
		}
	})
}

// reduce is a Reduction of two numbers, of which only the second may be NaN.
func reduce(r Reduction, total, v float64) float64 {
	if r == Sum {
		return total + v
	}
	return when(r == Max && v > total || r == Min && v < total, v, total)
}

var startOf = map[Reduction]float64{Sum: 0, Max: -inf, Min: inf}

func TestGatherFloat64(t *testing.T) {
	againstReference(t, 1e-15, 4, func(t *trial, n int) (got, want []float64) {
		r, channels := Reduction(t.IntN(3)), 1+t.IntN(4)
		groups := tabulate(1+t.IntN(2), func(int) Group {
			links := tabulate(1+t.IntN(3), func(int) Link { return Link{t.Int32N(3), t.Int32N(4)} })
			return Group{[]float64{t.Float64(), r.Neutral()}[t.IntN(2)], links}
		})
		g := NewGather(r, []Step{{Row: 3, Groups: groups}})
		rows := t.float64Rows(4, n+g.columns*channels+Block, nan, 0, 0.5)
		want = tabulate(n, func(x int) float64 {
			total := startOf[r]
			for _, group := range groups {
				for _, link := range group.Links {
					v, weight := rows[link.Row][x+int(link.Column)*channels], group.Weight
					total = reduce(r, total, when(r == Sum, v*weight, v+weight))
				}
			}
			return total
		})
		ApplyGather(g, nil, rows, n, channels)
		return rows[3], want
	})
}

func TestCombineAndScanFloat64(t *testing.T) {
	combiners := map[Reduction]Combiner{Sum: Adding(Float64), Max: Extreme(Max, Float64), Min: Extreme(Min, Float64)}
	againstReference(t, 0, 0, func(t *trial, extra int) (got, want []float64) {
		r, n, count := Reduction(t.IntN(3)), CombineBytes/8+extra-1, 1+t.IntN(6)
		c, sources, combined := combiners[r], t.float64Rows(count, n, nan, 0.25, 0.5), t.float64s(n)
		s := Scan[float64]{Dst: t.float64Rows(count, n), Sources: sources, Others: t.float64Rows(count, n), Before: t.float64s(n), After: t.float64s(n)}
		fill(s.Before, c.Neutral())
		Combine(c, combined, sources, n)
		s.Run(c, n)
		totals := slices.Repeat([]float64{startOf[r]}, n)
		for j, source := range sources {
			for i, v := range source {
				totals[i] = reduce(r, totals[i], v)
				want = append(want, reduce(r, totals[i], s.Others[j][i]))
			}
		}
		return slices.Concat(append(s.Dst, s.After, combined)...), slices.Concat(want, totals, totals)
	})
}

func TestKeysOfFloat64KeepTheOrder(t *testing.T) {
	ascending := []float64{-inf, -math.MaxFloat64, -1 - 0x1p-52, -1, -5e-324, math.Copysign(0, -1), 0, 5e-324, 1, 1 + 0x1p-52, inf}
	nans := []uint64{0x7ff0000000000001, 0x7ff8000000000000, 0xfff0000000000001, math.MaxUint64}
	atEachLevel(t, func(t *testing.T) {
		row := make([]float64, KeyBlock/8)
		copy(row, ascending)
		for i, bits := range nans {
			row[len(ascending)+i] = math.Float64frombits(bits)
		}
		keys := KeysIn[int64](recast[byte](row))[:len(ascending)+len(nans)]
		original := slices.Clone(keys)
		ToKeys(recast[byte](row), KeyBlock, Float64)
		for i := 1; i < len(keys); i++ {
			if below := keys[min(i, len(ascending))-1]; keys[i] <= below {
				t.Errorf("the key of %#x is not above %d", original[i], below)
			}
		}
		FromKeys(recast[byte](row), KeyBlock, Float64)
		if !slices.Equal(keys, original) {
			t.Errorf("%x came back as %x", original, keys)
		}
	})
}

func TestMediansOfFloat64(t *testing.T) {
	// The median of a, b and c is min(max(a, b), max(min(a, b), c)).
	ofThree := NewNetwork([]Stage{{
		Fetches: []Fetch{{Link{0, 0}, 0}, {Link{0, 1}, 1}, {Link{0, 2}, 2}},
		Sorts:   []Sort{{In: []int32{0, 1}, Out: []int32{0, 1}}},
		Bounds:  [][2]int32{{1, 1}, {0, 2}},
	}})
	againstReference(t, 0, 0, func(t *trial, extra int) (got, want []float64) {
		n, shape := KeyBlock/8+extra-1, [][2]int{{1, 3}, {3, 3}, {5, 5}}[t.IntN(3)]
		height, width := shape[0], shape[1]
		src, dst := t.float64Rows(height+MostSquareRows-1, RoundUp(n+width, KeyBlock/8), 1, 1+0x1p-52, -inf), t.byteRows(MostSquareRows, RoundUp(8*n, KeyBlock))
		want = tabulate(n, func(x int) float64 {
			window := tabulate(height*width, func(i int) float64 { return src[i/width][x+i%width] })
			slices.Sort(window)
			return window[len(window)/2]
		})
		keys, r := tabulate(len(src), func(y int) []byte { return recast[byte](src[y]) }), KeyRows{Length: 8 * n, Key: 8, Pixel: 8}
		if height > 1 && SquareTakesFloats(width, r.Key) {
			SquareMedian(dst, keys, r, width)
			return recast[float64](dst[0]), want
		}
		for _, row := range keys {
			ToKeys(row, len(row), Float64)
		}
		if height == 1 {
			ofThree.Apply(dst[:1], keys, r, t.bytes(ofThree.Scratch()), func() bool { return false })
		} else {
			SquareMedian(dst, keys, r, width)
		}
		FromKeys(dst[0], 8*n, Float64)
		return recast[float64](dst[0]), want
	})
}
