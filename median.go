package imfilter

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/rank"
)

// Median picks the middle one of the n samples under k's weights that are not zero: that of
// rank n/2, from 0, as SciPy's median_filter does. It removes specks and keeps edges.
//
// It is exact for every type of sample. A NaN sorts above +Inf.
// Transparent images are filtered as premultiplied colour and alpha, and under
// [grid.Ignore] n counts only the samples inside. k may have up to 2²² weights; for a
// [kernel.Box] the time hardly grows with its height and width. Package [rank] says more.
func Median(k *kernel.Kernel) (grid.Filter, error) { return Percentile(k, 50) }

// Percentile is [Median] with the rank ⌊n·percent/100⌋, as SciPy's percentile_filter.
// percent goes from 0, the minimum, to 100, the maximum.
func Percentile(k *kernel.Kernel, percent float64) (grid.Filter, error) {
	f, err := rank.Percentile(k, percent)
	if err != nil {
		return nil, err
	}
	return f, nil
}
