package runsum_test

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
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/runsum"
)

// promises has the package comment's worst error on an axis, and the PSNR on photographs.
var promises = []struct {
	slices      int
	worst, psnr float64
}{{3, 0.13, 54}, {4, 0.10, 59}, {5, 0.08, 62}}

func TestGaussian(t *testing.T) {
	for _, p := range promises {
		t.Run(fmt.Sprint(p.slices), func(t *testing.T) {
			construct := func(sigma ...float64) (*runsum.Filter, error) { return runsum.Gaussian(p.slices, sigma...) }
			conformance.Gaussian(t, construct, conformance.Blur{PerAxis: p.worst, Limit: 1e4})
		})
	}
}

func TestPhotographs(t *testing.T) {
	conformance.EachSigma(t, func(sigma float64, psnr func(grid.Filter, error) float64) {
		for _, p := range promises {
			if got := psnr(runsum.Gaussian(p.slices, sigma)); got < p.psnr {
				t.Errorf("%d slices at σ %v have %.1f dB, want %v", p.slices, sigma, got, p.psnr)
			}
		}
	})
}

// response is the weights of a filter on its last axis, from −reach to reach.
func response(t conformance.Failer, f grid.Filter, reach int) []float64 {
	impulse := make([]float64, 2*reach+1)
	impulse[reach] = 1
	weights := conformance.Row(t, f, grid.Constant, impulse...)
	slices.Reverse(weights)
	return weights
}

// radii is where a symmetric staircase steps down.
func radii(weights []float64) (found []int) {
	half := weights[len(weights)/2:]
	for i, w := range half[:len(half)-1] {
		if w-half[i+1] > 1e-6 {
			found = append(found, i)
		}
	}
	return found
}

func TestRadiiAtThePapersSigma(t *testing.T) {
	for design, wants := range map[runsum.Design][][]int{
		runsum.NaturalImages: {{24, 47, 77}, {19, 37, 56, 83}, {17, 32, 47, 64, 89}},
		runsum.PaperTable:    {{23, 46, 76}, {19, 37, 56, 82}, {16, 30, 44, 61, 85}},
	} {
		for _, want := range wants {
			f, err := runsum.GaussianBy(design, len(want), 100/math.Pi)
			conformance.Must(t, err)
			if got := radii(response(t, f, 120)); !slices.Equal(got, want) {
				t.Errorf("design %d has radii %v, want %v", design, got, want)
			}
		}
	}
}

// errorsOf are the two measures of a fit, and its worst error on data from 0 to 1.
func errorsOf(t *testing.T, d runsum.Design, count int, sigma float64) (natural, squares, worst float64) {
	f, err := runsum.GaussianBy(d, count, sigma)
	conformance.Must(t, err)
	exact, cumulative := reference.Bell(sigma), 0.0
	for i, w := range response(t, f, len(exact)/2) {
		d := w - exact[i]
		middle := cumulative + d/2
		cumulative += d
		natural, squares, worst = natural+middle*middle+d*d/12, squares+d*d, worst+math.Abs(d)/2
	}
	conformance.Near(t, "the sum's error", []float64{cumulative}, []float64{0}, 1e-4)
	return natural, squares, worst
}

func TestEachDesignWinsByItsOwnMeasure(t *testing.T) {
	conformance.Slow(t)
	for sigma := 0.4; sigma < 1500; sigma *= 1.07 {
		previous := math.Inf(1)
		for count := 1; count <= 8; count++ {
			natural, naturalSquares, worst := errorsOf(t, runsum.NaturalImages, count, sigma)
			squaresNatural, squares, _ := errorsOf(t, runsum.LeastSquares, count, sigma)
			if natural > 1.001*min(squaresNatural, previous)+1e-9 || squares > 1.001*naturalSquares+1e-9 {
				t.Errorf("σ %v, %d slices: %v against %v and %v, %v against %v", sigma, count, natural, squaresNatural, previous, squares, naturalSquares)
			}
			if previous = natural; count >= 3 && count <= 5 && worst > promises[count-3].worst {
				t.Errorf("σ %v, %d slices: worst error %v", sigma, count, worst)
			}
		}
	}
}

// staircase is a box on the engine of the Gaussians, as a fit of one slice.
func staircase(widths ...int) (*runsum.Filter, error) {
	k, err := kernel.Box(widths...)
	if err != nil {
		return nil, err
	}
	f, _, err := runsum.Fit(runsum.NaturalImages, 1, k)
	return f, err
}

// onBothEngines runs a test with each way to make a box that has a width for every axis.
func onBothEngines(t *testing.T, test func(t *testing.T, box func(widths ...int) (*runsum.Filter, error))) {
	t.Run("box", func(t *testing.T) { test(t, runsum.Box) })
	t.Run("staircase", func(t *testing.T) { test(t, staircase) })
}

func drawBox(t *rapid.T, r *rand.Rand, dims int, cheap bool) (*runsum.Filter, []int) {
	widths := make([]int, 1+r.IntN(dims))
	for i := range widths {
		if widths[i] = 1 + r.IntN(conformance.Pick(r, 1, 5, 40, 3000)); cheap {
			widths[i] = 1 + r.IntN(100)
		}
	}
	f, err := runsum.Box(widths...)
	conformance.Must(t, err)
	return f, widths
}

func TestBox(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		f, widths := drawBox(t, conformance.Random(t), dims, cheap)
		return conformance.Subject{
			Filter: f, Tolerance: 1e-5, Kind: conformance.Average, Spread: conformance.AsExact,
			Exact: func(a reference.Array) reference.Array { return a.Box(widths...) },
		}
	})
}

// A kernel that is a staircase already must come out exactly.
func TestFitOfStaircases(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		count, weights, shape := 1+r.IntN(3), []float64{1}, make([]int, 1+r.IntN(min(dims, 2)))
		for axis := range shape {
			var line, product []float64
			for range count {
				line = append(line, slices.Repeat([]float64{r.NormFloat64()}, 1+r.IntN(3))...)
			}
			if mirror := slices.Clone(line[:len(line)-r.IntN(2)]); !cheap && r.IntN(2) == 0 {
				slices.Reverse(mirror)
				line = append(line, mirror...)
			}
			for _, a := range weights {
				for _, b := range line {
					product = append(product, a*b)
				}
			}
			weights, shape[axis] = product, len(line)
		}
		k := conformance.Kernel(t, weights, shape...)
		f, worst, err := runsum.Fit(conformance.Pick(r, runsum.NaturalImages, runsum.LeastSquares), count, k)
		conformance.Must(t, err)
		conformance.Near(t, "the reported error", []float64{worst}, []float64{0}, 1e-6)
		s := conformance.Correlating(f, k)
		s.Spread = conformance.Anywhere
		return s
	})
}

func TestFitReportsItsError(t *testing.T) {
	k, err := kernel.FromFunc(func(at []int) float64 { return float64(at[0]+50) * math.Exp(-float64(at[0]+50)/12) / 144 }, 101)
	conformance.Must(t, err)
	previous := math.Inf(1)
	for _, count := range []int{2, 4, 8} {
		f, reported, err := runsum.Fit(runsum.NaturalImages, count, k)
		conformance.Must(t, err)
		worst := floats.Distance(response(t, f, 50), k.Weights(), 1) / 2
		if math.Abs(worst-reported) > 1e-5 || worst > 0.7*previous {
			t.Errorf("%d slices: reported %v, measured %v, and before %v", count, reported, worst, previous)
		}
		previous = worst
	}
}

func TestDownsample(t *testing.T) { onBothEngines(t, downsample) }

func downsample(t *testing.T, box func(...int) (*runsum.Filter, error)) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		a := reference.New(1+r.IntN(4), conformance.Pick(r, []int{1500}, []int{37, 90}, []int{700, 9}, []int{9, 14, 11})...)
		a.Border, a.Fill = grid.Border(r.IntN(5)), 0.5
		for i := range a.Data {
			a.Data[i] = float64(r.Float32())
		}
		widths := slices.Repeat([]int{1}, len(a.Shape))
		for _, longest := range []int{5, 40, conformance.Pick(r, 1, 40, 3000)} {
			widths[r.IntN(len(widths))] = 1 + r.IntN(longest)
		}
		f, err := box(widths...)
		conformance.Must(t, err)
		steps, shape, low := make([]int, len(a.Shape)), make([]int, len(a.Shape)), make([]int, len(a.Shape))
		for axis, length := range a.Shape {
			steps[axis] = conformance.Pick(r, 1, 2, 3, 7, 400)
			shape[axis] = (length + steps[axis] - 1) / steps[axis]
			low[axis] = r.IntN(2) * r.IntN(shape[axis])
		}
		t.Logf("%v on %v, border %v, steps %v from %v", f, a.Shape, a.Border, steps, low)
		want, exact := reference.New(a.Channels, shape...), a.Box(widths...)
		reference.Each(shape, func(index int, at []int) {
			from := 0
			for axis, i := range at {
				if from = from*a.Shape[axis] + i*steps[axis]; i < low[axis] {
					return
				}
			}
			copy(want.Data[index*a.Channels:][:a.Channels], exact.Data[from*a.Channels:])
		})
		got := make([]float32, len(want.Data))
		dst, err := reference.View(want, got).Sub(low, shape)
		conformance.Must(t, err)
		conformance.Must(t, f.Downsample(t.Context(), dst, reference.View(a, reference.Samples[float32](a)), a.Options(), steps...))
		conformance.Near(t, "the samples", reference.With(want, got).Data, want.Data, 1e-5)
	})
}

func TestSumsKeepTheirPrecision(t *testing.T) { onBothEngines(t, keepPrecision) }

func keepPrecision(t *testing.T, box func(...int) (*runsum.Filter, error)) {
	n, r := 2_000_000, rand.New(rand.NewPCG(1, 2))
	if testing.Short() {
		n = 30_000
	}
	const width, spike = 51, 10_000
	data := make([]float64, n)
	for i := range data {
		data[i] = float64(1000 + 5*r.Float32() + float32(i%5000)/100)
	}
	want := make([]float64, n)
	for i := range want {
		for j := i - width/2; j <= i+width/2; j++ {
			want[i] += data[min(max(j, 0), n-1)] / width
		}
	}
	data[spike] = 1e8
	for _, shape := range [][]int{{n}, {n, 1}} {
		f, err := box([]int{width, 1}[:len(shape)]...)
		conformance.Must(t, err)
		got, err := reference.Array{Shape: shape, Channels: 1, Data: data}.Through(f)
		conformance.Must(t, err)
		conformance.Near(t, "before the spike", got.Data[:spike-width], want[:spike-width], 0.01)
		conformance.Near(t, "after the spike", got.Data[spike+1100:], want[spike+1100:], 0.01)
	}
}

func TestBadArguments(t *testing.T) {
	conformance.Refused(t, conformance.Err(runsum.Gaussian(0, 1)), "slices is 0")
	conformance.Refused(t, conformance.Err(runsum.Gaussian(9, 1)), "slices is 9")
	conformance.Refused(t, conformance.Err(runsum.GaussianBy(runsum.PaperTable, 6, 1)), "slices is 6", "3 to 5")
	conformance.Refused(t, conformance.Err(runsum.GaussianBy(3, 3, 1)), "design is 3")
	conformance.Refused(t, conformance.Err(runsum.Box()), "width", "0 values")
	conformance.Refused(t, conformance.Err(runsum.Box(3, 0)), "width is 0")
	conformance.Refused(t, conformance.Err(runsum.Box(1<<21)), "width is 2097152")
	_, _, err := runsum.Fit(runsum.NaturalImages, 3, conformance.Kernel(t, []float64{1, 0, 0, 1}, 2, 2))
	conformance.Refused(t, err, "not separable")
	_, _, err = runsum.Fit(runsum.PaperTable, 3, conformance.Kernel(t, []float64{1}, 1))
	conformance.Refused(t, err, "PaperTable")

	f, err := runsum.Box(3)
	conformance.Must(t, err)
	img := grid.FromImage(image.NewGray(image.Rect(0, 0, 9, 9)))
	conformance.Refused(t, f.Downsample(t.Context(), img, img, nil, 0), "step", "[0]")
	conformance.Refused(t, f.Downsample(t.Context(), img, img, nil), "step")
	conformance.Refused(t, f.Downsample(t.Context(), img, img, nil, 2), "stick out", "(0,0)-(5,5)")
}

// Across an edge every step of the sum is the same, and so is its rounding error.
func TestAWideBoxDoesNotDriftAcrossAnEdge(t *testing.T) { onBothEngines(t, crossAnEdge) }

func crossAnEdge(t *testing.T, box func(...int) (*runsum.Filter, error)) {
	widths := []int{301, 1001, 10001, 300001}
	if testing.Short() {
		widths = []int{30001}
	}
	for _, width := range widths {
		for _, shape := range [][]int{{1, 2 * width}, {2 * width, 1}} {
			a := reference.New(1, shape...)
			want := a.Blank()
			for i := range a.Data {
				a.Data[i], want.Data[i] = 0.7*float64(i/width), 0.7*min(max(float64(i+width/2-width+1)/float64(width), 0), 1)
			}
			f, err := box(min(shape[0], width), min(shape[1], width))
			conformance.Must(t, err)
			got, err := a.Through(f)
			conformance.Must(t, err)
			conformance.Near(t, fmt.Sprint(f), got.Data, want.Data, 4e-5)

			half, out := reference.New(1, (shape[0]+1)/2, (shape[1]+1)/2), make([]float32, width)
			for i := range half.Data {
				half.Data[i] = want.Data[2*i]
			}
			conformance.Must(t, f.Downsample(t.Context(), reference.View(half, out), reference.View(a, reference.Samples[float32](a)), nil, 2))
			conformance.Near(t, fmt.Sprint("every other of ", f), reference.With(half, out).Data, half.Data, 4e-5)
		}
	}
}
