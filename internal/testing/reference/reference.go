// Package reference filters in float64 by the plainest means, for tests and benchmarks to
// compare with. It shares no code with the engines.
package reference

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
)

// Array is samples in array order, with the channels of a pixel side by side.
type Array struct {
	Shape    []int
	Channels int
	Data     []float64
	// White is the largest value of the type that the samples came from, or 1 for floats.
	White float64
	// Border and Fill continue the array beyond its bounds. Under Ignore too the Fill lies there.
	Border grid.Border
	Fill   float64
}

// New is an array of zeros that stand for floats.
func New(channels int, shape ...int) Array {
	count := channels
	for _, length := range shape {
		count *= length
	}
	return Array{Shape: shape, Channels: channels, Data: make([]float64, count), White: 1}
}

// Blank is like a, but all zero.
func (a Array) Blank() Array {
	a.Data = make([]float64, len(a.Data))
	return a
}

// Each calls visit with every position in a box of the given shape, and its number.
func Each(shape []int, visit func(index int, at []int)) {
	if slices.Contains(shape, 0) {
		return
	}
	at := make([]int, len(shape))
	for index := 0; ; index++ {
		visit(index, at)
		axis := len(at) - 1
		for ; axis >= 0 && at[axis] == shape[axis]-1; axis-- {
			at[axis] = 0
		}
		if axis < 0 {
			return
		}
		at[axis]++
	}
}

// source is the real position that stands at i on an axis of length n, or −1 for the fill.
func source(i, n int, border grid.Border) int {
	within := func(period int) int { return (i%period + period) % period }
	switch {
	case i >= 0 && i < n:
		return i
	case border == grid.Constant || border == grid.Ignore:
		return -1
	case border == grid.Clamp || n == 1:
		return min(max(i, 0), n-1)
	case border == grid.Wrap:
		return within(n)
	case border == grid.Reflect:
		return min(within(2*n), 2*n-1-within(2*n))
	}
	return min(within(2*n-2), 2*n-2-within(2*n-2))
}

// Windows replaces each sample by a function of the window around it, in array order.
// The window lies on the last axes.
func (a Array) Windows(shape, anchor []int, reduce func(window []float64) float64) Array {
	offsets := offsetsOf(shape, anchor, len(a.Shape))
	out, pixels, window := a.Blank(), make([]int, len(offsets)), make([]float64, len(offsets))
	Each(a.Shape, func(index int, at []int) {
		for i, offset := range offsets {
			pixels[i] = a.pixel(at, offset)
		}
		for c := range a.Channels {
			for i, pixel := range pixels {
				if window[i] = a.Fill; pixel >= 0 {
					window[i] = a.Data[pixel*a.Channels+c]
				}
			}
			out.Data[index*a.Channels+c] = reduce(window)
		}
	})
	return out
}

func (a Array) pixel(at, offset []int) (pixel int) {
	for axis, n := range a.Shape {
		i := source(at[axis]+offset[axis], n, a.Border)
		if i < 0 {
			return -1
		}
		pixel = pixel*n + i
	}
	return pixel
}

// Correlate is Σ weights(q)·a(p+q−anchor) over the weights that are not zero.
func (a Array) Correlate(weights []float64, shape, anchor []int) Array {
	return a.Windows(shape, anchor, func(window []float64) (sum float64) {
		for i, w := range weights {
			if w != 0 {
				sum += w * window[i]
			}
		}
		return sum
	})
}

// Along correlates along one axis. The result's Fill is what the weights make of a's.
func (a Array) Along(axis int, weights []float64, anchor int) Array {
	out, n, stride := a.Blank(), a.Shape[axis], a.Channels
	for _, length := range a.Shape[axis+1:] {
		stride *= length
	}
	out.Fill = 0
	for _, w := range weights {
		out.Fill += w * a.Fill
	}
	shares := make([]float64, n)
	for i := range n {
		first, last, fill := n, 0, 0.0
		for t, w := range weights {
			if from := source(i+t-anchor, n, a.Border); from >= 0 {
				shares[from] += w
				first, last = min(first, from), max(last, from)
			} else {
				fill += w * a.Fill
			}
		}
		for start := 0; start < len(a.Data); start += n * stride {
			sums := out.Data[start+i*stride:][:stride]
			for k := range sums {
				sums[k] = fill
			}
			for from := first; from <= last; from++ {
				if shares[from] == 0 { // not under the weights, so a NaN there must not count
					continue
				}
				for k, v := range a.Data[start+from*stride:][:stride] {
					sums[k] += shares[from] * v
				}
			}
		}
		clear(shares[min(first, last) : last+1])
	}
	return out
}

// PerAxis spreads a per-axis parameter over dims axes, with zeros on those that it leaves out.
func PerAxis[T int | float64](values []T, dims int) []T {
	if len(values) == 1 {
		return slices.Repeat(values, dims)
	}
	return append(make([]T, dims-len(values)), values...)
}

// Bell is the sampled, normalised Gaussian, out to where it is below 1e-10 of its peak.
func Bell(sigma float64) []float64 { return bell(sigma, 7) }

// WholeBell is Bell out to where the rest is below float64's precision.
func WholeBell(sigma float64) []float64 { return bell(sigma, 9) }

func bell(sigma, sigmas float64) []float64 {
	radius := int(sigmas*sigma) + 1
	weights, sum := make([]float64, 2*radius+1), 0.0
	for i := range weights {
		if weights[i] = 1; i != radius {
			t := float64(i-radius) / sigma
			weights[i] = math.Exp(-t * t / 2)
		}
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights
}

// Gaussian is the exact blur, to 11 digits.
func (a Array) Gaussian(sigma ...float64) Array { return a.blurred(Bell, sigma) }

// WholeGaussian is Gaussian with the WholeBell.
func (a Array) WholeGaussian(sigma ...float64) Array { return a.blurred(WholeBell, sigma) }

func (a Array) blurred(curve func(sigma float64) []float64, sigma []float64) Array {
	for axis, s := range PerAxis(sigma, len(a.Shape)) {
		if s > 0 {
			weights := curve(s)
			a = a.Along(axis, weights, len(weights)/2)
		}
	}
	return a
}

// PSNR is the peak signal-to-noise ratio in dB, with the peak at exact's White.
func PSNR(got, exact Array) float64 {
	squares := 0.0
	for i, v := range exact.Data {
		squares += (got.Data[i] - v) * (got.Data[i] - v)
	}
	return 10 * math.Log10(exact.White*exact.White*float64(len(exact.Data))/squares)
}
