package iir_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// promises has the package comment's worst error on an axis, and the PSNR on photographs.
var promises = []struct {
	method      iir.Method
	worst, psnr float64
}{
	{iir.Deriche2, 2.2e-2, 53}, {iir.Deriche3, 3e-3, 71}, {iir.Deriche4, 5e-4, 88},
	{iir.YoungVanVliet3, 4e-2, 61}, {iir.YoungVanVliet4, 2.5e-2, 68}, {iir.YoungVanVliet5, 1.6e-2, 71},
}

func TestGaussian(t *testing.T) {
	for _, p := range promises {
		t.Run(p.method.String(), func(t *testing.T) {
			construct := func(sigma ...float64) (*iir.Filter, error) { return iir.Gaussian(p.method, sigma...) }
			conformance.Gaussian(t, construct, conformance.Blur{PerAxis: p.worst, Limit: 1e4})
		})
	}
}

// worstError is the most that any data from 0 to 1 can make a row differ by.
func worstError(t *testing.T, f grid.Filter, exact []float64) float64 {
	impulse := make([]float64, 5*len(exact))
	impulse[len(impulse)/2] = 1
	response, sum := conformance.Row(t, f, grid.Constant, impulse...), 0.0
	for i, w := range exact {
		response[len(response)/2+len(exact)/2-i] -= w
	}
	for _, difference := range response {
		sum += math.Abs(difference)
	}
	return sum / 2
}

func TestWorstError(t *testing.T) {
	conformance.Slow(t)
	for _, p := range promises {
		worst := 0.0
		for sigma := 0.1; sigma < 1500; sigma *= 1.01 + min(sigma, 40)/80 {
			f, err := iir.Gaussian(p.method, sigma)
			conformance.Must(t, err)
			worst = max(worst, worstError(t, f, reference.Bell(sigma)))
		}
		if t.Logf("%v: %.2g", p.method, worst); worst > p.worst {
			t.Errorf("%v is off by %.2g, more than the documented %v", p.method, worst, p.worst)
		}
	}
}

func TestPhotographs(t *testing.T) {
	conformance.EachSigma(t, func(sigma float64, psnr func(grid.Filter, error) float64) {
		for _, p := range promises {
			if got := psnr(iir.Gaussian(p.method, sigma)); got < p.psnr {
				t.Errorf("%v at σ %v has %.1f dB, want %v", p.method, sigma, got, p.psnr)
			}
		}
	})
}

// derivativeWeights is the sampled derivative of the Gaussian, made exact on polynomials.
func derivativeWeights(order int, sigma float64) []float64 {
	weights := reference.Bell(sigma)
	if order == 0 {
		return weights
	}
	centre, variance, moment := len(weights)/2, 0.0, 0.0
	for i, w := range weights {
		variance += w * float64((i-centre)*(i-centre))
	}
	for i := range weights {
		x := float64(i - centre)
		weights[i] *= []float64{x, x*x - variance}[order-1]
		moment += weights[i] * math.Pow(x, float64(order)) / float64(order)
	}
	for i := range weights {
		weights[i] /= moment
	}
	return weights
}

func TestDerivative(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, _ bool) conformance.Subject {
		r := conformance.Random(t)
		order, sigma := make([]int, dims), 1+r.Float64()*conformance.Pick(r, 2., 20)
		order[r.IntN(dims)], order[r.IntN(dims)] = r.IntN(3), 1+r.IntN(2)
		f, err := iir.Derivative(order, sigma)
		conformance.Must(t, err)
		tolerance := 0.012
		for _, k := range order {
			tolerance /= math.Pow(sigma, float64(k))
		}
		return conformance.Subject{Filter: f, Tolerance: tolerance, Kind: conformance.Sum, Exact: func(a reference.Array) reference.Array {
			for axis, k := range order {
				weights := derivativeWeights(k, sigma)
				a = a.Along(axis, weights, len(weights)/2)
			}
			return a
		}}
	})
}

func TestDerivativesOfAParabola(t *testing.T) {
	for _, sigma := range []float64{0, 0.3, 0.69, 0.7, 1, 4, 30, 1000} {
		half := 10 + int(20*sigma)
		parabola := make([]float64, 2*half+1)
		for i := range parabola {
			x := float64(i-half) / (sigma + 1)
			parabola[i] = 3*x + x*x
		}
		for order, want := range map[int]float64{1: 3 / (sigma + 1), 2: 2 / (sigma + 1) / (sigma + 1)} {
			f, err := iir.Derivative([]int{order}, sigma)
			conformance.Must(t, err)
			conformance.Near(t, f.String(), conformance.Row(t, f, grid.Clamp, parabola...)[half:half+1], []float64{want}, 1e-3*want)
		}
	}
}

func TestBadArguments(t *testing.T) {
	conformance.Refused(t, conformance.Err(iir.Gaussian(6, 1)), "method", "6")
	conformance.Refused(t, conformance.Err(iir.Derivative(nil, 1)), "order", "0 values")
	conformance.Refused(t, conformance.Err(iir.Derivative([]int{0, 3}, 1)), "order[1]", "3")
	conformance.Refused(t, conformance.Err(iir.Derivative([]int{0, 1}, 1, 2, 3)), "order", "sigma")
	conformance.Refused(t, conformance.Err(reference.New(1, 3).Through(new(iir.Filter))), "constructor")
}
