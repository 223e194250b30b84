package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// output is a whole picture or result, in native byte order.
type output struct {
	bytes    []byte
	format   simd.Format
	channels int
}

// memoryOf is a picture's source and destination.
func memoryOf(p *measure.Picture) (src, dst output) {
	src = output{p.In, simd.Uint8, p.Channels}
	dst = output{p.Out, simd.Uint8, p.Channels}
	switch {
	case p.Floats != nil:
		src.bytes, dst.bytes, src.format = raster.BytesOf(p.Floats), raster.BytesOf(p.FloatsOut), simd.Float32
	case p.Doubles != nil:
		src.bytes, dst.bytes, src.format = raster.BytesOf(p.Doubles), raster.BytesOf(p.DoublesOut), simd.Float64
	case p.Kind == measure.Uint16:
		src.format = simd.Uint16
	}
	dst.format = src.format
	return src, dst
}

// at is a sample from 0 to 255.
func (o output) at(pixel, channel int) float64 {
	var sample [1]float64
	simd.Widen([][]float64{sample[:]}, 0, simd.Samples{Bytes: o.bytes[(pixel*o.channels+channel)*o.format.Size():], Format: o.format}, 1, false)
	return sample[0] * (255 / float64(o.format.Largest()))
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
	reads := c.KernelShape
	if c.Op == opening {
		reads = []int{2*reads[0] - 1, 2*reads[1] - 1}
	}
	reference.Each(reads, func(_ int, at []int) {
		offset := 0
		for axis, i := range at {
			offset = offset*p.Shape[axis] + i - reads[axis]/2
		}
		offsets = append(offsets, offset)
	})
	const mostPixels, mostReads = 1 << 16, 1 << 23
	w := window{exact: reference.New(p.Channels, min(mostPixels, mostReads/len(offsets)))}
	random := rand.New(rand.NewPCG(1, 2))
	source, _ := memoryOf(p)
	under := make([]float64, len(offsets))
	for index := range len(w.exact.Data) / p.Channels {
		pixel := 0
		for axis, length := range p.Shape {
			pixel = pixel*length + reads[axis]/2 + random.IntN(length-reads[axis]+1)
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
		largest := math.Inf(-1)
		for i, sample := range under {
			if o.Weights[i] != 0 {
				largest = max(largest, sample)
			}
		}
		return largest
	case opening:
		return openedCentre(under, o.KernelShape[0])
	case median:
		slices.Sort(under)
		return under[len(under)/2]
	default:
		return floats.Dot(o.Weights, under)
	}
}

// openedCentre is the largest minimum of the squares that cover the middle sample.
func openedCentre(under []float64, side int) float64 {
	largest := math.Inf(-1)
	for corner := range side * side {
		least := math.Inf(1)
		for y := range side {
			least = min(least, slices.Min(under[(corner/side+y)*(2*side-1)+corner%side:][:side]))
		}
		largest = max(largest, least)
	}
	return largest
}

// exactBlur blurs a box in the middle of the picture.
func (c *trial) exactBlur() window {
	p, margin := c.picture, int(7*c.Sigma)+1
	shape := make([]int, len(p.Shape))
	for axis := range shape {
		shape[axis] = min(p.Shape[axis], 256+2*margin)
	}
	a := reference.New(p.Channels, shape...)
	source, _ := memoryOf(p)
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
			if !got.format.Floating() {
				want = min(max(want, 0), 255)
			}
			largest = max(largest, math.Abs(got.at(pixel, channel)-want))
		}
	}
	return largest
}
