package fir_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func TestGaussian(t *testing.T) {
	conformance.Gaussian(t, fir.Gaussian, conformance.Blur{Tolerance: 1e-4, Limit: 1e4, Spread: conformance.WithinReach})
}

func TestNew(t *testing.T) { conformance.Linear(t, fir.New) }

func TestSeparable(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, _ bool) conformance.Subject {
		r := conformance.Random(t)
		kernels := make([]*kernel.Kernel, 1+r.IntN(dims))
		for i := range kernels {
			kernels[i] = conformance.DrawKernel(t, r, 1, true)
		}
		f, err := fir.Separable(kernels...)
		conformance.Must(t, err)
		s := conformance.Subject{Filter: f, Tolerance: 1e-5, Kind: conformance.Sum, Spread: conformance.WithinReach}
		judged := kernels
		if len(kernels) == 1 {
			judged, kernels = slices.Repeat(kernels, 2), slices.Repeat(kernels, dims)
		}
		sum, magnitude := 1.0, 1.0
		for _, k := range judged {
			sum *= floats.Sum(k.Weights())
			magnitude *= floats.Norm(k.Weights(), 1)
		}
		if magnitude-sum < 1e-12 && math.Abs(sum-1) <= 0.01 {
			s.Kind = conformance.Average
		}
		for _, k := range kernels {
			s.Tolerance *= floats.Norm(k.Weights(), 1)
		}
		s.Exact = func(a reference.Array) reference.Array {
			for i, k := range kernels {
				a = a.Along(dims-len(kernels)+i, k.Weights(), k.Anchor()[0])
			}
			return a
		}
		return s
	})
	conformance.Refused(t, conformance.Err(fir.Separable()), "0 kernels")
	conformance.Refused(t, conformance.Err(fir.Separable(conformance.Kernel(t, []float64{1}, 1, 1))), "kernels[0]", "[1 1]")
	conformance.Refused(t, conformance.Err(fir.Separable(nil)), "kernels[0]", "nil")
}

func TestCostCountsTheSupport(t *testing.T) {
	f, err := fir.New(conformance.Kernel(t, []float64{0, 1, 0, 1, -4, 1, 0, 1, 0}, 3, 3))
	conformance.Must(t, err)
	if got, want := f.String(), "fir direct 3×3: 4 additions and 5 multiplications per sample"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Short rows are loaded early, so the huge ones may be in a ring by the time that the NaN raises the alarm.
func TestHugeSamplesBelowANaNDoNotOverflow(t *testing.T) {
	const width, height, huge = 64, 48, -3.4e38
	f, err := fir.Gaussian(0.5)
	conformance.Must(t, err)
	for top := 8; top < height-8; top++ {
		a := reference.New(1, height, width)
		a.Data[0] = math.NaN()
		copy(a.Data[top*width:], slices.Repeat([]float64{huge}, 3*width))
		got, err := a.Through(f)
		conformance.Must(t, err)
		if middle := got.Data[(top+1)*width+width/2]; !(math.Abs(middle/huge-1) < 0.01) {
			t.Errorf("three rows of %v from %d on give %v", huge, top, middle)
		}
	}
}
