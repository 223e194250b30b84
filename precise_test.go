package imfilter_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/multirate"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

const preciseError = conformance.PreciseError

var inFloat64 = conformance.Filtered[float64, float64]

func precise(f grid.Filter, err error) grid.Filter { return made(imfilter.Precise(made(f, err))) }

// The functions below draw an ordinary filter, with the result and the tolerance of its precise form.

func drawWholeGaussian(r *rand.Rand, dims int, cheap bool) conformance.Subject {
	sigma := make([]float64, conformance.Pick(r, 1, 1+r.IntN(dims)))
	for i := range sigma {
		sigma[i] = r.Float64() * conformance.Pick(r, 0, 0.3, 1, 3)
		if !cheap && r.IntN(2) == 0 {
			sigma[i] = r.Float64() * conformance.Pick(r, 8., 60, 600)
		}
	}
	return conformance.Subject{
		Filter:    conformance.Pick[grid.Filter](r, made(imfilter.Gaussian(sigma...)), made(fir.Gaussian(sigma...)), made(multirate.Gaussian(sigma...))),
		Tolerance: preciseError, Kind: conformance.Average, Spread: conformance.WithinReach,
		Exact: func(a reference.Array) reference.Array { return a.WholeGaussian(sigma...) },
	}
}

func drawSharpen(r *rand.Rand, dims int, _ bool) conformance.Subject {
	amount, sigma := 3*r.Float64(), 3*r.Float64()
	centre := math.Pow(slices.Max(reference.WholeBell(sigma)), float64(dims))
	magnitude := 1 + 2*amount*(1-centre)
	return conformance.Subject{
		Filter: made(imfilter.Sharpen(amount, sigma)), Tolerance: preciseError * magnitude, Kind: conformance.Sum, Spread: conformance.WithinReach,
		Exact: func(a reference.Array) reference.Array {
			out := a.Blank()
			for i, blurred := range a.WholeGaussian(sigma).Data {
				out.Data[i] = a.Data[i] + amount*(a.Data[i]-blurred)
			}
			return out
		},
	}
}

func drawGradient(r *rand.Rand, _ int, cheap bool) conformance.Subject {
	sigma := 0.5 + 2*r.Float64()
	if !cheap && r.IntN(2) == 0 {
		sigma += 16
	}
	// A slope's Σ|k| is about 0.8/σ.
	return conformance.Subject{
		Filter: made(imfilter.GradientMagnitude(sigma)), Tolerance: preciseError / 2 / sigma, Kind: conformance.Composite, Spread: conformance.WithinReach,
		Exact: func(a reference.Array) reference.Array { return exactGradient(a, sigma, reference.WholeBell(sigma)) },
	}
}

func drawBox(r *rand.Rand, dims int, cheap bool) conformance.Subject {
	widths := make([]int, conformance.Pick(r, 1, 1+r.IntN(dims)))
	for i := range widths {
		widths[i] = 1 + r.IntN(9)
		if !cheap && r.IntN(2) == 0 {
			widths[i] = 1 + r.IntN(500)
		}
	}
	return conformance.Subject{
		Filter:    conformance.Pick[grid.Filter](r, made(imfilter.Box(widths...)), made(runsum.Box(widths...))),
		Tolerance: preciseError, Kind: conformance.Average, Spread: conformance.AsExact,
		Exact: func(a reference.Array) reference.Array { return a.Box(widths...) },
	}
}

func preciseSums(f grid.Filter, k *kernel.Kernel) conformance.Subject {
	s := conformance.Correlating(f, k)
	s.Tolerance = preciseError * floats.Norm(k.Weights(), 1)
	return s
}

func drawCorrelation(t conformance.Failer, r *rand.Rand, dims int, cheap bool) conformance.Subject {
	k := conformance.DrawKernel(t, r, dims, cheap)
	engines := []grid.Filter{
		made(imfilter.Correlate(k)), made(imfilter.Convolve(k.Flip())), made(fir.New(k)), made(fft.New(k)), made(reshuffle.New(k, reshuffle.Access(r.IntN(2)))),
	}
	return preciseSums(conformance.Pick(r, engines...), k)
}

func drawSeparable(t conformance.Failer, r *rand.Rand, dims int, _ bool) conformance.Subject {
	var lines []*kernel.Kernel
	var shape, anchor []int
	product := []float64{1}
	for range dims {
		length := 1 + r.IntN(12/dims)
		line := made(kernel.FromFunc(func([]int) float64 { return r.NormFloat64() }, length))
		line = made(line.WithAnchor(r.IntN(length)))
		lines, shape, anchor = append(lines, line), append(shape, length), append(anchor, line.Anchor()...)
		var longer []float64
		for _, outer := range product {
			for _, inner := range line.Weights() {
				longer = append(longer, outer*inner)
			}
		}
		product = longer
	}
	s := preciseSums(made(fir.Separable(lines...)), made(conformance.Kernel(t, product, shape...).WithAnchor(anchor...)))
	s.Spread = conformance.WithinReach
	return s
}

func drawOrdered(t conformance.Failer, r *rand.Rand, dims int, _ bool) conformance.Subject {
	k, m := conformance.DrawSupport(t, r, dims, true), conformance.Pick(r, morphologies...)
	s := conformance.Subject{
		Filter: made(m.construct(k)), Kind: conformance.Ordered, Spread: conformance.AsExact,
		Exact: func(a reference.Array) reference.Array { return m.exact(a, k) },
	}
	if r.IntN(2) == 0 {
		shape := []int{conformance.Pick(r, 1, 3), 3}[2-min(dims, 2):]
		k = made(kernel.Box(shape...))
		s.Filter, s.Kind, s.Spread = made(imfilter.Median(k)), conformance.Composite, conformance.WithinReach
		s.Exact = func(a reference.Array) reference.Array {
			return a.Windows(shape, k.Anchor(), func(window []float64) float64 {
				slices.Sort(window)
				return window[len(window)/2]
			})
		}
	}
	return s
}

func drawSingle(t conformance.Failer, r *rand.Rand, dims int, cheap bool) conformance.Subject {
	switch r.IntN(9) {
	case 0, 1:
		return drawWholeGaussian(r, dims, cheap)
	case 2:
		return drawSharpen(r, dims, cheap)
	case 3:
		return drawGradient(r, dims, cheap)
	case 4:
		return drawBox(r, dims, cheap)
	case 5:
		return drawSeparable(t, r, dims, cheap)
	case 6:
		return drawOrdered(t, r, dims, cheap)
	}
	return drawCorrelation(t, r, dims, cheap)
}

// chained applies wrap to the filter of each part. The parts' Σ|k| multiply.
func chained(wrap func(grid.Filter) grid.Filter, parts ...conformance.Subject) conformance.Subject {
	s := conformance.Subject{Tolerance: preciseError, Kind: conformance.Composite, Spread: conformance.WithinReach}
	var filters []grid.Filter
	for _, part := range parts {
		filters = append(filters, wrap(part.Filter))
		s.Tolerance *= max(part.Tolerance/preciseError, 1)
	}
	s.Filter = made(imfilter.Chain(filters...))
	s.Exact = exactChain(parts)
	return s
}

// drawPlace puts Precise either around the parts of a filter or around the whole.
func drawPlace(r *rand.Rand) (inside, outside func(grid.Filter) grid.Filter) {
	inside = func(f grid.Filter) grid.Filter { return precise(f, nil) }
	outside = func(f grid.Filter) grid.Filter { return f }
	if r.IntN(2) == 0 {
		return outside, inside
	}
	return inside, outside
}

func TestPrecise(t *testing.T) {
	conformance.Precise(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
		r := conformance.Random(t)
		if r.IntN(6) > 0 {
			s := drawSingle(t, r, dims, cheap)
			s.Filter = precise(s.Filter, nil)
			return s
		}
		inside, outside := drawPlace(r)
		s := chained(inside, drawSingle(t, r, dims, true), drawSingle(t, r, dims, true))
		s.Filter = outside(s.Filter)
		return s
	})
}

func drawDoubles(t *rapid.T, r *rand.Rand) reference.Array {
	shape := conformance.Pick(r, []int{1 + r.IntN(300)}, []int{1 + r.IntN(30), 1 + r.IntN(50)}, []int{5, 7, 20})
	a := conformance.Doubles(r, conformance.Pick(r, 1, 3), shape...)
	t.Logf("%v × %d, %v, fill %v", shape, a.Channels, a.Border, a.Fill)
	return a
}

func TestPreciseUnderAMask(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		a := drawDoubles(t, r)
		mask, part := drawMask(r, conformance.Pick(r, 1, a.Channels), a.Shape), drawSingle(t, r, len(a.Shape), true)
		inside, outside := drawPlace(r)
		f := outside(made(imfilter.Masked(inside(part.Filter), reference.View(mask, reference.Samples[uint8](mask)))))
		tolerance := max(part.Tolerance, preciseError) * conformance.Largest(a)
		conformance.Near(t, fmt.Sprint(f), inFloat64(t, f, a), blended(a, part.Exact(a), mask).Data, tolerance)
	})
}

// Ignore is among the borders, as it makes holes of all that lies outside.
func TestPreciseSkipsMissingSamples(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		a, mark := drawDoubles(t, r), conformance.Pick(r, -9999.1, -math.MaxFloat64, nan)
		inside, outside := drawPlace(r)
		var parts []conformance.Subject
		for range 1 + r.IntN(2) {
			parts = append(parts, conformance.Pick(r, drawWholeGaussian, drawBox)(r, len(a.Shape), true))
		}
		if len(parts) == 1 && r.IntN(2) == 0 {
			a.Border = grid.Ignore
		}
		values, weights, largest := a.Blank(), a.Blank(), conformance.Largest(a)
		values.Fill, weights.Fill = 0, 0
		if a.Border == grid.Constant {
			values.Fill, weights.Fill = a.Fill, 1
		}
		for i, v := range a.Data {
			a.Data[i] = conformance.Pick(r, mark, nan, v, v, v)
			if a.Data[i] == v {
				values.Data[i], weights.Data[i] = v, 1
			}
		}
		average := chained(inside, parts...)
		f := outside(made(imfilter.SkipMissing(average.Filter, mark)))
		t.Logf("%v under %v", f, a.Border)
		got, sums := inFloat64(t, f, a), average.Exact(values).Data
		for i, weight := range average.Exact(weights).Data {
			if weight == 0 {
				conformance.Near(t, "out of reach", got[i:i+1], a.Data[i:i+1], 0)
			} else if weight > 1e-9 {
				conformance.Near(t, "among holes", got[i:i+1], []float64{sums[i] / weight}, preciseError*largest/weight)
			}
		}
	})
}

// Straight colour is the exact premultiplied result over the exact alpha, rounded once.
func TestPreciseRoundsStraightColourOnce(t *testing.T) {
	const white = math.MaxUint16
	r, bounds := rand.New(rand.NewPCG(1, 2)), image.Rect(0, 0, 70, 40)
	src := image.NewNRGBA64(bounds)
	conformance.Paint(r, src)
	samplesOf := func(img *image.NRGBA64) reference.Array {
		a := reference.New(4, bounds.Dy(), bounds.Dx())
		a.White = white
		for i := range a.Data {
			a.Data[i] = 256*float64(img.Pix[2*i]) + float64(img.Pix[2*i+1])
		}
		return a
	}
	a := conformance.Premultiplied(samplesOf(src))
	mask := reference.New(1, a.Shape...)
	for i := range mask.Data {
		mask.Data[i] = float64(1 + r.IntN(255))
	}
	blur, shares := made(imfilter.Gaussian(1.3)), reference.View(mask, reference.Samples[uint8](mask))
	part, once := precise(blur, nil), a.WholeGaussian(1.3)
	for f, want := range map[grid.Filter]reference.Array{
		part:                                   once,
		precise(imfilter.Chain(blur, blur)):    once.WholeGaussian(1.3),
		made(imfilter.Chain(part, part)):       once.WholeGaussian(1.3),
		precise(imfilter.Masked(blur, shares)): blended(a, once, mask),
		made(imfilter.Masked(part, shares)):    blended(a, once, mask),
		precise(imfilter.SkipMissing(blur)):    once,
		made(imfilter.SkipMissing(part)):       once,
	} {
		straight := slices.Clone(want.Data)
		for i := range straight {
			if i%4 != 3 {
				straight[i] *= white / want.Data[i|3]
			}
		}
		dst := image.NewNRGBA64(bounds)
		conformance.Must(t, imfilter.Draw(dst, src, f, nil))
		conformance.Near(t, fmt.Sprint(f), samplesOf(dst).Data, straight, 0.5+preciseError*white)
	}
}

// Of two samples, each keeps its own weight and half of the rest under Clamp. Under the
// periodic borders both become their mean.
func TestPreciseWithAHugeSigma(t *testing.T) {
	const sigma = 1e5
	f, own := precise(imfilter.Gaussian(sigma)), 1/(sigma*math.Sqrt(2*math.Pi))
	for border, want := range map[grid.Border][]float64{grid.Clamp: {0.5 - own/2, 0.5 + own/2}, grid.Reflect: {0.5, 0.5}} {
		a := reference.Array{Shape: []int{2}, Channels: 1, Data: []float64{0, 1}, Border: border}
		conformance.Near(t, border.String(), inFloat64(t, f, a), want, preciseError)
	}
}

func TestPreciseHasAReachOfItsOwn(t *testing.T) {
	for f, want := range map[grid.Filter][]int{
		precise(imfilter.Gaussian(3, 0.5)):                                            {0, 24, 4},
		precise(imfilter.Sharpen(1, 10)):                                              {80, 80, 80},
		precise(imfilter.GradientMagnitude(20)):                                       {160, 160, 160},
		precise(imfilter.Chain(made(imfilter.Box(5)), precise(imfilter.Gaussian(1)))): {10, 10, 10},
	} {
		if got := f.Reach(3); !slices.Equal(got, want) {
			t.Errorf("%v reaches %v, want %v", f, got, want)
		}
	}
}

func TestPreciseRefusesByName(t *testing.T) {
	blur, k, mask := made(imfilter.Gaussian(1)), made(kernel.Box(3, 3)), made(grid.Of([]uint8{255}, 1))
	fitted, _, err := runsum.Fit(runsum.NaturalImages, 3, k)
	conformance.Must(t, err)
	for f, name := range map[grid.Filter]string{
		made(iir.Gaussian(iir.Deriche4, 3)):              "iir",
		made(iir.Derivative([]int{1}, 3)):                "iir",
		made(runsum.Gaussian(3, 3)):                      "runsum Gaussian",
		fitted:                                           "runsum fit",
		made(volterra.Edges()):                           "volterra",
		made(reshuffle.Dilate(k, reshuffle.Weighted)):    "reshuffle dilation",
		made(reshuffle.Erode(k, reshuffle.Full)):         "reshuffle erosion",
		made(imfilter.InLinearLight(blur)):               "linear light",
		made(imfilter.InLinearLight(precise(blur, nil))): "linear light",
		outsider{Filter: made(fir.Gaussian(1))}:          "outsider",
	} {
		nested := []grid.Filter{f, made(imfilter.Chain(blur, f)), made(imfilter.Masked(made(imfilter.Chain(f, blur)), mask))}
		if skipping, err := imfilter.SkipMissing(f); err == nil {
			nested = append(nested, skipping)
		}
		for _, whole := range nested {
			conformance.Refused(t, conformance.Err(imfilter.Precise(whole)), "precise", name)
		}
	}
	conformance.Refused(t, conformance.Err(imfilter.Precise(nil)), "nil")
	conformance.Refused(t, conformance.Err(imfilter.Precise(&fir.Filter{})), "constructor")
}

func TestAChainAroundTheLowestNumber(t *testing.T) {
	const n = -math.MaxFloat64
	skipping := made(imfilter.SkipMissing(made(imfilter.Box(3)), n))
	twice := made(imfilter.Chain(skipping, skipping))
	for _, f := range []grid.Filter{twice, precise(twice, nil)} {
		conformance.Near(t, fmt.Sprint(f), filtered(t, f, n, n, n, 1, 1, 1, 1), []float64{n, 1, 1, 1, 1, 1, 1}, 0)
	}
}

// The weights sum to a little less than 1, which float32 could not tell.
func TestPreciseKeepsOpaquePixelsOpaque(t *testing.T) {
	src, dst := image.NewAlpha16(image.Rect(0, 0, 1, 1)), []float64{0}
	src.Pix[0], src.Pix[1] = 255, 255
	f := precise(imfilter.Correlate(conformance.Kernel(t, []float64{0.5, 0.4999995}, 2)))
	conformance.Must(t, f.Apply(t.Context(), made(grid.Of(dst, 1, 1)), grid.FromImage(src), nil))
	conformance.Near(t, "alpha", dst, []float64{math.MaxUint16}, preciseError*math.MaxUint16)
}

func TestAFillIsMissingOnlyIfItEqualsAValueInFloat64(t *testing.T) {
	a := reference.Array{Shape: []int{1}, Channels: 1, Data: []float64{1}, Border: grid.Constant, Fill: 4}
	for value, want := range map[float64]float64{4: 1, 4 + 1e-12: 3} {
		f := precise(imfilter.SkipMissing(made(imfilter.Box(3)), value))
		conformance.Near(t, fmt.Sprint(f), inFloat64(t, f, a), []float64{want}, 4*preciseError)
	}
}
