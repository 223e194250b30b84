package kernel_test

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
)

type made struct {
	*kernel.Kernel
	err error
}

func of(k *kernel.Kernel, err error) made { return made{k, err} }

func TestConstructors(t *testing.T) {
	e := math.Exp(-0.5)
	for name, c := range map[string]struct {
		made
		shape   []int
		divisor float64
		want    []float64
	}{
		"Gaussian":  {of(kernel.Gaussian(1, 1, 3)), []int{1, 3}, 1 + 2*e, []float64{e, 1, e}},
		"even":      {of(kernel.Gaussian(0, 4)), []int{4}, 2, []float64{0, 1, 1, 0}},
		"rotated":   {of(kernel.RotatedGaussian(math.Sqrt2, 0, math.Pi/4, 3)), []int{3, 3}, 1 + 2*e, []float64{e, 0, 0, 0, 1, 0, 0, 0, e}},
		"Radial":    {of(kernel.Radial(func(r float64) float64 { return r * r }, 2, 3)), []int{2, 3}, 4, []float64{5, 1, 5, 5, 1, 5}},
		"Gabor":     {of(kernel.Gabor(kernel.Wave{Sigma: 1, Wavelength: 2}, 3)), []int{3, 3}, 1, []float64{-e * e, e, -e * e, -e, 1, -e, -e * e, e, -e * e}},
		"odd Gabor": {of(kernel.Gabor(kernel.Wave{Sigma: 1, Wavelength: 4, Phase: math.Pi / 2, Aspect: 99}, 3)), []int{3, 3}, 1, []float64{0, 0, 0, e, 0, -e, 0, 0, 0}},
		"Sinc":      {of(kernel.Sinc(0.25, 5)), []int{5}, math.Pi + 4, []float64{0, 2, math.Pi, 2, 0}},
		"Edge":      {of(kernel.Edge(1, math.Pi/2, 3)), []int{3, 3}, 2 + 4*e, []float64{-e, -1, -e, 0, 0, 0, e, 1, e}},
		"Box":       {of(kernel.Box(2, 1, 2)), []int{2, 1, 2}, 4, []float64{1, 1, 1, 1}},
		"Disk":      {of(kernel.Disk(1.2)), []int{3, 3}, 5, []float64{0, 1, 0, 1, 1, 1, 0, 1, 0}},
		"Ring":      {of(kernel.Ring(1.2, 1.5)), []int{3, 3}, 4, []float64{1, 0, 1, 0, 0, 0, 1, 0, 1}},
		"Motion":    {of(kernel.Motion(2, math.Pi/2)), []int{3, 3}, 4, []float64{0, 1, 0, 0, 2, 0, 0, 1, 0}},
		"Sobel":     {of(kernel.Sobel(1, 2)), []int{3, 3}, 1, []float64{-1, 0, 1, -2, 0, 2, -1, 0, 1}},
		"Laplacian": {of(kernel.Laplacian(2)), []int{3, 3}, 1, []float64{0, 1, 0, 1, -4, 1, 0, 1, 0}},
		"Sharpen":   {of(kernel.Sharpen(2)), []int{3, 3}, 1, []float64{0, -2, 0, -2, 9, -2, 0, -2, 0}},
		"FromFunc":  {of(kernel.FromFunc(func(o []int) float64 { return float64(10*o[0] + o[1]) }, 2, 3)), []int{2, 3}, 1, []float64{-11, -10, -9, -1, 0, 1}},
		"FromImage": {of(kernel.FromImage(&image.Gray{Pix: []byte{0, 51, 255}, Stride: 3, Rect: image.Rect(-4, 7, -1, 8)})), []int{1, 3}, 5, []float64{0, 1, 5}},
	} {
		conformance.Must(t, c.err)
		for i, w := range c.Weights() {
			if c.want[i] /= c.divisor; (w == 0) != (c.want[i] == 0) {
				t.Errorf("%s: the support differs at weight %d, which is %v", name, i, w)
			}
		}
		if conformance.Near(t, name, c.Weights(), c.want, 1e-12); !slices.Equal(c.Shape(), c.shape) {
			t.Errorf("%s has shape %v, want %v", name, c.Shape(), c.shape)
		}
	}
}

func TestAKernelSharesNothingWithItsCaller(t *testing.T) {
	weights, shape, anchor := []float64{1, 2, 3, 4}, []int{2, 2}, []int{0, 1}
	k, err := conformance.Kernel(t, weights, shape...).WithAnchor(anchor...)
	conformance.Must(t, err)
	weights[0], shape[0], anchor[0], k.Weights()[1], k.Shape()[1], k.Anchor()[1] = 9, 9, 9, 9, 9, 9
	if k = k.Flip(); !slices.Equal(k.Weights(), []float64{4, 3, 2, 1}) || !slices.Equal(k.Shape(), []int{2, 2}) || !slices.Equal(k.Anchor(), []int{1, 0}) {
		t.Errorf("flipped, it is %v %v at %v", k.Weights(), k.Shape(), k.Anchor())
	}
}

func TestRedundancy(t *testing.T) {
	k := conformance.Kernel(t, []float64{2, 0, -1, 2, 2, 0, -1}, 7)
	if !slices.Equal(k.Unique(), []float64{-1, 2}) || k.Redundancy() != 60 {
		t.Errorf("unique weights %v, redundancy %v", k.Unique(), k.Redundancy())
	}
}

func TestBadArguments(t *testing.T) {
	k, nan := conformance.Kernel(t, []float64{1, -1}, 1, 2), math.NaN()
	var none *kernel.Kernel
	for cause, c := range map[string]made{
		"weight 1 is NaN":       of(kernel.New([]float64{0, nan}, 2)),
		"weight 0 is -Inf":      of(kernel.New([]float64{math.Inf(-1)}, 1)),
		"shape [2 2] needs 4":   of(kernel.New([]float64{1}, 2, 2)),
		"0 axes":                of(kernel.New(nil)),
		"has 0 weights":         of(kernel.New(nil, 0)),
		"want 1 to 16777216":    of(kernel.Box(4097, 4097)),
		"anchor [0 2] is out":   of(k.WithAnchor(0, 2)),
		"anchor [0 0 0] has 3":  of(k.WithAnchor(0, 0, 0)),
		"sum to zero":           of(k.Normalize()),
		"levels is 0":           of(k.Quantize(0)),
		"levels is -1":          of(k.QuantizeUniform(-1)),
		"maxError is NaN":       of(k.QuantizeWithin(nan)),
		"the kernel is nil":     of(none.Quantize(1)),
		"sigma is -1":           of(kernel.Gaussian(-1, 3)),
		"angle is NaN":          of(kernel.RotatedGaussian(1, 1, nan, 3)),
		"Wavelength is 0":       of(kernel.Gabor(kernel.Wave{Sigma: 1}, 3)),
		"cutoff is 0.6":         of(kernel.Sinc(0.6, 3)),
		"too small for an edge": of(kernel.Edge(1, 0, 1)),
		"radius is 1e+09":       of(kernel.Disk(1e9)),
		"no pixel":              of(kernel.Ring(0.2, 0.3)),
		"length is 0":           of(kernel.Motion(0, 0)),
		"axis is 2":             of(kernel.Sobel(2, 2)),
		"dims is -1":            of(kernel.Laplacian(-1)),
		"function is nil":       of(kernel.FromFunc(nil, 1)),
		"a nil image":           of(kernel.FromImage(nil)),
	} {
		conformance.Refused(t, c.err, cause)
	}
}
