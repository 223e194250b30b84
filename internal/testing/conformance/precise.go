package conformance

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// PreciseError is the promise of imfilter.Precise, as a share of Σ|k| times the largest sample.
const PreciseError = 1e-12

// float32Rounding is the most that a number loses as a float32, as a share of itself.
const float32Rounding = 1.0 / (1 << 24)

// Precise is Run for subjects whose Tolerance is PreciseError × Σ|k|, and then holds them to
// that in every type.
func Precise(t *testing.T, engine Engine) {
	t.Helper()
	Run(t, func(t *rapid.T, dims int, _ bool) Subject {
		s := engine(t, dims, true)
		s.Tolerance *= 1 + float32Rounding/PreciseError // Run's results are float32
		return s
	})
	for name, check := range map[string]func(*rapid.T, Engine){
		"every type": everyType, "float64": inFloat64, "rounded images": images, "float64 tiles": float64Tiles, "the lowest number": lowestNumber,
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			defer simd.Use(rapid.SampledFrom(Levels()).Draw(t, "level"))()
			check(t, engine)
		}))
	}
}

// Doubles is noise with all the digits of float64, perhaps on a large offset, with a Fill like it
// and any border but Ignore.
func Doubles(r *rand.Rand, channels int, shape ...int) reference.Array {
	a, offset := reference.New(channels, shape...), Pick(r, 0, -0.5, 5e6)
	for i := range a.Data {
		a.Data[i] = offset + r.Float64()
	}
	a.Border, a.Fill = grid.Border(r.IntN(5)), offset+r.Float64()
	return a
}

// Largest is the largest magnitude among a's samples and its border.
func Largest(a reference.Array) float64 {
	largest := floats.Norm(a.Data, math.Inf(1))
	if a.Border == grid.Constant {
		return max(largest, math.Abs(a.Fill))
	}
	return largest
}

// Filtered is a's samples as type S, filtered into type D.
func Filtered[S, D grid.Number](t Failer, f grid.Filter, a reference.Array) []float64 {
	t.Helper()
	out := make([]D, len(a.Data))
	Must(t, f.Apply(context.Background(), reference.View(a, out), reference.View(a, reference.Samples[S](a)), a.Options()))
	return reference.With(a, out).Data
}

func everyType(t *rapid.T, engine Engine) {
	r := Random(t)
	Pick(r, intoEveryType[uint8], intoEveryType[uint16], intoEveryType[int16], intoEveryType[float32], intoEveryType[float64])(t, r, engine)
}

func intoEveryType[S grid.Number](t *rapid.T, r *rand.Rand, engine Engine) {
	a := drawArray[S](t, r, Pick(r, 1, 1, 2, 3, 4, 5), smallShape(r))
	a.Fill = r.Float64() * a.White
	s := drawSubject(t, engine, a)
	doubles := Filtered[S, float64](t, s.Filter, a)
	Near(t, "float64", doubles, s.Exact(a).Data, s.Tolerance*Largest(a))
	for _, check := range []func(Failer, grid.Filter, reference.Array, []float64){
		roundsOnce[S, uint8], roundsOnce[S, uint16], roundsOnce[S, int16], roundsOnce[S, float32],
	} {
		check(t, s.Filter, a, doubles)
	}
}

// roundsOnce checks that a result of type D is the nearest to that in float64.
func roundsOnce[S, D grid.Number](t Failer, f grid.Filter, a reference.Array, doubles []float64) {
	low, high, whole := reference.Limits[D]()
	for i, got := range Filtered[S, D](t, f, a) {
		want := doubles[i]
		if whole {
			want = math.RoundToEven(min(max(want, low), high))
		}
		if got != float64(D(want)) {
			t.Fatalf("value %d is %v in float64, but %v in %T", i, doubles[i], got, D(0))
		}
	}
}

func inFloat64(t *rapid.T, engine Engine) {
	r := Random(t)
	shape := smallShape(r)
	if r.IntN(8) == 0 {
		shape = Pick(r, []int{34001}, []int{11000, 3}, []int{3, 11000}, []int{110, 101, 3}, []int{300, 120})
	}
	a := Doubles(r, Pick(r, 1, 1, 3), shape...)
	t.Logf("%v × %d, border %v, fill %v", shape, a.Channels, a.Border, a.Fill)
	s := drawSubject(t, engine, a)
	got := Filtered[float64, float64](t, s.Filter, a)
	Near(t, "the result", got, s.Exact(a).Data, s.Tolerance*Largest(a))

	memory, opts := reference.With(a, a.Data), a.Options()
	opts.Workers = 3
	g := reference.View(a, memory.Data)
	Must(t, s.Filter.Apply(context.Background(), g, g, opts))
	Near(t, "in place, with three workers", memory.Data, got, 0)
}

func float64Tiles(t *rapid.T, engine Engine) {
	r := Random(t)
	a := Doubles(r, 1, Pick(r, []int{900}, []int{200, 9}, []int{9, 200}, []int{50, 4, 9})...)
	tileByReach[float64](t, r, engine, a, Largest(a))
}

// lowestNumber has a common no-data value, which sums of neighbours would take beyond float64.
func lowestNumber(t *rapid.T, engine Engine) {
	r := Random(t)
	a := Doubles(r, Pick(r, 1, 3), smallShape(r)...)
	s := drawSubject(t, engine, a)
	if s.Kind != Average || s.gain(a) > 1+1e-13 {
		return
	}
	value := Pick(r, -1.79e308, -math.MaxFloat64, math.MaxFloat64)
	a.Data, a.Border = slices.Repeat([]float64{value}, len(a.Data)), Pick(r, grid.Clamp, grid.Mirror, grid.Wrap)
	want := slices.Repeat([]float64{value * min(s.gain(a), 1)}, len(a.Data))
	Near(t, "flat no-data", Filtered[float64, float64](t, s.Filter, a), want, s.Tolerance*math.Abs(value))
	a.Border = grid.Ignore
	Near(t, "under Ignore", Filtered[float64, float64](t, s.Filter, a), a.Data, s.Tolerance*math.Abs(value))
}
