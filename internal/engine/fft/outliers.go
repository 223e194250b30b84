package fft

import (
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// mostOutliers is the room in a channel's list.
const mostOutliers = 32 * simd.LongSum

// outliers are the samples of a channel that are added to their outputs directly.
type outliers struct {
	places []int32 // as in a bitmap
	values []float32
	// So many more, from limit on, are set aside but still in the tile. One search finds them all.
	waiting int
	limit   float32
}

func (o *outliers) reset() { o.places, o.values, o.waiting = o.places[:0], o.values[:0], 0 }

// setAside takes the count samples from limit on for outliers, if adding them directly costs less than effort.
func (w *worker) setAside(limit float32, count int, effort float64) bool {
	const start, rowStart = 512, 2 * simd.Cell // in taps
	o, kernel := &w.outliers, &w.shape.kernel
	each := start + float64(kernel.rows())*float64(kernel[across]+rowStart)
	if len(o.values)+o.waiting+count > mostOutliers || float64(count)*each*simd.FourierEffort().Tap > effort {
		return false
	}
	o.waiting += count
	o.limit = limit
	return true
}

// listOutliers moves the samples that were set aside from the tile to the list.
func (w *worker) listOutliers(tile []float32) {
	o := &w.outliers
	if o.waiting == 0 {
		return
	}
	if o.values == nil {
		o.places = sweep.Scratch[int32](w.tile, mostOutliers)[:0]
		o.values = sweep.Scratch[float32](w.tile, mostOutliers)[:0]
	}
	for place, run := range w.marked(w.mark(&w.layers.marks, tile, o.limit)) {
		for i, value := range tile[run.Lo:run.Hi] {
			o.places, o.values = append(o.places, int32(place+i)), append(o.values, value)
			tile[run.Lo+i] = 0
		}
	}
	w.removed += o.waiting
	o.waiting = 0
}

// addOutliers adds the list to a tile's outputs, in parts that a float32 sum holds.
func (w *worker) addOutliers(tile []float32) {
	o := &w.outliers
	for part := range geom.Pieces(geom.Span{Hi: len(o.values)}, simd.LongSum) {
		sums := tile
		if part.Lo > 0 {
			sums = w.zeros(&w.layers.samples)
		}
		for i := range w.tile.Bands(part, 1) {
			w.addOutlier(sums, int(o.places[i]), o.values[i])
		}
		if part.Lo > 0 {
			w.addTile(tile, sums)
		}
	}
}

// flip lays out the weights in reverse on every axis, as a lone sample leaves them in the
// outputs. A cell of zeros lies on either side of each row.
func (p *plan) flip() []float32 {
	kernel := &p.shape.kernel
	step := kernel[across] + simd.Cell
	flipped := make([]float32, simd.Cell+kernel.rows()*step)
	for number := range kernel.rows() {
		at := kernel.position(number)
		last := len(flipped) - simd.Cell - 1 - number*step
		for x, weight := range p.weightsAt(&at) {
			flipped[last-x] = float32(weight)
			if flipped[last-x] == 0 && weight != 0 { // it must still pass a NaN on
				flipped[last-x] = float32(math.Copysign(math.SmallestNonzeroFloat32, weight))
			}
		}
	}
	return flipped
}

// addOutlier adds the flipped kernel, times a sample, to the outputs that lie before its place.
func (w *worker) addOutlier(tile []float32, place int, value float32) {
	shape := &w.shape
	at := shape.tile.position(place / w.width)
	at[across] = place % w.width
	// The outputs are a box, which starts at first in the tile and at skipped in the flipped kernel.
	var first, skipped, count lengths
	for axis, last := range at {
		corner := last - (shape.kernel[axis] - 1)
		first[axis] = max(corner, 0)
		skipped[axis] = first[axis] - corner
		count[axis] = min(last+1, shape.outputs(axis)) - first[axis]
		if count[axis] <= 0 {
			return
		}
	}
	padding := first[across] % simd.Cell
	column, n := first[across]-padding, simd.RoundUp(padding+count[across], simd.Cell)
	weights, step := w.flipped()[simd.Cell+skipped[across]-padding:], shape.kernel[across]+simd.Cell
	top, topOfKernel := shape.tile.number(&first), shape.kernel.number(&skipped)
	for done, rows := 0, 0; done < count.rows(); done += rows {
		offset := count.position(done)
		row, rowOfKernel := top+shape.tile.number(&offset), topOfKernel+shape.kernel.number(&offset)
		// Rows are evenly spaced within a plane, and within a half of the tile.
		rows = min(count[down]-offset[down], w.rows-row%w.rows, max(atOnce/n, 1))
		simd.AddPatch(tile[w.start(row)+column:], w.width, weights[rowOfKernel*step:], step, rows, n, value)
	}
}
