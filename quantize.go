package imfilter

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/quantize"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/kernel"
)

// QuantizeForPSNR is k.Quantize with the fewest levels that keep the correlation of sample
// at psnr dB or more from the exact one. The peak is white in sample's type, and 1 for
// floats. The eye sees no difference at 50 dB.
func QuantizeForPSNR(k *kernel.Kernel, psnr float64, sample grid.Grid) (*kernel.Kernel, error) {
	view, exact := raster.View(sample), k.Weights()
	switch {
	case view.Err() != nil:
		return nil, fmt.Errorf("imfilter: sample is %w", view.Err())
	case view.Empty() || !view.Allocatable(4):
		return nil, errors.New("imfilter: sample is empty or too large")
	case math.IsNaN(psnr) || math.IsInf(psnr, 0) || psnr < 0:
		return nil, fmt.Errorf("imfilter: psnr is %v, want a finite number from 0 on", psnr)
	}
	size := view.Size()
	errs := make([]float32, int(size.Product())*view.Channels())
	dst, err := grid.Interleaved(errs, view.Channels(), view.Shape()...)
	if err != nil {
		return nil, err
	}
	origin, _ := sample.Bounds()
	dst, err = dst.WithOrigin(origin...)
	if err != nil {
		return nil, err
	}
	colours := view.Colours()
	// The error of the result is the correlation with the error of the weights.
	meanSquare := func(weights []float64) (float64, error) {
		difference := make([]float64, len(weights))
		floats.SubTo(difference, weights, exact)
		d, err := like(k, difference)
		if err != nil {
			return 0, err
		}
		f, err := fir.New(d)
		if err != nil {
			return 0, err
		}
		if err := f.Apply(context.Background(), dst, sample, nil); err != nil {
			return 0, err
		}
		sum := 0.0
		for i, e := range errs {
			if i%view.Channels() < colours {
				sum += float64(e) * float64(e)
			}
		}
		if math.IsNaN(sum - sum) {
			return 0, errors.New("imfilter: sample has values that are not finite")
		}
		return sum / float64(len(errs)/view.Channels()*colours), nil
	}

	if _, err := Correlate(k); err != nil {
		return nil, err
	}
	allowed := math.Pow(float64(view.Meaning().White), 2) / math.Pow(10, psnr/10)
	weights := quantize.New(exact).Fewest(func(weights []float64) bool {
		var got float64
		got, err = meanSquare(weights)
		return err != nil || got <= allowed
	})
	if err != nil {
		return nil, err
	}
	return like(k, weights)
}

// like is k with other weights.
func like(k *kernel.Kernel, weights []float64) (*kernel.Kernel, error) {
	other, err := kernel.New(weights, k.Shape()...)
	if err != nil {
		return nil, err
	}
	return other.WithAnchor(k.Anchor()...)
}
