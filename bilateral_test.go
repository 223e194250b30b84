package imfilter_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// noisyCrop is a square from the middle of a photograph, as bytes.
func noisyCrop(r *rand.Rand, photo reference.Array, side int, noise float64) reference.Array {
	a := reference.New(photo.Channels, side, side)
	top, left := (photo.Shape[0]-side)/3, (photo.Shape[1]-side)/2
	reference.Each([]int{side, side * a.Channels}, func(index int, at []int) {
		a.Data[index] = 255*photo.Data[((top+at[0])*photo.Shape[1]+left)*a.Channels+at[1]] + noise*r.NormFloat64()
	})
	return reference.With(a, reference.Samples[uint8](a))
}

func TestBilateralKeepsItsPromiseOnPhotographs(t *testing.T) {
	conformance.Slow(t)
	r := rand.New(rand.NewPCG(1, 2))
	for i, photo := range made(reference.Photos()) {
		for k, sigma := range []float64{0.7, 1.5, 1.8, 3, 6} {
			rangeSigma := []float64{10, 20, 40}[(i+k)%3]
			a := noisyCrop(r, photo, either(sigma > 2, 44, 80), conformance.Pick(r, 0., 10, 25))
			f, errors := made(imfilter.Bilateral(rangeSigma, sigma)), reference.Edges{Array: a}.GaussianBilateral(rangeSigma, 4.5, sigma).Data
			for at, got := range intoDoubles(t, f, a, reference.View(a, reference.Samples[uint8](a))) {
				errors[at] = math.Abs(got - errors[at])
			}
			slices.Sort(errors)
			if most, worst := errors[len(errors)*999/1000], errors[len(errors)-1]; !(most <= 1 && worst <= 3) {
				t.Errorf("%v on %s: 99.9%% within %.2f, and all within %.2f", f, reference.Photographs[i], most, worst)
			}
		}
	}
}

// The series has a longer reach than the direct sum, whose window ends within 4σ.
func requireSeries(t conformance.Failer, f grid.Filter, dims int, sigma float64) {
	t.Helper()
	if reach := slices.Max(f.Reach(dims)); float64(reach) < 4.5*sigma {
		t.Fatalf("%v has a reach of %d, and so no series", f, reach)
	}
}

func TestBilateralConforms(t *testing.T) {
	conformance.Slow(t) // its engine conforms as package bilateral
	conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		sigma, rangeSigma := make([]float64, dims), conformance.Pick(r, 0.3, 60, 9000)
		sigma[r.IntN(dims)] = conformance.Pick(r, 0.5, float64(either(cheap, 1, 2)))
		return conformance.Subject{
			Filter: made(imfilter.Bilateral(rangeSigma, sigma...)), Tolerance: 3.0 / 255,
			Exact: func(a reference.Array) reference.Array {
				return reference.Edges{Array: a}.GaussianBilateral(rangeSigma, 5, sigma...)
			},
			Kind: conformance.Composite, Spread: conformance.WithinReach, MostChannels: 4,
		}
	})
}

// The direct sum of bytes would be ten times as far off.
func TestTheSeriesOfBilateralInAnyShape(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i, c := range []struct {
		shape []int
		sigma []float64
	}{
		{[]int{300}, []float64{130}}, {[]int{3}, []float64{300}}, {[]int{17, 23}, []float64{6}}, {[]int{75, 2}, []float64{7, 5}},
		{[]int{2, 9, 70}, []float64{5, 7}}, {[]int{7, 5, 6}, []float64{3, 1, 3}}, {[]int{12, 2, 9}, []float64{6, 0, 6}},
	} {
		for border := range grid.Ignore + 1 {
			if testing.Short() && (int(border) != i%6 || len(c.shape) > 2 && i != 5) {
				continue
			}
			e := reference.Edges{Array: steps(r, 1, c.shape...), Holes: (i+int(border))%2 == 0}
			e.Border, e.Fill = border, 90
			for at := 0; at < len(e.Data) && e.Holes; at += 5 {
				e.Data[at] = 0
			}
			rangeSigma := conformance.Pick(r, 10., 30)
			p := preserver{filter: made(imfilter.Bilateral(rangeSigma, c.sigma...))}
			p.exact = func(e reference.Edges) reference.Array { return e.GaussianBilateral(rangeSigma, 4.2, c.sigma...) }
			requireSeries(t, p.filter, len(c.shape), slices.Max(c.sigma))
			restore := simd.Use(conformance.Pick(r, conformance.Levels()...))
			got, want := filteredBothWays(t, p, e, reference.View(e.Array, reference.Samples[uint8](e.Array)))
			restore()
			for at := 0; at < len(got) && e.Holes; at += 5 { // they get the direct sum, whose window is shorter
				conformance.Near(t, "a hole", got[at:][:1], want[at:][:1], 3)
				got[at] = want[at]
			}
			conformance.Near(t, fmt.Sprint(p.filter, " on ", c.shape, " under ", border), got, want, 0.15)
		}
	}
}

// Tiles meet, the layout turns, and workers share the work.
func TestTheSeriesOfBilateralOnLargeGrids(t *testing.T) {
	conformance.Slow(t)
	r := rand.New(rand.NewPCG(1, 2))
	for _, shape := range [][]int{{520, 530}, {9000, 5}} {
		a, f := steps(r, 1, shape...), made(imfilter.Bilateral(20, 6))
		requireSeries(t, f, 2, 6)
		got := intoDoubles(t, f, a, reference.View(a, reference.Samples[uint8](a)))
		for range 200 {
			y, x := r.IntN(shape[0]), r.IntN(shape[1])
			var sum, total float64
			reference.Each([]int{61, 61}, func(_ int, at []int) {
				other := a.Data[min(max(y+at[0]-30, 0), shape[0]-1)*shape[1]+min(max(x+at[1]-30, 0), shape[1]-1)]
				dy, dx, d := float64(at[0]-30)/6, float64(at[1]-30)/6, (other-a.Data[y*shape[1]+x])/20
				weight := math.Exp(-(dy*dy + dx*dx + d*d) / 2)
				sum, total = sum+weight*other, total+weight
			})
			conformance.Near(t, fmt.Sprint(y, x, " of ", shape), got[y*shape[1]+x:][:1], []float64{sum / total}, 0.05)
		}
	}
}

// The series repeats after about 37 rangeSigma, so by itself it would take a sample there for a near one.
func TestBilateralSumsWideDataDirectly(t *testing.T) {
	a := steps(rand.New(rand.NewPCG(1, 2)), 1, either(testing.Short(), 1, 3), 700)
	for x := 0; x < len(a.Data); x += 2 {
		if x%700 > 60 {
			a.Data[x] += 37.5 * 20
		}
	}
	f := made(imfilter.Bilateral(20, 4, 7))
	requireSeries(t, f, 2, 7)
	conformance.Near(t, "far samples", made(a.Through(f)).Data, reference.Edges{Array: a}.GaussianBilateral(20, 4.2, 4, 7).Data, 0.15)
}

// Such a pixel has 4e-6 of its window's weight, which is about the error of the series.
func TestBilateralSumsALonePixelDirectly(t *testing.T) {
	conformance.Slow(t)
	const side, sigma = 1200, 200
	samples := make([]uint8, side*side)
	samples[side*side/2+side/2] = 120
	src, lone := made(grid.Of(samples, side, side)), make([]float32, 1)
	dst := made(made(grid.Of(lone, 1, 1)).WithOrigin(side/2, side/2))
	conformance.Must(t, made(imfilter.Bilateral(16.3, sigma)).Apply(t.Context(), dst, src, nil))
	others := 2 * math.Pi * sigma * sigma * math.Exp(-120*120/(2*16.3*16.3))
	conformance.Near(t, "the pixel", []float64{float64(lone[0])}, []float64{120 / (1 + others)}, 0.01)
}
