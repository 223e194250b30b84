package volterra_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/volterra"
)

// drawWeights gives each weight the chance of not being zero, or else makes a form of rank 2.
func drawWeights(r *rand.Rand, n int, chance float64) (linear, quadratic []float64) {
	draw := func(count int, chance float64) []float64 {
		weights := make([]float64, count)
		for i := range weights {
			if r.Float64() < chance {
				weights[i] = r.NormFloat64() / float64(n)
			}
		}
		return weights
	}
	if chance >= 0 {
		return draw(n, chance), draw(n*(n+1)/2, chance)
	}
	u, v := draw(n, 0.9), draw(n, 0.9)
	for i := range n {
		quadratic = append(quadratic, u[i]*u[i]-v[i]*v[i])
		for j := i + 1; j < n; j++ {
			quadratic = append(quadratic, 2*(u[i]*u[j]-v[i]*v[j]))
		}
	}
	return draw(n, float64(r.IntN(2))), quadratic
}

func TestNew(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		shapes := [][]int{{1}, {3}, {10}, {3, 3}, {3, 3}, {2, 3}, {5, 5}, {7, 7}, {3, 3, 3}, {2, 1, 2, 3}}
		if cheap {
			shapes = shapes[:6]
		}
		shape, n := conformance.Pick(r, shapes[:[]int{3, min(8, len(shapes)), min(9, len(shapes)), len(shapes)}[dims-1]]...), 1
		for _, length := range shape {
			n *= length
		}
		linear, quadratic := drawWeights(r, n, conformance.Pick(r, 1, 1, 0.8, 0.2, 0.03, -1, -1))
		f, err := volterra.New(linear, quadratic, shape...)
		conformance.Must(t, err)
		return conformance.Subject{
			Filter: f, Tolerance: 1e-5 * (floats.Norm(linear, 1) + floats.Norm(quadratic, 1)), Spread: conformance.AsExact,
			Exact: func(a reference.Array) reference.Array { return a.Quadratic(linear, quadratic, shape) },
		}
	})
}

func TestTheCheapestFormIsPicked(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for chance, want := range map[float64]string{1: "dense", 0.02: "sparse", -1: "rank 2"} {
		linear, quadratic := drawWeights(r, 49, chance)
		f, err := volterra.New(linear, quadratic, 7, 7)
		conformance.Must(t, err)
		// Portable Go has no registers to hold a panel in, so its dense form gains nothing.
		if got := f.String(); !strings.Contains(got, want) && (want != "dense" || len(conformance.Levels()) > 1) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	f, err := volterra.Teager(volterra.Axial)
	conformance.Must(t, err)
	if cost := f.Cost(2); cost.Multiplications != 6 {
		t.Errorf("three products take %v", cost)
	}
}

func TestMatrixAndTerms(t *testing.T) {
	fromMatrix, err := volterra.FromMatrix([]float64{0, 7}, []float64{1, 2, 3, 4}, 2, 1)
	conformance.Must(t, err)
	up, here := []int{-1, 0}, []int{0, 0}
	fromTerms, err := volterra.FromTerms([]volterra.Term{
		{Weight: 1, A: up, B: up}, {Weight: 2, A: up, B: here}, {Weight: 3, A: here, B: up}, {Weight: 4, A: here, B: here}, {Weight: 7, A: here},
	}, 2, 1)
	conformance.Must(t, err)
	for _, f := range []*volterra.Filter{fromMatrix, fromTerms} {
		linear, quadratic := f.Weights()
		conformance.Near(t, "weights", append(linear, quadratic...), []float64{0, 7, 1, 5, 4}, 0)
	}
}

func TestTeagerOnASine(t *testing.T) {
	wave := make([]float64, 50)
	for n := range wave {
		wave[n] = 3 * math.Sin(0.4*float64(n)+1)
	}
	f, err := volterra.Teager(volterra.Row)
	conformance.Must(t, err)
	conformance.Near(t, "energy", conformance.Row(t, f, grid.Clamp, wave...)[1:49], slices.Repeat([]float64{math.Pow(3*math.Sin(0.4), 2)}, 48), 1e-5)
}

func TestReadyFilters(t *testing.T) {
	a := reference.Array{Shape: []int{3, 3}, Channels: 1, Data: []float64{2, 3, 5, 7, 11, 13, 17, 19, 23}}
	check := func(f *volterra.Filter, err error) func(want float64) {
		conformance.Must(t, err)
		got, err := a.Through(f)
		conformance.Must(t, err)
		return func(want float64) { conformance.Near(t, f.String(), got.Data[4:5], []float64{want}, 1e-3) }
	}
	check(volterra.Teager(volterra.Axial))(242 - 7*13 - 3*19)
	check(volterra.Teager(volterra.Diagonal))(242 - 2*23 - 5*17)
	check(volterra.Sharpen(0.5))(11 + 0.5*(242-7*13-3*19))
	check(volterra.Edges())((21*21 + 65*65) / 16.0)
}

func TestBadArguments(t *testing.T) {
	nine := make([]float64, 9)
	conformance.Refused(t, conformance.Err(volterra.New(nine, nine, 3, 3)), "quadratic has 9", "45")
	conformance.Refused(t, conformance.Err(volterra.New(nine[:8], make([]float64, 45), 3, 3)), "linear has 8", "9")
	conformance.Refused(t, conformance.Err(volterra.FromMatrix(nine, nine, 3, 3)), "matrix has 9", "81")
	conformance.Refused(t, conformance.Err(volterra.New([]float64{1}, []float64{math.NaN()}, 1)), "quadratic weight 0", "NaN")
	conformance.Refused(t, conformance.Err(volterra.New(nil, nil, 17, 17)), "289", "256")
	conformance.Refused(t, conformance.Err(volterra.New(nil, nil)), "0 axes")
	conformance.Refused(t, conformance.Err(volterra.FromTerms([]volterra.Term{{A: []int{0}, B: []int{1}}}, 2)), "term 0", "[1]")
	conformance.Refused(t, conformance.Err(volterra.Teager(3)), "neighbours is 3")
	conformance.Refused(t, conformance.Err(volterra.Sharpen(-1)), "amount is -1")
	conformance.Refused(t, conformance.Err(reference.New(1, 3).Through((*volterra.Filter)(nil))), "nil")
}
