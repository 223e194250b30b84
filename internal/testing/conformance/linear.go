package conformance

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// Kernel makes a kernel that must be valid.
func Kernel(t Failer, weights []float64, shape ...int) *kernel.Kernel {
	t.Helper()
	k, err := kernel.New(weights, shape...)
	Must(t, err)
	return k
}

// DrawKernel is dense, sparse, symmetric, of few levels or of low rank, with any anchor.
func DrawKernel(t Failer, r *rand.Rand, dims int, cheap bool) *kernel.Kernel {
	shape := make([]int, Pick(r, dims, dims, 1+r.IntN(dims)))
	longest := []int{Pick(r, 9, 90, 700), Pick(r, 3, 7, 13, 27), Pick(r, 3, 7), 4}[len(shape)-1]
	if cheap {
		longest = min(longest, []int{40, 8, 3, 2}[len(shape)-1])
	}
	lines := make([][]float64, 3*len(shape))
	for axis := range shape {
		shape[axis] = Pick(r, longest, 1+r.IntN(longest))
	}
	for i := range lines {
		for range longest {
			lines[i] = append(lines[i], r.NormFloat64())
		}
	}
	rank, levels, family := 1+r.IntN(3), float64(1+r.IntN(5)), r.IntN(7)
	var weights []float64
	reference.Each(shape, func(_ int, at []int) {
		distance, w := 0.0, 0.0
		for axis, i := range at {
			distance = math.Hypot(distance, float64(2*i+1-shape[axis])/float64(shape[axis]))
		}
		switch family {
		case 0:
			w = r.NormFloat64()
		case 1:
			w = Pick(r, 0, 0, 0, r.Float64())
		case 2:
			w = Pick(r, 0, 1., 1, -2)
		case 3:
			w = max(0, math.Ceil(levels*(1-distance)))
		case 4:
			w = math.Round(levels * math.Cos(4*distance))
		default:
			for term := range rank {
				product := 1.0
				for axis, i := range at {
					if v := lines[term*len(shape)+axis][i]; family == 5 {
						product *= v
					} else { // whole numbers leave holes
						product *= math.Round(v)
					}
				}
				w += product
			}
		}
		weights = append(weights, w)
	})
	k := Kernel(t, weights, shape...)
	if mean, err := k.Normalize(); err == nil && slices.Min(weights) >= 0 && r.IntN(2) == 0 {
		weights = mean.Weights()
		floats.Scale(Pick(r, 1, 1, 0.999999, 0.992, 1.008), weights) // as a person might type them
		k = Kernel(t, weights, shape...)
	}
	k, err := k.WithAnchor(Pick(r, k.Anchor(), randomPoint(r, shape))...)
	Must(t, err)
	return k
}

// Correlating is the subject for a filter that should correlate with k.
func Correlating(f grid.Filter, k *kernel.Kernel) Subject {
	sum, magnitude := 0.0, 0.0
	for _, w := range k.Weights() {
		sum, magnitude = sum+w, magnitude+math.Abs(w)
	}
	kind := Sum
	if sum == magnitude && math.Abs(sum-1) <= 0.01 {
		kind = Average
	}
	return Subject{
		Filter: f, Tolerance: 1e-5 * magnitude, Kind: kind, Spread: AsExact,
		Exact: func(a reference.Array) reference.Array { return a.Correlate(k.Weights(), k.Shape(), k.Anchor()) },
	}
}

// Linear checks a correlation with Run, and on the cases that other libraries got wrong.
func Linear[F grid.Filter](t *testing.T, construct func(*kernel.Kernel) (F, error)) {
	t.Helper()
	filter := func(t Failer, k *kernel.Kernel) grid.Filter {
		t.Helper()
		f, err := construct(k)
		Must(t, err)
		return f
	}
	Run(t, func(t *rapid.T, dims int, cheap bool) Subject {
		k := DrawKernel(t, Random(t), dims, cheap)
		return Correlating(filter(t, k), k)
	})
	Local(t, func(t *rapid.T, k *kernel.Kernel) grid.Filter { return filter(t, k) })
	t.Run("known values", func(t *testing.T) { knownSums(t, filter) })
	t.Run("Sobel", func(t *testing.T) { sobel(t, filter(t, Kernel(t, []float64{-1, 0, 1, -2, 0, 2, -1, 0, 1}, 3, 3))) })
	t.Run("long sums", func(t *testing.T) { longSums(t, filter) })
	t.Run("no kernel", func(t *testing.T) {
		Refused(t, Err(construct(nil)), "kernel", "nil")
		Refused(t, Err(construct(&kernel.Kernel{})), "kernel", "constructor")
	})
}

func knownSums(t *testing.T, filter func(Failer, *kernel.Kernel) grid.Filter) {
	nine := filter(t, Kernel(t, slices.Repeat([]float64{1}, 9), 9))
	for border, want := range map[grid.Border][]float64{
		grid.Clamp: {16, 18, 20}, grid.Reflect: {20, 18, 16}, grid.Mirror: {17, 18, 19}, grid.Wrap: {18, 18, 18}, grid.Constant: {6, 6, 6},
	} {
		Near(t, "nine ones, "+border.String(), Row(t, nine, border, 1, 2, 3), want, 0)
	}

	even := Kernel(t, []float64{1, 2}, 2)
	Near(t, "an even kernel", Row(t, filter(t, even), grid.Clamp, 0, 0, 1, 0, 0), []float64{0, 0, 2, 1, 0}, 0)
	even, err := even.WithAnchor(0)
	Must(t, err)
	Near(t, "anchor 0", Row(t, filter(t, even), grid.Clamp, 0, 0, 1, 0, 0), []float64{0, 2, 1, 0, 0}, 0)

	mean, nan := filter(t, Kernel(t, []float64{1. / 3, 1. / 3, 1. / 3}, 3)), math.NaN()
	Near(t, "NaN", Row(t, mean, grid.Clamp, 1, 1, nan, 1, 1, 1, 1), []float64{1, nan, nan, nan, 1, 1, 1}, 1e-6)
	data := []uint8{0, 0, 90, 0, 0, 90}
	row := bytesOf(t, data, 1, 6)
	Must(t, mean.Apply(t.Context(), region{[]int{1}, []int{4}}.of(t, row), row, nil))
	if !slices.Equal(data, []uint8{0, 30, 30, 30, 0, 90}) {
		t.Errorf("a region in place gives %v", data)
	}
}

func sobel(t *testing.T, f grid.Filter) {
	a, out := reference.New(1, 3, 8), make([]float32, 24)
	Must(t, f.Apply(t.Context(), reference.View(a, out), reference.View(a, slices.Repeat([]uint8{0, 0, 0, 0, 255, 255, 255, 255}, 3)), nil))
	Near(t, "signed output", reference.With(a, out).Data, slices.Repeat([]float64{0, 0, 0, 1020, 1020, 0, 0, 0}, 3), 0)

	flat := &image.RGBA{Pix: slices.Repeat([]uint8{100, 100, 100, 255}, 9), Stride: 12, Rect: image.Rect(0, 0, 3, 3)}
	Must(t, f.Apply(t.Context(), grid.FromImage(flat), grid.FromImage(flat), nil))
	if !slices.Equal(flat.Pix, slices.Repeat([]uint8{0, 0, 0, 255}, 9)) {
		t.Errorf("a flat image gives %v", flat.Pix)
	}
}

// longSums has the rounding errors of a large kernel all point one way.
func longSums(t *testing.T, filter func(Failer, *kernel.Kernel) grid.Filter) {
	Slow(t)
	for _, shape := range [][]int{{1, 5001}, {3001, 1}, {181, 181}} {
		for _, ripple := range []float64{0, 0.01} {
			r := rand.New(rand.NewPCG(1, 1))
			k, err := kernel.FromFunc(func([]int) float64 { return 1 + ripple*r.Float64() }, shape...)
			Must(t, err)
			k, err = k.Normalize()
			Must(t, err)
			a := reference.New(1, shape...)
			src, out := slices.Repeat([]float32{0.7}, len(a.Data)), make([]float32, len(a.Data))
			corner := region{[]int{0, 0}, []int{1, 1}}.of(t, reference.View(a, out))
			Must(t, filter(t, k).Apply(t.Context(), corner, reference.View(a, src), nil))
			Near(t, fmt.Sprint(shape, " ", ripple), []float64{float64(out[0])}, []float64{0.7}, 0.7e-5)
		}
	}
}
