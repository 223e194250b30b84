package reshuffle

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Access is one of the two algorithms.
type Access int

// The algorithms. SingleOutput is the faster one.
const (
	SingleInput Access = iota
	SingleOutput
)

// New correlates with k.
func New(k *kernel.Kernel, a Access) (*Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("reshuffle: %w", err)
	}
	var spec sweep.Spec
	switch a {
	case SingleInput:
		spec = describe("reshuffle single input", w, sweep.Add, func(w sweep.Weights) plan { return newScatter(w) })
	case SingleOutput:
		spec = describe("reshuffle single output", w, sweep.Add, func(w sweep.Weights) plan { return newSum(w) })
	default:
		return nil, fmt.Errorf("reshuffle: access is %d, want SingleInput or SingleOutput", int(a))
	}
	spec.Average = w.Average()
	return (*Filter)(compose.Linear(spec)), nil
}

// plan is a kernel compiled for one of the algorithms.
type plan interface {
	compiled(sweep.Weights) sweep.Compiled
	code() *simd.Gather
}

func describe(name string, w sweep.Weights, merge func(a, b float64) float64, compile func(sweep.Weights) plan) sweep.Spec {
	p := compile(w)
	spec := w.Spec(name, p.compiled(w), merge, func(other sweep.Weights) sweep.Compiled { return compile(other).compiled(other) })
	additions, multiplications := p.code().Operations()
	spec.Cost = sweep.Fixed(grid.Cost{Additions: float64(additions), Multiplications: float64(multiplications)})
	spec.Effort = p.code().Effort()
	return spec
}

// Element says what the weights of a kernel mean to Dilate and Erode.
type Element int

// The kinds of structuring element.
const (
	Flat     Element = iota // only the support counts
	Weighted                // the weights are heights, in the source's numbers
)

// Dilate is the grey-level dilation max x(p − q) + k(q), over the offsets q from the anchor
// at which k is not zero. It passes over a NaN, and keeps an image's alpha.
func Dilate(k *kernel.Kernel, e Element) (*Filter, error) {
	return morphology("reshuffle dilation", k.Flip(), e, simd.Max, 1)
}

// Erode is the grey-level erosion min x(p + q) − k(q), otherwise like Dilate. One after the
// other with the same kernel, they are an opening or a closing.
func Erode(k *kernel.Kernel, e Element) (*Filter, error) {
	return morphology("reshuffle erosion", k, e, simd.Min, -1)
}

func morphology(name string, k *kernel.Kernel, e Element, reduction simd.Reduction, sign float32) (*Filter, error) {
	w, err := sweep.WeightsOf(k)
	switch {
	case err != nil:
		return nil, fmt.Errorf("reshuffle: %w", err)
	case e != Flat && e != Weighted:
		return nil, fmt.Errorf("reshuffle: element is %d, want Flat or Weighted", int(e))
	case !slices.ContainsFunc(w.Values, func(value float64) bool { return value != 0 }):
		return nil, errors.New("reshuffle: the kernel's support is empty: all its weights are zero")
	}
	height := func(value float64) float32 { return sign * float32(value) }
	if e == Flat {
		height = func(float64) float32 { return 0 }
	}
	return (*Filter)(compose.AsStored(describe(name, w, math.Max, func(w sweep.Weights) plan {
		return newGather(w.Window, reduction, linksOf(w, height))
	}), false)), nil
}
