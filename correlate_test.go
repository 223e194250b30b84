package imfilter_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/conformance"
	"github.com/imfilter/imfilter/internal/reference"
	"github.com/imfilter/imfilter/kernel"
)

func TestCorrelate(t *testing.T) { conformance.Linear(t, imfilter.Correlate) }

func TestConvolveSpreadsAnImpulseAsTheKernel(t *testing.T) {
	f, err := imfilter.Convolve(conformance.Kernel(t, []float64{1, 2, 3, 4}, 4))
	conformance.Must(t, err)
	conformance.Near(t, "the impulse", conformance.Row(t, f, grid.Clamp, 0, 0, 0, 1, 0, 0), []float64{0, 1, 2, 3, 4, 0}, 0)
	conformance.Refused(t, conformance.Err(imfilter.Convolve(nil)), "nil")
}

// Each engine that the planner can pick must be exact, and keep a NaN out of the kernel's holes.
func TestPlannerPicks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	must := func(k *kernel.Kernel, err error) *kernel.Kernel {
		conformance.Must(t, err)
		return k
	}
	for want, k := range map[string]*kernel.Kernel{
		"fir direct 9×9":                must(kernel.FromFunc(func([]int) float64 { return r.Float64() }, 9, 9)),
		"fir separable 21×21:":          must(kernel.Gaussian(4, 21, 21)),
		"fir separable 9×9×9:":          must(kernel.Sinc(0.25, 9, 9, 9)),
		"fir separable 21×21 of rank 2": must(kernel.Gabor(kernel.Wave{Sigma: 4, Wavelength: 9, Angle: 0.5}, 21)),
		"fir separable 25×25 of rank 2": must(kernel.Edge(4, math.Pi/4, 25)),
		"reshuffle single output 41×41": must(kernel.Disk(20)),
	} {
		f, err := imfilter.Correlate(k)
		conformance.Must(t, err)
		if !strings.HasPrefix(fmt.Sprint(f), want) {
			t.Errorf("picked %v, want %s", f, want)
		}
		a := reference.New(1, 3, 60, 40)
		for i := range a.Data {
			a.Data[i] = float64(r.Float32())
		}
		a.Data[(60+45)*40+20] = math.NaN()
		got, err := a.Through(f)
		conformance.Must(t, err)
		s := conformance.Correlating(f, k)
		conformance.Near(t, want, got.Data, s.Exact(a).Data, s.Tolerance)
	}
}

func TestQuantizeForPSNR(t *testing.T) {
	photo := conformance.Photos(t)[1]
	sample := reference.View(photo, reference.Samples[float32](photo))
	k, err := kernel.Gaussian(2, 9, 9)
	conformance.Must(t, err)
	exact := conformance.Correlating(nil, k).Exact(photo)
	psnr := func(q *kernel.Kernel) float64 {
		return reference.PSNR(conformance.Correlating(nil, q).Exact(photo), exact)
	}
	q, err := imfilter.QuantizeForPSNR(k, 62, sample)
	conformance.Must(t, err)
	fewer, err := k.Quantize(len(q.Unique()) - 1)
	conformance.Must(t, err)
	if psnr(q) < 62 || psnr(fewer) >= 62 {
		t.Errorf("%d levels give %.1f dB, and one fewer %.1f", len(q.Unique()), psnr(q), psnr(fewer))
	}
	conformance.Refused(t, conformance.Err(imfilter.QuantizeForPSNR(k, math.NaN(), sample)), "psnr", "NaN")
	conformance.Refused(t, conformance.Err(imfilter.QuantizeForPSNR(k, 50, grid.Grid{})), "sample")
	conformance.Refused(t, conformance.Err(imfilter.QuantizeForPSNR(nil, 50, sample)), "nil")
}
