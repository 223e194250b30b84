package fft

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// The tile has both signs, and too few zeros to fill a window. At each zero the exact sum is
// positive, and far smaller than the transform's noise.
func TestAWindowOfOneSignKeepsItInATileOfBoth(t *testing.T) {
	w := weightsOf(func(int) float64 { return 1e-12 }, 7, 7)
	w.Values[0] = 1
	a, r := reference.New(1, 40, 50), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = float64(1 + r.Float32())
	}
	a.Data[1500] = -1
	for i := range 40 {
		a.Data[11*i] = 0
	}
	wrongSigns := func(settled bool) (count int) {
		got, err := a.Through(inTiles(w, shapeOf(w, 1, 48, 64), settled))
		conformance.Must(t, err)
		want := a.Correlate(w.Values, []int{7, 7}, []int{0, 0})
		conformance.Near(t, "the sums", got.Data, want.Data, 1e-5)
		for i, value := range got.Data {
			if value*want.Data[i] < 0 {
				count++
			}
		}
		return count
	}
	if raw, settled := wrongSigns(false), wrongSigns(true); raw == 0 || settled > 0 {
		t.Errorf("%d signs are wrong as transformed and %d as settled, want some and none", raw, settled)
	}
}

// Samples are scaled for the transform, in which subnormal ones would lose their digits.
func TestSamplesFarFromOneKeepTheirPrecision(t *testing.T) {
	for _, exponent := range []int{-140, 120} {
		r := rand.New(rand.NewPCG(1, 2))
		w, a := weightsOf(func(int) float64 { return math.Ldexp(r.Float64(), -exponent/2) }, 5, 5), reference.New(1, 40, 50)
		for i := range a.Data {
			a.Data[i] = math.Ldexp(float64(128+r.IntN(128)), exponent-8)
		}
		got, err := a.Through(inTiles(w, shapeOf(w, 1, 48, 64), true))
		conformance.Must(t, err)
		want := a.Correlate(w.Values, []int{5, 5}, []int{0, 0})
		conformance.Near(t, fmt.Sprint("samples near 2^", exponent), got.Data, want.Data, math.Ldexp(1e-5*w.Magnitude(), exponent))
	}
}

// Rounding to bytes hides the transform's noise only under modest weights.
func TestBlackBytesStayBlackUnderHugeWeights(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	w, a := weightsOf(func(int) float64 { return 1e6 }, 7, 7), reference.New(1, 40, 50)
	for i := range len(a.Data) / 2 {
		a.Data[i] = float64(128 + r.IntN(128))
	}
	got := make([]uint8, len(a.Data))
	conformance.Must(t, sweep.New(Spec(w)).Apply(t.Context(), reference.View(a, got), reference.View(a, reference.Samples[uint8](a)), nil))
	want := reference.Samples[uint8](a.Correlate(w.Values, []int{7, 7}, []int{0, 0}))
	conformance.Near(t, "the bytes", reference.With(a, got).Data, reference.With(a, want).Data, 0)
}
