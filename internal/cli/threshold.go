package cli

import (
	"flag"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Threshold is the flag -threshold. Without it, its filters are those of package imfilter.
type Threshold struct {
	value float64
	given bool
}

// ThresholdFlag declares it.
func ThresholdFlag(flags *flag.FlagSet, usage string) *Threshold {
	t := &Threshold{}
	flags.Func("threshold", usage, func(text string) (err error) {
		t.given = true
		t.value, err = parseNotNegative(text)
		return err
	})
	return t
}

// Sharpen leaves a sample alone that is within the threshold of its blur.
func (t *Threshold) Sharpen(amount float64, sigma ...float64) (grid.Filter, error) {
	f, err := imfilter.Sharpen(amount, sigma...)
	if err != nil || t.value == 0 || amount == 0 {
		return f, err
	}
	// Sharpening changes a sample by amount times its detail.
	return thresholded(f, amount*t.value)
}

// Percentile leaves a sample alone that is within the threshold of the percentile, and keeps alpha.
func (t *Threshold) Percentile(k *kernel.Kernel, percent float64) (grid.Filter, error) {
	f, err := imfilter.Percentile(k, percent)
	if err != nil || !t.given {
		return f, err
	}
	return thresholded(f, t.value)
}

func thresholded(f grid.Filter, threshold float64) (grid.Filter, error) {
	part, err := sweep.SpecOf(f)
	if err != nil {
		return nil, err
	}
	return compose.Thresholded(part, threshold), nil
}
