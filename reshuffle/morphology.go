package reshuffle

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Element says what the weights of a kernel mean to Dilate and Erode.
type Element int

// The kinds of structuring element.
const (
	Flat     Element = iota // only the support counts
	Weighted                // the weights are heights, in the source's numbers, and a zero is a hole
	Full                    // every weight is a height, a zero too, as in SciPy's structure
)

// Dilate is the grey-level dilation max x(p − q) + k(q), over the offsets q from the anchor
// at which k is not zero, or over all of them for [Full]. It keeps an image's alpha.
//
// It passes over a NaN, and under the border Ignore over what lies outside. Where that leaves
// nothing, the result is the lowest value of the source's type, or −Inf.
func Dilate(k *kernel.Kernel, e Element) (*Filter, error) {
	return morphology{"reshuffle dilation", simd.Max, 1}.of(k.Flip(), e, func() (*flat.Extreme, error) { return flat.Dilation(k) })
}

// Erode is the grey-level erosion min x(p + q) − k(q), otherwise like Dilate, but with the
// highest value where nothing is left. One after the other with the same kernel, they are an
// opening or a closing.
func Erode(k *kernel.Kernel, e Element) (*Filter, error) {
	return morphology{"reshuffle erosion", simd.Min, -1}.of(k, e, func() (*flat.Extreme, error) { return flat.Erosion(k) })
}

type morphology struct {
	name      string
	reduction simd.Reduction
	sign      float64 // of the heights
}

// of is the filter over k's windows. withoutHeights makes it for a Flat element.
func (m morphology) of(k *kernel.Kernel, e Element, withoutHeights func() (*flat.Extreme, error)) (*Filter, error) {
	w, err := heightsOf(k, e)
	if err != nil {
		return nil, fmt.Errorf("reshuffle: %w", err)
	}
	if e != Flat {
		return (*Filter)(m.gathering(w)), nil
	}
	extreme, err := withoutHeights()
	if err != nil {
		return nil, fmt.Errorf("reshuffle: %w", err)
	}
	return (*Filter)(extreme.AsStored(m.name)), nil
}

// zeroHeight stands for a height of 0 among weights, where a zero is a hole.
const zeroHeight = math.SmallestNonzeroFloat64

func (m morphology) height(value float64) float64 {
	if value == zeroHeight {
		value = 0
	}
	return m.sign * value
}

func (m morphology) gathering(w sweep.Weights) *sweep.Filter {
	spec := describe(m.name, w, math.Max, func(w sweep.Weights) plan { return newGather(w.Window, m.reduction, linksOf(w, m.height)) })
	spec.Plan = flat.Ignoring(w, m.reduction, spec.Plan)
	return compose.AsStored(spec, true)
}

// heightsOf has a zero only where there is no height.
func heightsOf(k *kernel.Kernel, e Element) (sweep.Weights, error) {
	if e == Flat || e == Weighted {
		return flat.SupportOf(k)
	}
	if e != Full {
		return sweep.Weights{}, fmt.Errorf("element is %d, want Flat, Weighted or Full", int(e))
	}
	w, err := sweep.WeightsOf(k)
	for i, value := range w.Values {
		if value == 0 {
			w.Values[i] = zeroHeight
		}
	}
	return w, err
}
