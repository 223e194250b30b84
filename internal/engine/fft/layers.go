package fft

import (
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// spareTiles holds what has been peeled off a channel. Most tiles need none of its memory.
type spareTiles struct {
	// layer is samples on their way through a transform, and counts says where they reach.
	layer, counts []float32
	// sum has the outputs of all such layers.
	sum    []float32
	hasSum bool

	// list is no longer than a float32 sum may be.
	list     [simd.LongSum]outlier
	outliers int
}

// outlier is a sample that is added to its outputs directly.
type outlier struct {
	index int32 // in the tile's memory
	value float32
}

// isFew reports whether so many samples take less time directly than in a transform.
func (w *worker) isFew(count int) bool {
	if count > len(w.spare.list)-w.spare.outliers {
		return false
	}
	const rowStart = 20
	each := float64(len(w.Values)) + rowStart*float64(w.shape.kernel.rows())
	return float64(count)*each*simd.FourierEffort().Tap <= float64(w.floats()+tileStart)*w.shape.effortPerSample(1)
}

func magnitude(value float32) float32 {
	return math.Float32frombits(math.Float32bits(value) &^ (1 << 31))
}

// listOutliers moves the samples that are not nearer to 0 than limit from the tile to the list.
func (w *worker) listOutliers(tile []float32, limit float32) {
	const stretch = 512
	for piece := range w.pieces(stretch) {
		samples := tile[piece.Lo:piece.Hi]
		if simd.Survey(samples, limit).Count == len(samples) {
			continue
		}
		for i, value := range samples {
			if !(magnitude(value) < limit) {
				w.spare.list[w.spare.outliers] = outlier{int32(piece.Lo + i), value}
				w.spare.outliers++
				samples[i] = 0
			}
		}
	}
}

// spareRoom makes the spare tiles ready for a layer.
func (w *worker) spareRoom() *spareTiles {
	s := &w.spare
	if s.sum == nil {
		s.layer, s.counts, s.sum = sweep.Scratch[float32](w.tile, w.floats()), sweep.Scratch[float32](w.tile, w.floats()), sweep.Scratch[float32](w.tile, w.floats())
	}
	if !s.hasSum {
		for piece := range w.pieces(atOnce) {
			clear(s.sum[piece.Lo:piece.Hi])
		}
		s.hasSum = true
	}
	return s
}

// peel takes the count samples from limit on out of a tile, which all describes.
func (w *worker) peel(tile []float32, limit float32, all simd.Census, count int) {
	if w.isFew(count) {
		w.listOutliers(tile, limit)
		return
	}
	s := w.spareRoom()
	for piece := range w.pieces(atOnce) {
		samples, layer, counts := tile[piece.Lo:piece.Hi], s.layer[piece.Lo:piece.Hi], s.counts[piece.Lo:piece.Hi]
		for i, value := range samples {
			if magnitude(value) < limit {
				layer[i], counts[i] = 0, 0
			} else {
				layer[i], counts[i], samples[i] = value, 1, 0
			}
		}
	}
	census := simd.Census{NonZero: count}
	if all.Lowest <= -limit {
		census.Lowest = all.Lowest
	}
	if all.Highest >= limit {
		census.Highest = all.Highest
	}
	w.transformLayer(s.layer, census, false)
	w.correlateWith(s.counts, ofSupport)
	none := w.countOfNone(count)
	for piece := range w.pieces(atOnce) {
		sum, layer := s.sum[piece.Lo:piece.Hi], s.layer[piece.Lo:piece.Hi]
		for i, covered := range s.counts[piece.Lo:piece.Hi] {
			if covered > none {
				sum[i] += layer[i]
			}
		}
	}
}

// countOfNone is the most that a transform gives for a window with none of so many marked samples.
func (w *worker) countOfNone(marked int) float32 {
	taps := float64(w.taps)
	return float32(max(0.5, noise*min(taps, math.Sqrt(taps*float64(marked)))))
}

// peelNotFinite takes out the count samples that are NaN or infinite.
func (w *worker) peelNotFinite(tile []float32, count int) {
	if w.isFew(count) {
		w.listOutliers(tile, infinity)
		return
	}
	// An output is infinite if all such samples under it push one way, and else NaN.
	s, infinite := w.spareRoom(), false
	for piece := range w.pieces(atOnce) {
		samples, signs, counts := tile[piece.Lo:piece.Hi], s.layer[piece.Lo:piece.Hi], s.counts[piece.Lo:piece.Hi]
		clear(signs)
		clear(counts)
		for i, value := range samples {
			if magnitude(value) < infinity {
				continue
			}
			if value == value {
				signs[i], infinite = min(max(value, -1), 1), true
			}
			counts[i], samples[i] = 1, 0
		}
	}
	w.correlateWith(s.counts, ofSupport)
	if infinite {
		w.correlateWith(s.layer, ofSigns)
	}
	none, nan := w.countOfNone(count), float32(math.NaN())
	for piece := range w.pieces(atOnce) {
		sum, signs := s.sum[piece.Lo:piece.Hi], s.layer[piece.Lo:piece.Hi]
		for i, covered := range s.counts[piece.Lo:piece.Hi] {
			switch {
			case covered <= none:
			case infinite && covered-magnitude(signs[i]) < none:
				sum[i] = signs[i] * infinity
			default:
				sum[i] = nan
			}
		}
	}
}

// addPeeled adds all that was taken out of a tile to its outputs.
func (w *worker) addPeeled(tile []float32) {
	for _, o := range w.spare.list[:w.spare.outliers] {
		w.addOutlier(tile, o)
	}
	if !w.spare.hasSum {
		return
	}
	for piece := range w.pieces(atOnce) {
		outputs := tile[piece.Lo:piece.Hi]
		for i, value := range w.spare.sum[piece.Lo:piece.Hi] {
			outputs[i] += value
		}
	}
}

func (w *worker) addOutlier(tile []float32, o outlier) {
	index, shape := int(o.index), &w.shape
	if index >= w.imaginary {
		index += w.rows*w.width - w.imaginary
	}
	at := shape.tile.position(index / w.width)
	at[across] = index % w.width
	// The offsets in the kernel at which the sample lies from an output.
	var first, count lengths
	for axis, place := range at {
		first[axis] = max(place-shape.outputs(axis)+1, 0)
		count[axis] = min(place+1, shape.kernel[axis]) - first[axis]
		if count[axis] <= 0 {
			return
		}
	}
	for number := range w.tile.Bands(geom.Span{Hi: count.rows()}, 1) {
		offset, row := count.position(number), 0
		for axis := range across {
			offset[axis] += first[axis]
			row = row*shape.tile[axis] + at[axis] - offset[axis]
		}
		outputs, weights := w.row(tile, row), w.weightsAt(&offset)
		for x := first[across]; x < min(first[across]+count[across], len(weights)); x++ {
			if weights[x] != 0 {
				outputs[at[across]-x] += float32(weights[x]) * o.value
			}
		}
	}
}
