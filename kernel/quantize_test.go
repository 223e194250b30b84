package kernel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
)

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

func distance(a, b *kernel.Kernel, power float64) (total float64) {
	other := b.Weights()
	for i, w := range a.Weights() {
		total += math.Pow(math.Abs(w-other[i]), power)
	}
	return total
}

// leastError is the textbook dynamic program.
func leastError(sorted []float64, levels int) float64 {
	least := slices.Repeat([]float64{math.Inf(1)}, len(sorted)+1)
	least[0] = 0
	for range levels {
		for end := len(sorted); end > 0; end-- {
			for start := range end {
				mean, squares := sum(sorted[start:end])/float64(end-start), least[start]
				for _, v := range sorted[start:end] {
					squares += (v - mean) * (v - mean)
				}
				least[end] = min(least[end], squares)
			}
		}
	}
	return least[len(sorted)]
}

func TestQuantizeIsOptimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		weights, family := make([]float64, 1+r.IntN(40)), r.IntN(3)
		for i := range weights { // even spacing makes many partitions tie
			weights[i] = []float64{r.NormFloat64(), float64(i + 1), float64(r.IntN(9)) - 2.25}[family]
		}
		k := conformance.Kernel(t, weights, len(weights))
		slices.Sort(weights)
		for levels := 1; levels <= len(weights)+1; levels += 1 + r.IntN(4) {
			q, err := k.Quantize(levels)
			conformance.Must(t, err)
			if got, want := distance(k, q, 2), leastError(weights, levels); got > want+1e-9 || len(q.Unique()) > levels {
				t.Fatalf("%d of %d levels with error %v, want %v", len(q.Unique()), levels, got, want)
			}
		}
	})
}

func TestQuantizingKeepsSumZerosAndSymmetry(t *testing.T) {
	for _, c := range []struct {
		made
		sign float64
	}{
		{of(kernel.RotatedGaussian(5, 2, 0.4, 21)), 1}, {of(kernel.Sinc(0.25, 21, 21)), 1}, {of(kernel.Disk(3)), 1},
		{of(kernel.Edge(3, 0.3, 21)), -1}, {of(kernel.Sobel(0, 3)), -1}, {of(kernel.New([]float64{0, 0}, 2)), 1},
	} {
		conformance.Must(t, c.err)
		for _, levels := range []int{1, 2, 3, 4, 5, 16, 1000, math.MaxInt} {
			for _, q := range []made{of(c.Quantize(levels)), of(c.QuantizeUniform(levels))} {
				conformance.Must(t, q.err)
				weights := q.Weights()
				conformance.Near(t, "the sum", []float64{sum(weights)}, []float64{sum(c.Weights())}, 1e-12)
				for i, w := range c.Weights() {
					if w == 0 && weights[i] != 0 || weights[i] != c.sign*weights[len(weights)-1-i] || len(q.Unique()) > levels {
						t.Fatalf("%v at %d levels: weight %d is %v, and there are %d", c.Shape(), levels, i, weights[i], len(q.Unique()))
					}
				}
			}
		}
	}
}

func TestQuantizeUniform(t *testing.T) {
	q, err := conformance.Kernel(t, []float64{1, 0, 2, 4, 7}, 5).QuantizeUniform(3)
	conformance.Must(t, err)
	conformance.Near(t, "weights", q.Weights(), []float64{2, 0, 2, 4, 6}, 1e-12)
}

// On evenly spread weights, n levels leave a mean squared error of 1/12n².
func TestQuantizeALargeKernel(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	k, err := kernel.FromFunc(func([]int) float64 { return r.Float64() }, 301, 301)
	conformance.Must(t, err)
	for _, levels := range []int{5, 200} {
		q, err := k.Quantize(levels)
		conformance.Must(t, err)
		conformance.Near(t, "the error", []float64{distance(k, q, 2) / 301 / 301 * 12 * float64(levels*levels)}, []float64{0.98}, 0.03)
	}
}

func TestQuantizeWithin(t *testing.T) {
	k, err := kernel.RotatedGaussian(5, 2, 0.4, 21)
	conformance.Must(t, err)
	for _, maxError := range []float64{0.3, 0.05, 0.004, 0} {
		q, err := k.QuantizeWithin(maxError)
		conformance.Must(t, err)
		fewer, err := k.Quantize(len(q.Unique()) - 1)
		conformance.Must(t, err)
		if got, next := distance(k, q, 1)/2, distance(k, fewer, 1)/2; got > maxError || next <= maxError {
			t.Errorf("for %v, %d levels give %v and one fewer %v", maxError, len(q.Unique()), got, next)
		}
	}
}
