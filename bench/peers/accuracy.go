package main

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/reference"
)

// output is a peer's whole result, in one of two types.
type output struct {
	bytes    []byte
	floats   []float32
	channels int
}

// at is a sample from 0 to 255.
func (o output) at(pixel, channel int) float64 {
	if o.floats != nil {
		return 255 * float64(o.floats[pixel*o.channels+channel])
	}
	return float64(o.bytes[pixel*o.channels+channel])
}

// window is the exact result in the middle of the picture, where no border rule matters.
type window struct {
	exact  reference.Array
	pixels []int // in the picture, or −1 in the window's own margin
}

func (c *trial) exactWindow() window {
	p, margin := c.picture, int(7*c.Sigma)+1
	if c.Op != blur {
		margin = c.KernelShape[0] / 2
	}
	shape := make([]int, len(p.Shape))
	for axis := range shape {
		shape[axis] = min(p.Shape[axis], 256+2*margin)
	}
	a, source := reference.New(p.Channels, shape...), output{p.In, p.Floats, p.Channels}
	var w window
	reference.Each(shape, func(index int, at []int) {
		pixel, inner := 0, true
		for axis, i := range at {
			pixel = pixel*p.Shape[axis] + (p.Shape[axis]-shape[axis])/3 + i
			inner = inner && i >= margin && i < shape[axis]-margin
		}
		for channel := range a.Channels {
			a.Data[index*a.Channels+channel] = source.at(pixel, channel)
		}
		if !inner {
			pixel = -1
		}
		w.pixels = append(w.pixels, pixel)
	})
	if c.Op == blur {
		w.exact = a.Gaussian(c.Sigma)
	} else {
		w.exact = a.Correlate(c.Weights, c.KernelShape, slices.Repeat([]int{margin}, len(shape)))
	}
	return w
}

// distance is the largest error of the colour. Rounding to bytes alone gives 0.5.
func (w window) distance(got output) (largest float64) {
	for index, pixel := range w.pixels {
		for channel := 0; pixel >= 0 && channel < min(w.exact.Channels, 3); channel++ {
			want := w.exact.Data[index*w.exact.Channels+channel]
			if got.floats == nil {
				want = min(max(want, 0), 255)
			}
			largest = max(largest, math.Abs(got.at(pixel, channel)-want))
		}
	}
	return largest
}
