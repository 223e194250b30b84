package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/internal/testing/reference"
)

// output is a peer's whole result, in one of three types.
type output struct {
	bytes    []byte
	floats   []float32
	doubles  []float64
	channels int
}

// at is a sample from 0 to 255.
func (o output) at(pixel, channel int) float64 {
	if o.doubles != nil {
		return 255 * o.doubles[pixel*o.channels+channel]
	}
	if o.floats != nil {
		return 255 * float64(o.floats[pixel*o.channels+channel])
	}
	return float64(o.bytes[pixel*o.channels+channel])
}

// window is the exact result at some pixels, where no border rule matters.
type window struct {
	exact  reference.Array
	pixels []int // in the picture, or −1 in the window's own margin
}

func (c *trial) exactWindow() window {
	if c.Op == blur {
		return c.exactBlur()
	}
	return c.exactSamples()
}

// exactSamples reduces the samples under the kernel, at scattered pixels.
func (c *trial) exactSamples() window {
	p := c.picture
	var offsets []int
	reference.Each(c.KernelShape, func(_ int, at []int) {
		offset := 0
		for axis, i := range at {
			offset = offset*p.Shape[axis] + i - c.KernelShape[axis]/2
		}
		offsets = append(offsets, offset)
	})
	const mostPixels, mostReads = 1 << 16, 1 << 23
	w := window{exact: reference.New(p.Channels, min(mostPixels, mostReads/len(offsets)))}
	random := rand.New(rand.NewPCG(1, 2))
	source := output{p.In, p.Floats, p.Doubles, p.Channels}
	under := make([]float64, len(offsets))
	for index := range len(w.exact.Data) / p.Channels {
		pixel := 0
		for axis, length := range p.Shape {
			pixel = pixel*length + c.KernelShape[axis]/2 + random.IntN(length-c.KernelShape[axis]+1)
		}
		w.pixels = append(w.pixels, pixel)
		for channel := range p.Channels {
			for i, offset := range offsets {
				under[i] = source.at(pixel+offset, channel)
			}
			w.exact.Data[index*p.Channels+channel] = c.reduce(under)
		}
	}
	return w
}

// reduce is the exact output for the samples under the kernel, which it may reorder.
func (o operation) reduce(under []float64) float64 {
	switch o.Op {
	case dilate:
		return slices.Max(under)
	case median:
		slices.Sort(under)
		return under[len(under)/2]
	default:
		return floats.Dot(o.Weights, under)
	}
}

// exactBlur blurs a box in the middle of the picture.
func (c *trial) exactBlur() window {
	p, margin := c.picture, int(7*c.Sigma)+1
	shape := make([]int, len(p.Shape))
	for axis := range shape {
		shape[axis] = min(p.Shape[axis], 256+2*margin)
	}
	a, source := reference.New(p.Channels, shape...), output{p.In, p.Floats, p.Doubles, p.Channels}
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
	w.exact = a.Gaussian(c.Sigma)
	return w
}

// distance is the largest error of the colour. Rounding to bytes alone gives 0.5.
func (w window) distance(got output) (largest float64) {
	for index, pixel := range w.pixels {
		for channel := 0; pixel >= 0 && channel < min(w.exact.Channels, 3); channel++ {
			want := w.exact.Data[index*w.exact.Channels+channel]
			if got.floats == nil && got.doubles == nil {
				want = min(max(want, 0), 255)
			}
			largest = max(largest, math.Abs(got.at(pixel, channel)-want))
		}
	}
	return largest
}
