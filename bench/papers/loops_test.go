package main

import (
	"testing"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func TestLoopsComputeTheFilter(t *testing.T) {
	a := reference.New(3, 3, 4)
	for i := range a.Data {
		a.Data[i] = float64(i*i%17) / 16
	}
	linear, quadratic := measure.RandomQuadratic(9)
	want := a.Quadratic(linear, quadratic, []int{3, 3}).Data
	for _, method := range []func(*loops){(*loops).sequential, (*loops).perPixel, (*loops).weightsHeld} {
		l := newLoops(make([]float32, len(a.Data)), reference.Samples[float32](a), 4, 3, 3)
		method(l)
		conformance.Near(t, "the inner pixels", reference.With(a, l.dst).Data[15:21], want[15:21], 1e-5)
	}
}

func TestTheModelGivesThePapersSaving(t *testing.T) {
	_, _, saving := model(measure.Must(measure.Must(kernel.Gaussian(3.5, 21, 21)).Quantize(5)))
	conformance.Near(t, "21×21 at 5 levels", []float64{saving}, []float64{40.5}, 0.05)
}
