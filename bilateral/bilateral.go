package bilateral

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/similarity"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// New is the bilateral filter with k's weights as the spatial ones. None may be negative, their sum
// does not matter, and k may have 2¹⁸ with its zeros. It is not flipped. rangeSigma is in the guide's numbers.
//
// Up to four channels share one weight, by their Euclidean distance. A pixel counts by its alpha, which
// is kept. A sample whose window has no weight stays as it is.
func New(k *kernel.Kernel, rangeSigma float64) (*Filter, error) {
	w, err := sweep.WeightsOf(k)
	if err := cmp.Or(err, compose.CheckSpread("rangeSigma", rangeSigma), checkWeights(w)); err != nil {
		return nil, fmt.Errorf("bilateral: %w", err)
	}
	spec := sweep.Spec{
		Name: fmt.Sprintf("bilateral %s, range %v", w.Label(w.Axes), rangeSigma), Axes: w.Axes,
		Reach: func(int) geom.Point { return w.Reach() }, Cost: sweep.Fixed(similarity.BilateralCost(float64(w.Taps()))),
	}
	direct := similarity.NewBilateral(func() sweep.Weights { return w }, rangeSigma)
	return (*Filter)(compose.Guidable(spec, direct.Plan)), nil
}

func checkWeights(w sweep.Weights) error {
	switch negative, positive := w.Signs(); {
	case negative:
		return errors.New("the kernel has a negative weight")
	case !positive:
		return errors.New("the kernel has no weight but zero")
	}
	return similarity.CheckWindow("the kernel", w.Window, similarity.MostOffsets)
}
