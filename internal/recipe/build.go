package recipe

import (
	"errors"
	"fmt"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/volterra"
)

// ofKernel has the constructors that take nothing but a kernel.
var ofKernel = map[Kind]func(*kernel.Kernel) (grid.Filter, error){
	Convolve: imfilter.Convolve,
	Dilate:   imfilter.Dilate,
	Erode:    imfilter.Erode,
	Opening:  imfilter.Opening,
	Closing:  imfilter.Closing,
	TopHat:   imfilter.TopHat,
	BlackHat: imfilter.BlackHat,
}

// Build makes the filter, or reports a bad argument.
func (r Recipe) Build() (grid.Filter, error) {
	f, err := r.ordinary()
	if err == nil && r.LinearLight {
		f, err = imfilter.InLinearLight(f)
	}
	if err == nil && r.Precise {
		f, err = imfilter.Precise(f)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Check reports what is wrong whatever the array. A window that is too large for a plane may suit a line.
func (r Recipe) Check() error {
	_, err := r.onLine().Build()
	return err
}

func (r Recipe) ordinary() (grid.Filter, error) {
	switch r.Kind {
	case "":
		return nil, errors.New("the job has no filter")
	case Gaussian:
		return r.gaussian()
	case Sharpen:
		return r.sharpen()
	case Gradient:
		return imfilter.GradientMagnitude(r.Values...)
	case Bilateral:
		return imfilter.Bilateral(r.Tolerance, r.Values...)
	case Guided:
		return imfilter.Guided(r.Tolerance, r.Widths...)
	case Denoise:
		return imfilter.NonLocalMeans(r.Tolerance, r.Patch, r.Widths...)
	case Percentile:
		return r.percentile()
	case Quadratic:
		return volterra.New(r.Values, r.Products, r.Shape...)
	}
	construct, known := ofKernel[r.Kind]
	if !known {
		return nil, fmt.Errorf("this release has no filter %q", r.Kind)
	}
	k, err := r.kernel()
	if err != nil {
		return nil, err
	}
	return construct(k)
}

// isBareBox says whether the kernel is a box given by its shape alone, as one is that may be too large to make.
func (r Recipe) isBareBox() bool { return len(r.Shape) > 0 && len(r.Values) == 0 }

func (r Recipe) kernel() (*kernel.Kernel, error) {
	switch {
	case r.isBareBox():
		return kernel.Box(r.Shape...)
	case len(r.Values) == 0:
		return nil, errors.New("the kernel is nil or empty")
	}
	k, err := kernel.New(r.Values, r.Shape...)
	if err != nil {
		return nil, err
	}
	return k.WithAnchor(r.Anchor...)
}

func (r Recipe) sharpen() (grid.Filter, error) {
	f, err := imfilter.Sharpen(r.Amount, r.Values...)
	if err != nil || r.Threshold == nil || *r.Threshold == 0 || r.Amount == 0 {
		return f, err
	}
	// Sharpening changes a sample by the amount times its detail.
	return Thresholded(f, r.Amount**r.Threshold)
}

func (r Recipe) percentile() (grid.Filter, error) {
	k, err := r.kernel()
	if err != nil {
		return nil, err
	}
	f, err := imfilter.Percentile(k, r.Percent)
	if err != nil || r.Threshold == nil {
		return f, err
	}
	return Thresholded(f, *r.Threshold)
}

// Thresholded leaves a sample alone that f would change by no more than the threshold, and keeps alpha.
func Thresholded(f grid.Filter, threshold float64) (grid.Filter, error) {
	part, err := sweep.SpecOf(f)
	if err != nil {
		return nil, err
	}
	return compose.Thresholded(part, threshold), nil
}
