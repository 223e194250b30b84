package simd

import "math"

// MostChannels is how many channels of a pixel share a weight, or a pass over the weights.
const MostChannels = 4

// WeightUnit is how many weights are made at a time.
const WeightUnit = 2 * Cell

// powerOfTwo is within 1e-4 of 2^exponent, for an exponent up to 0. It is 0 for a NaN, and where
// a float32 would be denormal.
func powerOfTwo(exponent float32) float32 {
	const unit, bias = 1 << 23, 126
	if !(exponent > -bias) {
		return 0
	}
	whole := int32(exponent) - 1
	fraction := exponent - float32(whole) - 0.5
	mantissa := 1.414111843 + fraction*(0.9804190868+fraction*(0.3431039396+fraction*0.07802452726))
	return math.Float32frombits(uint32((whole+bias)*unit + int32(mantissa*unit)))
}

// PixelWeights compares pixels with their neighbours in a row.
type PixelWeights struct {
	Channels int
	Factor   float32
	// Holes leaves out a channel in which either pixel is NaN. Without it, such a pair has no weight.
	Holes bool
}

// WeighPixels makes a row of weights for each of the logs, for n floats rounded up to a WeightUnit:
//
//	weights.Row(i)[x] = 2^(logs[i] − Factor · Σc (others.Row(c)[x+i] − centres.Row(c)[x])²)
func WeighPixels[T Float](weights, centres, others Planes[T], logs []float32, n int, p PixelWeights) {
	n = RoundUp(n, WeightUnit)
	require(p.Channels <= MostChannels && centres.Pitch == others.Pitch, "no such pixels")
	weights.require(len(logs), n)
	centres.require(p.Channels, n)
	others.require(p.Channels, n+len(logs)-1)
	done := weighPixelsVector(&weights.Samples[0], weights.Pitch, &centres.Samples[0], &others.Samples[0], centres.Pitch, p.Channels,
		&logs[0], len(logs), n, -p.Factor, p.Holes)
	if done {
		return
	}
	for i, log := range logs {
		row := weights.Row(i)[:n]
		clear(row)
		for c := range p.Channels {
			own := centres.Row(c)[:n]
			for x, other := range others.Row(c)[i:][:n] {
				if d := other - own[x]; !p.Holes || !isNaN(d) {
					row[x] += d * d
				}
			}
		}
		for x, square := range row {
			row[x] = T(powerOfTwo(log - p.Factor*float32(square)))
		}
	}
}

// Neighbours is a run of pixels, with a row of weights for each.
type Neighbours[T Float] struct {
	Values  Planes[T]
	Weights []T
	Count   int
	// Backwards says that each is left of the one before. Its weights then begin one place earlier too.
	Backwards bool
	Stride    int // of the rows of weights
}

// AddTo adds the neighbours to the sums of a weighted mean, for n floats rounded up to a Block. With
// w = Weights[i·Stride + x] and q = x + i, or Backwards w = Weights[i·Stride + x + last − i] and q = x + last − i:
//
//	sums.Row(c)[x] += w · (own.Row(c)[x] − Values.Row(c)[q])
//	totals[x] += w
//
// Differences lose no digits to an offset. With holes there is one channel: a NaN among the
// values has no weight, and one of own counts as 0.
func (b *Neighbours[T]) AddTo(sums Planes[T], totals []T, own Planes[T], channels, n int, holes bool) {
	totals = blocks(totals, n)
	n = len(totals)
	last, first, step := b.Count-1, 0, 1
	if b.Backwards {
		first, step = last, -1
	}
	weightStep := b.Stride + min(step, 0)
	require(last >= 0 && channels <= MostChannels && (channels == 1 || !holes), "no such neighbours")
	require(own.Pitch == sums.Pitch && b.Values.Pitch == sums.Pitch, "pitches differ")
	require(weightStep >= 0 && first+last*weightStep+n <= len(b.Weights), "weights too short")
	sums.require(channels, n)
	own.require(channels, n)
	b.Values.require(channels, n+last)
	done := addNeighboursVector(&sums.Samples[0], &totals[0], &own.Samples[0], &b.Values.Samples[first], sums.Pitch, channels,
		&b.Weights[first], weightStep, step, b.Count, n, holes)
	if done {
		return
	}
	for i := range b.Count {
		weights := b.Weights[first+i*weightStep:][:n]
		if holes {
			addPresent(sums.Samples, totals, own.Samples, b.Values.Samples[first+i*step:], weights)
			continue
		}
		for c := range channels {
			row, centres, values := sums.Row(c)[:n], own.Row(c)[:n], b.Values.Row(c)[first+i*step:][:n]
			for x, weight := range weights {
				row[x] += weight * (centres[x] - values[x])
			}
		}
		for x, weight := range weights {
			totals[x] += weight
		}
	}
}

func addPresent[T Float](sums, totals, own, values, weights []T) {
	for x, weight := range weights {
		if d := withoutNaN(own[x]) - values[x]; !isNaN(d) {
			sums[x] += weight * d
			totals[x] += weight
		}
	}
}

func withoutNaN[T Float](v T) T {
	if isNaN(v) {
		return 0
	}
	return v
}

// SettleMeans turns a row of the sums that AddTo has made into means, for n floats rounded up to a Block. Each
// own sample counts centre·coverage² times, unless it is NaN. A sample without weight becomes its own.
func SettleMeans[T Float](row, totals, own, coverage []T, n int, centre T) {
	row, totals, own, coverage = blocks(row, n), blocks(totals, n), blocks(own, n), blocks(coverage, n)
	done := settleMeansVector(&row[0], &totals[0], &own[0], &coverage[0], len(row), centre)
	if done {
		return
	}
	for i, total := range totals[:n] {
		if !isNaN(own[i]) {
			total += centre * (coverage[i] * coverage[i])
		}
		if total > 0 {
			row[i] = withoutNaN(own[i]) - row[i]/total
		} else {
			row[i] = own[i]
		}
	}
}
