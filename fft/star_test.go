package fft_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func throughFFT(t *testing.T, a reference.Array, weights []float64, side int) []float64 {
	t.Helper()
	f, err := fft.New(conformance.Kernel(t, weights, side, side))
	conformance.Must(t, err)
	got, err := a.Through(f)
	conformance.Must(t, err)
	return got.Data
}

// On a sky that has been subtracted, outputs near zero are dropped as noise.
func TestAModestStarOnSignedNoiseChangesNothingFarAway(t *testing.T) {
	const length, side, star = 160, 21, 30
	r, weights, a := rand.New(rand.NewPCG(1, 2)), make([]float64, side*side), reference.New(1, length, length)
	for i := range weights {
		weights[i] = (0.5 + r.Float64()) / (side * side)
	}
	for i := range a.Data {
		a.Data[i] = float64(2*r.Float32() - 1)
	}
	a.Data[star*length+star] = 14
	want := a.Correlate(weights, []int{side, side}, []int{side / 2, side / 2})
	for i, got := range throughFFT(t, a, weights, side) {
		if isFar := max(i/length, i%length) > star+side/2; isFar && math.Abs(got-want.Data[i]) > 2e-5 {
			t.Fatalf("output %d is %v, want %v", i, got, want.Data[i])
		}
	}
}

func TestABrightAreaKeepsItsSignBesideANegativeOne(t *testing.T) {
	const length, side = 120, 15
	r, weights, a := rand.New(rand.NewPCG(1, 2)), slices.Repeat([]float64{1e-12}, side*side), reference.New(1, length, length)
	weights[len(weights)/2] = 1
	for i := range a.Data {
		a.Data[i] = float64(-1 - r.Float32())
		if i < len(a.Data)/2 {
			a.Data[i] = float64(100 + 100*r.Float32())
		}
	}
	for i := range 100 {
		a.Data[47*i] = 0
	}
	if lowest := slices.Min(throughFFT(t, a, weights, side)[:50*length]); lowest < 0 {
		t.Errorf("a window with no negative sample gives %v", lowest)
	}
}

func TestAModestStarBesideZerosChangesNothingFarAway(t *testing.T) {
	const length, side = 100, 15
	for _, seed := range []uint64{0, 11} {
		r, weights, a := rand.New(rand.NewPCG(seed, 1)), make([]float64, side*side), reference.New(1, length, length)
		for i := range weights {
			weights[i] = (r.Float64() - 0.5) / 100
		}
		for i := range a.Data[:80*length] {
			a.Data[i] = float64(r.Float32())
		}
		a.Data[10*length+10] = 7
		want := a.Correlate(weights, []int{side, side}, []int{side / 2, side / 2})
		conformance.Near(t, fmt.Sprint("seed ", seed), throughFFT(t, a, weights, side)[20*length:], want.Data[20*length:], 1e-5*floats.Norm(weights, 1))
	}
}
