package imfilter

import (
	"fmt"

	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/separable"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

// Correlate is the filter y(p) = Σ k(q)·x(p + q − anchor), like SciPy's correlate and
// OpenCV's filter2D.
//
// It picks the fastest of the direct sum, reshuffling, and separable passes if k has a low
// rank. All are exact up to float32 rounding, within 1e-5 of the data's range times Σ|k|,
// and a NaN spoils only the outputs whose kernel covers it.
func Correlate(k *kernel.Kernel) (grid.Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	direct, err := fir.New(k)
	if err != nil {
		return nil, err
	}
	best := (*sweep.Filter)(direct)
	consider := func(f *sweep.Filter) {
		if f != nil && f.Spec().Effort < best.Spec().Effort {
			best = f
		}
	}
	consider(separable.Factored(w, best.Spec()))
	if worthReshuffling(k, best.Spec().Effort) {
		reshuffled, err := reshuffle.New(k, reshuffle.SingleOutput)
		if err != nil {
			return nil, err
		}
		consider((*sweep.Filter)(reshuffled))
	}
	return best, nil
}

// worthReshuffling spares the planning where the unique weights alone take too long.
func worthReshuffling(k *kernel.Kernel, toBeat float64) bool {
	e := simd.Effort()
	return float64(len(k.Unique()))*(e.Group+e.Link)+e.Step < toBeat
}

// Convolve is [Correlate] with k flipped about its anchor.
func Convolve(k *kernel.Kernel) (grid.Filter, error) { return Correlate(k.Flip()) }
