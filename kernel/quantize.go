package kernel

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/quantize"
)

func (k *Kernel) checkLevels(levels int) error {
	if k.empty() {
		return errNoKernel
	}
	if levels < 1 {
		return fmt.Errorf("kernel: levels is %d, want at least 1", levels)
	}
	return nil
}

// Quantize is the kernel with at most that many different non-zero weights that is nearest
// to k in the sum of squares. Fewer weights make package reshuffle faster.
//
// It keeps k's sum, its zeros and its symmetries. If every weight has an opposite, as in an
// edge detector, the levels come in pairs, and an odd one is spent on zero. Beyond 32,768
// different weights, close ones are pooled first, which is all but optimal.
func (k *Kernel) Quantize(levels int) (*Kernel, error) {
	if err := k.checkLevels(levels); err != nil {
		return nil, err
	}
	return k.with(quantize.New(k.weights).To(levels))
}

// QuantizeUniform rounds the support to evenly spaced levels, and keeps the sum. It is there
// to compare with: Quantize is several dB closer.
func (k *Kernel) QuantizeUniform(levels int) (*Kernel, error) {
	if err := k.checkLevels(levels); err != nil {
		return nil, err
	}
	support := k.support()
	if len(support) == 0 || slices.Min(support) == slices.Max(support) {
		return k, nil
	}
	low, high := slices.Min(support), slices.Max(support)
	middle, step, outermost := (low+high)/2, (high-low)/float64(levels), float64(levels-1)/2
	// Rounding the distance from the middle treats both sides alike.
	level := func(w float64) float64 {
		half := outermost - math.Floor(outermost)
		return middle + math.Copysign(step*min(math.Floor(math.Abs(w-middle)/step+0.5-half)+half, outermost), w-middle)
	}
	shift := 0.0
	for _, w := range support {
		shift += (w - level(w)) / float64(len(support))
	}
	if math.Abs(shift) < 1e-12*step {
		shift = 0
	}
	weights := k.Weights()
	for i, w := range weights {
		if w != 0 {
			weights[i] = level(w) + shift
		}
	}
	return k.with(weights)
}

// QuantizeWithin is Quantize with the fewest levels that change no output, for any data, by
// more than maxError times the data's range. For a target on a typical image instead, see
// imfilter.QuantizeForPSNR.
func (k *Kernel) QuantizeWithin(maxError float64) (*Kernel, error) {
	if k.empty() {
		return nil, errNoKernel
	}
	if err := within("maxError", maxError, 0, math.MaxFloat32); err != nil {
		return nil, err
	}
	return k.with(quantize.New(k.weights).Fewest(func(weights []float64) bool {
		// The differences sum to zero, so the worst data picks out half of them.
		distance := 0.0
		for i, w := range weights {
			distance += math.Abs(w - k.weights[i])
		}
		return distance/2 <= maxError
	}))
}
