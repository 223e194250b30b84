package imfilter

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/pick"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Correlate is the filter y(p) = Σ k(q)·x(p + q − anchor), like SciPy's correlate and
// OpenCV's filter2D.
//
// For each grid it picks the fastest of the direct sum, reshuffling, separable passes if k has
// a low rank, and the FFT. A region gets the engine of the whole. The filter's String and Cost
// tell of the pick for a large grid of floats.
//
// All are exact up to float32 rounding, within 1e-5 of the data's range times Σ|k|. A NaN, a
// star or a no-data value changes only the outputs whose kernel covers it, a window of zeros
// gives zero, and samples and weights that are not negative give no negative output.
func Correlate(k *kernel.Kernel) (grid.Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return sweep.New(pick.Correlation(w)), nil
}

// Convolve is [Correlate] with k flipped about its anchor.
func Convolve(k *kernel.Kernel) (grid.Filter, error) { return Correlate(k.Flip()) }
