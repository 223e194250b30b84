// Package kernel builds and quantizes the kernels of linear filters.
//
// A kernel is a box of weights with up to 8 axes, in array order, and an anchor: the weight
// that lies on the output. A zero weight is outside the support, so a kernel can be a disk,
// a ring or any other template. Engines skip those weights.
//
// Angles are in radians from the x axis towards the y axis, which on a screen is clockwise.
package kernel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
)

// maxWeights is the size of the largest kernel.
const maxWeights = 1 << 24

// Kernel is immutable, and safe for concurrent use.
type Kernel struct {
	weights       []float64
	shape, anchor []int
}

// New copies the weights, at most 2²⁴, into a kernel of the given shape. Its anchor is at
// n/2 on an axis of length n.
func New(weights []float64, shape ...int) (*Kernel, error) {
	count, err := countOf(shape)
	if err != nil {
		return nil, err
	}
	if count != len(weights) {
		return nil, fmt.Errorf("kernel: there are %d weights, but shape %v needs %d", len(weights), shape, count)
	}
	return centred(slices.Clone(weights), shape)
}

func countOf(shape []int) (int, error) {
	count, err := raster.Count(shape)
	switch {
	case err != nil:
		return 0, fmt.Errorf("kernel: %w", err)
	case count == 0 || count > maxWeights:
		return 0, fmt.Errorf("kernel: shape %v has %d weights, want 1 to %d", shape, count, maxWeights)
	}
	return count, nil
}

func centred(weights []float64, shape []int) (*Kernel, error) {
	k := &Kernel{shape: slices.Clone(shape), anchor: make([]int, len(shape))}
	for axis, length := range shape {
		k.anchor[axis] = length / 2
	}
	return k.with(weights)
}

// with is k with other weights, which it keeps.
func (k *Kernel) with(weights []float64) (*Kernel, error) {
	for i, w := range weights {
		if !(math.Abs(w) <= math.MaxFloat32) {
			return nil, fmt.Errorf("kernel: weight %d is %v, want a finite float32", i, w)
		}
	}
	return &Kernel{weights: weights, shape: k.shape, anchor: k.anchor}, nil
}

var errNoKernel = errors.New("kernel: the kernel is nil or was not made by a constructor")

// orEmpty lets the accessors serve a nil kernel.
func (k *Kernel) orEmpty() *Kernel {
	if k == nil {
		return &Kernel{}
	}
	return k
}

func (k *Kernel) empty() bool { return len(k.orEmpty().weights) == 0 }

// WithAnchor is k with its anchor at the given index on each axis.
func (k *Kernel) WithAnchor(anchor ...int) (*Kernel, error) {
	if k.empty() {
		return nil, errNoKernel
	}
	if len(anchor) == 1 {
		anchor = slices.Repeat(anchor, len(k.shape))
	}
	if len(anchor) != len(k.shape) {
		return nil, fmt.Errorf("kernel: anchor %v has %d axes, but shape %v has %d", anchor, len(anchor), k.shape, len(k.shape))
	}
	for axis, index := range anchor {
		if index < 0 || index >= k.shape[axis] {
			return nil, fmt.Errorf("kernel: anchor %v is outside shape %v", anchor, k.shape)
		}
	}
	return &Kernel{weights: k.weights, shape: k.shape, anchor: slices.Clone(anchor)}, nil
}

// Weights is a copy of the weights, in array order.
func (k *Kernel) Weights() []float64 { return slices.Clone(k.orEmpty().weights) }

// Shape is the length of each axis.
func (k *Kernel) Shape() []int { return slices.Clone(k.orEmpty().shape) }

// Anchor is the index, on each axis, of the weight that lies on the output.
func (k *Kernel) Anchor() []int { return slices.Clone(k.orEmpty().anchor) }

// Flip is k mirrored about its anchor on every axis. Correlating with it convolves with k.
func (k *Kernel) Flip() *Kernel {
	flipped := &Kernel{weights: k.Weights(), shape: k.Shape(), anchor: k.Anchor()}
	slices.Reverse(flipped.weights)
	for axis, length := range flipped.shape {
		flipped.anchor[axis] = length - 1 - flipped.anchor[axis]
	}
	return flipped
}

// Normalize is k scaled so that its weights sum to 1. It is an error if they sum to zero.
func (k *Kernel) Normalize() (*Kernel, error) {
	if k.empty() {
		return nil, errNoKernel
	}
	sum, magnitude := 0.0, 0.0
	for _, w := range k.weights {
		sum, magnitude = sum+w, magnitude+math.Abs(w)
	}
	if math.Abs(sum) <= 1e-12*magnitude {
		return nil, errors.New("kernel: the weights sum to zero, so they cannot be normalized")
	}
	return k.dividedBy(sum)
}

func (k *Kernel) dividedBy(divisor float64) (*Kernel, error) {
	weights := k.Weights()
	for i := range weights {
		weights[i] /= divisor
	}
	return k.with(weights)
}

func (k *Kernel) support() []float64 {
	return slices.DeleteFunc(k.Weights(), func(w float64) bool { return w == 0 })
}

// Unique lists the different weights of the support, in ascending order.
func (k *Kernel) Unique() []float64 {
	weights := k.support()
	slices.Sort(weights)
	return slices.Compact(weights)
}

// Redundancy is the percentage of the support's weights that repeat another one:
// 100·(1 − unique/all), the score in equation 7 of Porikli's "Reshuffling" (2008).
func (k *Kernel) Redundancy() float64 {
	all := len(k.support())
	if all == 0 {
		return 0
	}
	return 100 * (1 - float64(len(k.Unique()))/float64(all))
}
