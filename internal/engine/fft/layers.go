package fft

import (
	"math"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// layers holds what has been peeled off a channel in bulk. Most tiles need none of its memory.
type layers struct {
	// samples is a layer on its way through a transform, and sum has the outputs of all.
	samples, sum []float32
	hasSum       bool

	// These mark the outputs that become NaN, +Inf and −Inf, if spoils says that any do.
	nan, rising, falling bitmap
	spoils               bool

	// These are scratch.
	marks, plus, minus, covered, wide bitmap
}

// zeros clears a spare tile, for which it finds memory at the first use.
func (w *worker) zeros(tile *[]float32) []float32 {
	if *tile == nil {
		*tile = sweep.Scratch[float32](w.tile, w.floats())
	}
	for piece := range w.pieces() {
		clear((*tile)[piece.Lo:piece.Hi])
	}
	return *tile
}

// remove leaves zeros for the marked samples.
func (w *worker) remove(tile []float32, marks bitmap) {
	w.paint(tile, marks, 0)
	w.removed += marks.count()
}

// peelLayer takes the samples from limit on out of a tile, which all describes.
func (w *worker) peelLayer(tile []float32, limit float32, all simd.Census) {
	marks := w.mark(&w.layers.marks, tile, limit)
	var layer simd.Census
	if all.Lowest <= -limit {
		layer.Lowest = all.Lowest
	}
	if all.Highest >= limit {
		layer.Highest = all.Highest
	}
	if !w.mayLoseSigns(layer) {
		w.sumLayer(tile, marks, layer)
		return
	}
	plus, minus := w.splitBySign(tile, marks)
	w.sumLayer(tile, plus, simd.Census{Highest: layer.Highest})
	w.sumLayer(tile, minus, simd.Census{Lowest: layer.Lowest})
}

// splitBySign finds the marked samples that are above zero, and those below.
func (w *worker) splitBySign(tile []float32, marks bitmap) (plus, minus bitmap) {
	plus, minus = w.blank(&w.layers.plus), w.blank(&w.layers.minus)
	for place, run := range w.marked(marks) {
		for i, value := range tile[run.Lo:run.Hi] {
			switch {
			case value != value:
			case value > 0:
				plus.set(place + i)
			default:
				minus.set(place + i)
			}
		}
	}
	return plus, minus
}

// sumLayer moves the marked samples, whose extremes census has, from the tile into the sum.
func (w *worker) sumLayer(tile []float32, marks bitmap, census simd.Census) {
	l := &w.layers
	covered := w.blank(&l.covered)
	w.cover(covered, marks, ofSupport)

	layer := w.zeros(&l.samples)
	for _, run := range w.marked(marks) {
		copy(layer[run.Lo:run.Hi], tile[run.Lo:run.Hi])
	}
	w.remove(tile, marks)
	w.transformLayer(layer, census, false)

	if !l.hasSum {
		w.zeros(&l.sum)
		l.hasSum = true
	}
	for _, run := range w.marked(covered) {
		sum := l.sum[run.Lo:run.Hi]
		for i, value := range layer[run.Lo:run.Hi] {
			sum[i] += value
		}
	}
}

// peelNotFinite takes out the samples that are NaN or infinite.
func (w *worker) peelNotFinite(tile []float32) {
	l := &w.layers
	nans := w.mark(&l.marks, tile, infinity)
	plus, minus := w.splitBySign(tile, nans)
	w.remove(tile, nans)
	for i := range nans {
		nans[i] &^= plus[i] | minus[i]
	}

	nan, rising, falling := w.blank(&l.nan), w.blank(&l.rising), w.blank(&l.falling)
	w.cover(nan, nans, ofSupport)
	w.cover(rising, plus, ofPositive)
	w.cover(rising, minus, ofNegative)
	w.cover(falling, plus, ofNegative)
	w.cover(falling, minus, ofPositive)
	for i := range nan {
		nan[i] |= rising[i] & falling[i]
	}
	l.spoils = true
}

// addLayers adds all that was peeled off in bulk to a tile's outputs.
func (w *worker) addLayers(tile []float32) {
	l := &w.layers
	if l.hasSum {
		w.addTile(tile, l.sum)
	}
	if l.spoils {
		w.paint(tile, l.rising, infinity)
		w.paint(tile, l.falling, -infinity)
		w.paint(tile, l.nan, float32(math.NaN()))
	}
}

func (w *worker) addTile(tile, other []float32) {
	for piece := range w.pieces() {
		simd.AddPatch(tile[piece.Lo:], 0, other[piece.Lo:], 0, 1, piece.Len(), 1)
	}
}
