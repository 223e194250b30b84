package fft

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/imfilter/imfilter/internal/simd"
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

// assumedEfforts can be changed until the test ends, to force a way of peeling.
func assumedEfforts(t *testing.T) *simd.FourierEfforts {
	efforts := simd.FourierEffort()
	usual := *efforts
	t.Cleanup(func() { *efforts = usual })
	return efforts
}

func TestEveryWayToPeelOnEveryKindOfTile(t *testing.T) {
	const free, endless = 1e-9, 1e9
	efforts := assumedEfforts(t)
	inBulk := func(w *worker) bool { return w.layers.hasSum && w.layers.spoils }
	for _, way := range []struct {
		name      string
		tap, word float64
		taken     func(w *worker) bool
	}{
		{"directly", free, endless, func(w *worker) bool { return len(w.outliers.values) > 0 && !w.layers.hasSum && !w.layers.spoils }},
		{"by shifts", endless, free, func(w *worker) bool { return inBulk(w) && !w.supports[ofSupport]().ragged }},
		{"by counting", endless, endless, func(w *worker) bool { return inBulk(w) && w.supports[ofSupport]().ragged }},
	} {
		efforts.Tap, efforts.Word = way.tap, way.word
		for _, c := range kindsOfTile {
			r := rand.New(rand.NewPCG(1, 2))
			w := weightsOf(func(int) float64 { return float64(min(r.IntN(4), 1)) * r.NormFloat64() }, c.kernel...)
			a := reference.New(1, c.grid...)
			for i := range a.Data {
				a.Data[i] = float64(r.Float32())
			}
			for range 2 + len(a.Data)/len(w.Values)/16 {
				for _, fault := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1 << 20} {
					a.Data[r.IntN(len(a.Data))] = fault
				}
			}
			var taken atomic.Bool
			got, err := a.Through(watched(newKernel(w).planFor(shapeOf(w, c.segments, c.tile...)), true, func(w *worker) {
				taken.CompareAndSwap(false, way.taken(w))
			}))
			conformance.Must(t, err)
			if !taken.Load() {
				t.Errorf("%s: no tile was peeled %s", c.name, way.name)
			}
			requireLocal(t, c.name+", "+way.name, got, a, w, c.kernel)
		}
	}
}

// largestUnder is the largest magnitude under each window's weights, and at least 1.
func largestUnder(a reference.Array, w sweep.Weights, shape []int) reference.Array {
	return a.Windows(shape, make([]int, len(shape)), func(window []float64) float64 {
		largest := 1.0
		for i, value := range window {
			if w.Values[i] != 0 {
				largest = max(largest, math.Abs(value))
			}
		}
		return largest
	})
}

// requireLocal holds each output to the promise for the samples under its own weights.
func requireLocal(t *testing.T, name string, got, a reference.Array, w sweep.Weights, shape []int) {
	t.Helper()
	largest, scale := largestUnder(a, w, shape), promised*w.Magnitude()
	for i, want := range a.Correlate(w.Values, shape, make([]int, len(shape))).Data {
		result, tolerance := got.Data[i], scale*largest.Data[i]
		same := result == want || math.IsNaN(result) && math.IsNaN(want)
		if !same && (math.IsInf(want, 0) || !(math.Abs(result-want) <= tolerance)) {
			t.Fatalf("%s: output %d is %v, want %v ± %.3g", name, i, result, want, tolerance)
		}
	}
}

// Equal weights on equal samples round the same way at every step of a long sum.
func TestMoreOutliersThanOneSumHolds(t *testing.T) {
	assumedEfforts(t).Tap = 0
	w, a := weightsOf(func(int) float64 { return 0.1 }, 40, 40), reference.New(1, 41, 41)
	sample := float64(float32(1.1))
	for i := range a.Data {
		a.Data[i] = sample
	}
	var listed int
	got, err := a.Through(watched(newKernel(w).planFor(shapeOf(w, 1, 80, 80)), true, func(w *worker) { listed = len(w.outliers.values) }))
	conformance.Must(t, err)
	if listed <= simd.LongSum {
		t.Errorf("%d outliers were listed", listed)
	}
	requireLocal(t, "the sums", got, a, w, []int{40, 40})
}

// The samples are as far above the rest, and as many, as may stay in a tile.
func TestAMinorityThatStaysKeepsThePromise(t *testing.T) {
	r, worst := rand.New(rand.NewPCG(1, 2)), 0.0
	sides := []int{48, 160, 400}
	if testing.Short() {
		sides = sides[:1]
	}
	for _, side := range sides {
		few := side / (minority + 2)
		for _, bright := range []func(y, x int) bool{
			func(y, _ int) bool { return y < few },
			func(_, x int) bool { return x < few },
			func(y, x int) bool { return max(y, x) < side/4 },
			func(y, x int) bool { return y%4 == 0 && x%4 == 0 },
			func(_, _ int) bool { return r.IntN(minority+2) == 0 },
		} {
			a := reference.New(1, side-2, side-2)
			reference.Each(a.Shape, func(index int, at []int) {
				a.Data[index] = float64(1 - r.Float32()/32)
				if bright(at[0], at[1]) {
					a.Data[index] = float64(float32(0.96 * smaller))
				}
			})
			for _, weights := range [][]float64{{1, 1, 1, 1, 1, 1, 1, 1, 1}, {1, 0, 0, 0, 0, 0, 0, 0, 0}, {1, -1, 1, -1, 1, -1, 1, -1, 1}} {
				w := weightsOf(func(i int) float64 { return weights[i] }, 3, 3)
				want, largest := a.Correlate(weights, []int{3, 3}, []int{0, 0}), largestUnder(a, w, []int{3, 3})
				for _, level := range conformance.Levels() {
					restore := simd.Use(level)
					got, err := a.Through(watched(newKernel(w).planFor(shapeOf(w, 1, side, side)), true, func(w *worker) {
						if w.removed > 0 {
							t.Errorf("%d samples were peeled", w.removed)
						}
					}))
					restore()
					conformance.Must(t, err)
					for i, value := range got.Data {
						worst = max(worst, math.Abs(value-want.Data[i])/w.Magnitude()/largest.Data[i])
					}
				}
			}
		}
	}
	t.Logf("the largest error is %.2g", worst)
	if worst > promised {
		t.Errorf("the largest error is %.2g, want at most %g", worst, promised)
	}
}

// The layer has both signs. Below its edge the exact sum is positive, and far smaller than its noise.
func TestAWindowOfOneSignKeepsItBesideALayerOfBoth(t *testing.T) {
	assumedEfforts(t).Tap = math.Inf(1)
	w := weightsOf(func(int) float64 { return 1e-12 }, 7, 7)
	w.Values[48] = 1
	a, r := reference.New(1, 40, 50), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = 0x1p-40
		if i < len(a.Data)/2 {
			a.Data[i] = float64(1 + r.Float32())
		}
	}
	a.Data[0] = -1
	layered := false
	got, err := a.Through(watched(newKernel(w).planFor(shapeOf(w, 1, 48, 64)), true, func(w *worker) { layered = w.layers.hasSum }))
	conformance.Must(t, err)
	if lowest := slices.Min(got.Data[1:]); !layered || lowest < 0 {
		t.Errorf("a layer was peeled: %v; the lowest output is %v", layered, lowest)
	}
}

func TestAFaintStarIsPeeledWithoutTheNoiseBelowIt(t *testing.T) {
	w := weightsOf(func(int) float64 { return 1 }, 9, 9)
	a, r := reference.New(1, 120, 120), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = float64(float32(r.NormFloat64()))
	}
	a.Data[60*120+60] = 9 // a quarter of which is below 2% of the noise
	got, err := a.Through(watched(newKernel(w).planFor(shapeOf(w, 1, 128, 128)), true, func(w *worker) {
		if w.removed < 1 || w.removed > 9 {
			t.Errorf("%d samples were peeled, want the star and at most the few above half of it", w.removed)
		}
	}))
	conformance.Must(t, err)
	conformance.Near(t, "the sums", got.Data, a.Correlate(w.Values, []int{9, 9}, []int{0, 0}).Data, promised*w.Magnitude())
}
