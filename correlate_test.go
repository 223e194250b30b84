package imfilter_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func TestCorrelate(t *testing.T) { conformance.Linear(t, imfilter.Correlate) }

func TestConvolveSpreadsAnImpulseAsTheKernel(t *testing.T) {
	f, err := imfilter.Convolve(conformance.Kernel(t, []float64{1, 2, 3, 4}, 4))
	conformance.Must(t, err)
	conformance.Near(t, "the impulse", conformance.Row(t, f, grid.Clamp, 0, 0, 0, 1, 0, 0), []float64{0, 1, 2, 3, 4, 0}, 0)
	conformance.Refused(t, conformance.Err(imfilter.Convolve(nil)), "nil")
}

// These have a clear winner at every level.
func TestCorrelateNamesItsPick(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	random := func([]int) float64 { return r.Float64() }
	for want, k := range map[string]*kernel.Kernel{
		"fir direct 3×3: 8 additions and 9 multiplications": made(kernel.FromFunc(random, 3, 3)),
		"fir separable 15×15: ":                             made(kernel.Gaussian(4, 15, 15)),
		"fft 63×63: ":                                       made(kernel.FromFunc(random, 63, 63)),
		"fft 31×31×1: ":                                     made(kernel.FromFunc(random, 31, 31, 1)),
	} {
		got := fmt.Sprint(made(imfilter.Correlate(k)))
		if !strings.HasPrefix(got, want) {
			t.Errorf("picked %s, want %s", got, want)
		}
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
