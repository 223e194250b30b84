package conformance

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// Local checks that a correlation keeps faults under its kernel, zeros zero, and signs.
func Local(t *testing.T, construct func(*rapid.T, *kernel.Kernel) grid.Filter) {
	t.Helper()
	for _, property := range []struct {
		name  string
		check func(*rapid.T, *rand.Rand, grid.Filter, *kernel.Kernel, reference.Array)
	}{{"faults stay local", faultsStayLocal}, {"zeros and signs", zerosAndSigns}} {
		t.Run(property.name, rapid.MakeCheck(func(t *rapid.T) {
			r := Random(t)
			if r.IntN(2) > 0 || testing.Short() && r.IntN(4) > 0 {
				return
			}
			defer simd.Use(Pick(r, Levels()...))()
			k, shape := drawTrap(t, r)
			f, a := construct(t, k), reference.New(Pick(r, 1, 1, 1, 2), shape...)
			a.Border = grid.Border(r.IntN(5))
			for i := range a.Data {
				a.Data[i] = float64(r.Float32())
			}
			t.Logf("%v on %v × %d, border %v", f, shape, a.Channels, a.Border)
			property.check(t, r, f, k, a)
		}))
	}
}

// drawTrap is a kernel that tempts an engine to cancel terms, and a grid that is larger.
func drawTrap(t *rapid.T, r *rand.Rand) (k *kernel.Kernel, shape []int) {
	n := Pick(r, 9, 13, 17)
	sigma, half := float64(n)/Pick(r, 6., 12), n/2
	square := func(weight func(y, x float64) float64) (*kernel.Kernel, error) {
		return kernel.FromFunc(func(at []int) float64 { return weight(float64(at[0]), float64(at[1])) }, n, n)
	}
	bell := func(y, x, sigma float64) float64 { return math.Exp(-(x*x + y*y) / (2 * sigma * sigma)) }
	var err error
	switch r.IntN(12) {
	case 0:
		return DrawKernel(t, r, 1, false), []int{1500}
	case 1:
		return DrawKernel(t, r, 3, true), []int{9, 14, 30}
	case 2, 3:
		k = DrawKernel(t, r, 2, true)
	case 4:
		k, err = kernel.RotatedGaussian(sigma, 0.9*sigma, 0.5, n)
	case 5:
		k, err = square(func(y, x float64) float64 { return bell(y, x, sigma) + bell(y, x, sigma/2) })
	case 6:
		k, err = square(func(y, x float64) float64 { return bell(y, x, sigma) - bell(y, x, sigma/2) })
	case 7:
		k, err = kernel.Edge(sigma, Pick(r, 0.5, math.Pi/4), n)
	case 8: // a frame, which has rank 2
		k, err = square(func(y, x float64) float64 { return min(math.Floor(max(x, -x, y, -y)/3), 1) })
	case 9:
		k, err = kernel.Ring(float64(half-2), float64(half))
	case 10: // layers of both signs, with a moat between them
		k, err = square(func(y, x float64) float64 { return math.Round(3 * math.Cos(3*math.Hypot(y, x)/float64(half))) })
	default:
		k, err = square(func(_, _ float64) float64 { return r.Float64() })
	}
	Must(t, err)
	return k, []int{40 + r.IntN(20), 50 + r.IntN(30)}
}

// scatter sets a few samples of the first channel, many, or a box that may be most of the grid.
func scatter(r *rand.Rand, a reference.Array, value func() float64) {
	chance := Pick(r, 0.0005, 0.005, 0.1, 0, 0)
	box, inside := region{randomPoint(r, a.Shape), a.Shape}, r.IntN(2) == 0
	reference.Each(a.Shape, func(index int, at []int) {
		if r.Float64() < chance || chance == 0 && box.has(at) == inside {
			a.Data[index*a.Channels] = float64(float32(value()))
		}
	})
}

// highestUnder is the highest score among the samples under k's support.
func highestUnder(a reference.Array, k *kernel.Kernel, score func(sample float64) float64) []float64 {
	scores, weights := a.Blank(), k.Weights()
	for i, value := range a.Data {
		scores.Data[i] = score(value)
	}
	return scores.Windows(k.Shape(), k.Anchor(), func(window []float64) (highest float64) {
		for i, value := range window {
			if weights[i] != 0 && value > highest {
				highest = value
			}
		}
		return highest
	}).Data
}

func faultsStayLocal(t *rapid.T, r *rand.Rand, f grid.Filter, k *kernel.Kernel, a reference.Array) {
	faults := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 3e8, -9999, -1e30, -3.4e38}
	for range Pick(r, 1, 1, 2, 3) {
		fault, spread := Pick(r, faults...), Pick(r, 0, 0.5)
		t.Logf("fault %v", fault)
		scatter(r, a, func() float64 { return fault * (1 - spread*r.Float64()) })
	}
	got, err := a.Through(f)
	Must(t, err)
	want, magnitude := Correlating(f, k).Exact(a), floats.Norm(k.Weights(), 1)
	for i, largest := range highestUnder(a, k, math.Abs) {
		exact, result := want.Data[i], got.Data[i]
		// The clean samples' range is 1, and faults of one kind differ by a factor of two.
		tolerance := 1e-5 * magnitude * max(2*largest-1, 1)
		switch {
		case exact-exact != 0 && result-result == 0:
			t.Fatalf("output %d is %v, want %v", i, result, exact)
		case largest*magnitude > math.MaxFloat32/2: // the sum, or a part of it, is beyond float32
		case exact-exact == 0 && !(math.Abs(result-exact) <= tolerance):
			t.Fatalf("output %d is %v, want %v ± %.3g", i, result, exact, tolerance)
		}
	}
}

func zerosAndSigns(t *rapid.T, r *rand.Rand, f grid.Filter, k *kernel.Kernel, a reference.Array) {
	scale := Pick(r, 1, 65535, 1e-20)
	if r.IntN(2) == 0 {
		clear(a.Data)
		scatter(r, a, r.Float64)
	}
	floats.Scale(scale, a.Data)
	scatter(r, a, func() float64 { return Pick(r, 0, 0, 1e-9*scale) * float64(r.IntN(2)) })
	if r.IntN(2) == 0 {
		scatter(r, a, func() float64 { return 0 })
	}
	if r.IntN(3) == 0 {
		a.Data[r.IntN(len(a.Data))] = Pick(r, -1, -1e9, 3e8) * scale
	}
	a = reference.With(a, reference.Samples[float32](a))
	got, err := a.Through(f)
	Must(t, err)
	const zero, positive, negative = 0, 1, 2
	oneSign := slices.Min(k.Weights()) >= 0
	for i, worst := range highestUnder(a, k, func(sample float64) float64 {
		switch {
		case sample < 0:
			return negative
		case sample > 0:
			return positive
		}
		return zero
	}) {
		switch result := got.Data[i]; {
		case worst == zero && result != 0:
			t.Fatalf("output %d is %v, from a window of zeros", i, result)
		case worst == positive && oneSign && !(result >= 0):
			t.Fatalf("output %d is %v, from nothing negative", i, result)
		}
	}
}
