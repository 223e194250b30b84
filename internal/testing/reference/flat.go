package reference

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// Height says what a kernel's weight adds to a sample, or that it is a hole in the support.
type Height func(weight float64) (height float64, counts bool)

// Flat is the Height of a footprint.
func Flat(weight float64) (float64, bool) { return 0, weight != 0 }

// Dilate is max a(p − q) + height(q). It passes over a NaN, and heeds Ignore.
func (a Array) Dilate(k *kernel.Kernel, height Height) Array {
	weights, shape, anchor := k.Weights(), k.Shape(), k.Anchor()
	slices.Reverse(weights)
	for axis, length := range shape {
		anchor[axis] = length - 1 - anchor[axis]
	}
	return a.extreme(weights, shape, anchor, height, 1)
}

// Erode is min a(p + q) − height(q), otherwise like Dilate.
func (a Array) Erode(k *kernel.Kernel, height Height) Array {
	return a.extreme(k.Weights(), k.Shape(), k.Anchor(), height, -1)
}

func (a Array) extreme(weights []float64, shape, anchor []int, heightOf Height, sign float64) Array {
	if a.Border == grid.Ignore {
		a.Fill = math.NaN()
	}
	var support []int
	var heights []float64
	for i, weight := range weights {
		if height, counts := heightOf(weight); counts {
			support, heights = append(support, i), append(heights, height)
		}
	}
	return a.Windows(shape, anchor, func(window []float64) float64 {
		best := math.Inf(-1)
		for i, place := range support {
			if v := sign*window[place] + heights[i]; v > best {
				best = v
			}
		}
		return sign * best
	})
}

// Box is the mean over the given width per axis, anchored at width/2. It divides only once.
func (a Array) Box(widths ...int) Array {
	sums, count := a, 1.0
	for axis, width := range PerAxis(widths, len(a.Shape)) {
		if width > 0 {
			sums = sums.Along(axis, slices.Repeat([]float64{1}, width), width/2)
			count *= float64(width)
		}
	}
	means := a.Blank()
	for i, sum := range sums.Data {
		means.Data[i] = sum / count
	}
	return means
}
