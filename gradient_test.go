package imfilter_test

import (
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func exactGradient(a reference.Array, sigma float64, bell []float64) reference.Array {
	slope := make([]float64, len(bell))
	for i, w := range bell {
		slope[i] = w * float64(i-len(bell)/2) / (sigma * sigma)
	}
	out := a.Blank()
	for along := range a.Shape {
		component := a.Along(along, slope, len(bell)/2)
		for axis := range a.Shape {
			if axis != along {
				component = component.Along(axis, bell, len(bell)/2)
			}
		}
		for i, v := range component.Data {
			out.Data[i] = math.Hypot(out.Data[i], v)
		}
	}
	return out
}

func TestGradientMagnitude(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, _ int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		sigma := 0.7 + 4*r.Float64()
		// What is cut at 4σ weighs 3e-4/σ on each side.
		s := conformance.Subject{Kind: conformance.Composite, Tolerance: 1e-3 / sigma, Spread: conformance.WithinReach}
		if !cheap && r.IntN(4) == 0 {
			sigma += 16
			s.Tolerance, s.Spread = 0.012/sigma, conformance.Anywhere
		}
		s.Filter = made(imfilter.GradientMagnitude(sigma))
		s.Exact = func(a reference.Array) reference.Array { return exactGradient(a, sigma, reference.Bell(sigma)) }
		return s
	})
}

// The values are SciPy's, with mode="nearest".
func TestGradientMagnitudeIsSciPys(t *testing.T) {
	a := reference.Array{Shape: []int{3, 4}, Channels: 1, Data: []float64{0, 0, 9, 0, 1, 5, 0, 2, 7, 0, 0, 3}}
	for _, c := range []struct{ sigma, want []float64 }{
		{[]float64{0.5}, []float64{0.64985, 3.62323, 2.71434, 3.35202, 2.86276, 0.25939, 3.01886, 0.835, 3.24083, 3.05504, 1.01663, 1.29384}},
		{[]float64{1, 2}, []float64{0.67024, 0.38531, 0.14713, 0.34025, 1.24654, 0.69678, 0.37936, 0.36681, 1.29452, 0.85862, 0.46269, 0.26926}},
	} {
		conformance.Near(t, fmt.Sprint(c.sigma), made(a.Through(made(imfilter.GradientMagnitude(c.sigma...)))).Data, c.want, 1e-5)
	}
}

func TestGradientMagnitudeOnSomeAxesAndUnderAlpha(t *testing.T) {
	ramps := reference.New(1, 2, 30)
	for i := range ramps.Data {
		ramps.Data[i] = float64(-2 * i)
	}
	got := made(ramps.Through(made(imfilter.GradientMagnitude(0, 2))))
	conformance.Near(t, "along the rows only", got.Data[10:20], slices.Repeat([]float64{2}, 10), 2e-3)

	f := made(imfilter.GradientMagnitude(1))
	img := &image.NRGBA{Pix: []byte{90, 90, 90, 200, 0, 255, 0, 0}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}
	conformance.Must(t, imfilter.Draw(img, img, f, nil))
	if !slices.Equal(img.Pix, []byte{0, 0, 0, 200, 0, 0, 0, 0}) {
		t.Errorf("one colour beside a hidden one gives %v", img.Pix)
	}
	conformance.Refused(t, imfilter.Draw(img, img, f, &grid.Options{Border: grid.Ignore}), "Ignore", "gradient")
	conformance.Refused(t, conformance.Err(imfilter.GradientMagnitude(0, 0)), "sigma", "every axis")
	conformance.Refused(t, conformance.Err(imfilter.GradientMagnitude(-1)), "sigma", "-1")
}
