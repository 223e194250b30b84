package conformance

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// Blur describes a Gaussian engine.
type Blur struct {
	// Tolerance is the error allowed on all axes together, and PerAxis that on each.
	Tolerance, PerAxis float64
	// ByteTolerance is as in Subject.
	ByteTolerance float64
	// Limit is the largest σ.
	Limit  float64
	Spread Spread
}

// FrontDoor is the promise of imfilter.Gaussian. Bytes that are less than a level off before
// rounding end at most 1 from the rounded exact value.
var FrontDoor = Blur{Tolerance: 1e-3, ByteTolerance: 0.999 / 255, Limit: 1e6, Spread: WithinReach}

type blurs struct {
	Blur
	make func(t Failer, sigma ...float64) grid.Filter
}

// Gaussian checks a blur with Run, and on the cases that other libraries got wrong.
func Gaussian[F grid.Filter](t *testing.T, construct func(sigma ...float64) (F, error), promise Blur) {
	t.Helper()
	b := blurs{promise, func(t Failer, sigma ...float64) grid.Filter {
		t.Helper()
		f, err := construct(sigma...)
		Must(t, err)
		return f
	}}
	Run(t, b.engine)
	t.Run("known values", b.knownValues)
	t.Run("flat images", b.flatImages)
	t.Run("known pixels", b.knownPixels)
	t.Run("the largest sigma", b.largestSigma)
	t.Run("bad sigma", func(t *testing.T) {
		Refused(t, Err(construct()), "sigma", "0 values")
		Refused(t, Err(construct(make([]float64, 9)...)), "sigma", "9 values")
		Refused(t, Err(construct(1, -2)), "sigma[1]", "-2")
		for _, sigma := range []float64{math.NaN(), math.Inf(1), 1.5 * b.Limit} {
			Refused(t, Err(construct(sigma)), "sigma", fmt.Sprint(sigma))
		}
		Refused(t, Err(reference.New(1, 4).Through(b.make(t, 1, 1))), "2 axes")
	})
}

func (b blurs) engine(t *rapid.T, dims int, cheap bool) Subject {
	r := Random(t)
	sigma := make([]float64, Pick(r, 1, 1+r.IntN(dims)))
	for i := range sigma {
		if sigma[i] = r.Float64() * Pick(r, 0, 1., 3, 3, 8, 20, 60, 600); cheap {
			sigma[i] = r.Float64() * Pick(r, 3., 12, 25)
		}
	}
	return Subject{
		Filter: b.make(t, sigma...), Tolerance: b.Tolerance + b.PerAxis*float64(dims), ByteTolerance: b.ByteTolerance,
		Kind: Average, Spread: b.Spread,
		Exact: func(a reference.Array) reference.Array { return a.Gaussian(sigma...) },
	}
}

func (b blurs) knownValues(t *testing.T) {
	tolerance := b.Tolerance + b.PerAxis
	impulse := make([]float64, 41)
	impulse[20] = 1
	Near(t, "σ 2", Row(t, b.make(t, 2), grid.Clamp, impulse...)[20:25], []float64{0.19947, 0.17603, 0.12099, 0.06476, 0.02700}, tolerance)
	Near(t, "σ 0.5", Row(t, b.make(t, 0.5), grid.Clamp, impulse...)[20:23], []float64{0.78657, 0.10645, 0.00026}, tolerance)
	for _, sigma := range []float64{0, 0.2, 1e-300} {
		Near(t, "tiny σ", Row(t, b.make(t, sigma), grid.Clamp, 0, 255, 0), []float64{0, 255, 0}, min(sigma, 0.01))
	}
	step := Row(t, b.make(t, 10), grid.Clamp, append(make([]float64, 100), slices.Repeat([]float64{255}, 100)...)...)
	Near(t, "a step", []float64{step[89], step[99], step[100], step[110]}, []float64{37.42, 122.41, 132.59, 217.58}, 0.005+255*tolerance)
	for border, want := range map[grid.Border][]float64{
		grid.Reflect: {30, 30, 30}, grid.Wrap: {30, 30, 30}, grid.Mirror: {22.5, 22.5, 22.5}, grid.Clamp: {44.82, 44.94, 45.06},
	} {
		Near(t, "σ 300, "+border.String(), Row(t, b.make(t, 300), border, 0, 0, 90), want, 0.005+90*tolerance)
	}
	Near(t, "a short axis", Row(t, b.make(t, 5), grid.Clamp, 0, 255), []float64{117.33, 137.67}, 0.005+255*tolerance)
}

// flatImages gives each value a channel of its own.
func (b blurs) flatImages(t *testing.T) {
	a := reference.New(256, 9, 11)
	for i := range a.Data {
		a.Data[i] = float64(i % 256)
	}
	src := reference.Samples[uint8](a)
	for _, sigma := range []float64{0.5, 3, 20, 100, 1000} {
		for border := range grid.Constant {
			out := make([]uint8, len(src))
			Must(t, b.make(t, sigma).Apply(t.Context(), reference.View(a, out), reference.View(a, src), &grid.Options{Border: border}))
			Near(t, fmt.Sprint("σ ", sigma, " ", border), reference.With(a, out).Data, a.Data, 0)
		}
	}
}

func (b blurs) knownPixels(t *testing.T) {
	f, slack := b.make(t, 1), math.Floor(0.75+255*b.PerAxis)
	check := func(what string, dst, src image.Image, pix []byte, slack float64, want ...float64) {
		t.Helper()
		Must(t, f.Apply(t.Context(), grid.FromImage(dst), grid.FromImage(src), nil))
		Near(t, what, reference.With(reference.New(1, len(pix)), pix).Data, want, slack)
	}
	pair := image.Rect(0, 0, 2, 1)

	deep := &image.Gray16{Pix: []byte{3, 0xe8, 3, 0xe8, 3, 0xeb, 3, 0xeb}, Stride: 8, Rect: image.Rect(0, 0, 4, 1)}
	check("16 bits", deep, deep, deep.Pix, 0, 3, 0xe8, 3, 0xe9, 3, 0xea, 3, 0xeb)

	gray := image.NewGray(pair)
	indexed := &image.Paletted{Pix: []byte{0, 1}, Stride: 2, Rect: pair, Palette: color.Palette{color.Black, color.White, color.RGBA{255, 0, 0, 255}}}
	check("a palette", gray, indexed, gray.Pix, slack, 77, 178)

	halo := &image.NRGBA{Pix: []byte{255, 0, 0, 255, 0, 255, 0, 0}, Stride: 8, Rect: pair}
	check("alpha", halo, halo, halo.Pix, slack, 255, 0, 0, 178, 255, 0, 0, 77)

	parent := &image.Gray{Pix: []byte{255, 255, 255, 255, 255, 10, 10, 255, 255, 10, 10, 255, 255, 255, 255, 255}, Stride: 4, Rect: image.Rect(-3, -2, 1, 2)}
	inner := parent.SubImage(parent.Rect.Inset(1))
	check("a sub-image", inner, inner, parent.Pix, 0, 255, 255, 255, 255, 255, 10, 10, 255, 255, 10, 10, 255, 255, 255, 255, 255)
}

func (b blurs) largestSigma(t *testing.T) {
	sigma := b.Limit
	if testing.Short() {
		sigma = min(sigma, 1e4)
	}
	a := reference.Array{Shape: []int{2, 3}, Channels: 1, Data: []float64{0, 0, 1, 1, 0.5, 0}, Fill: 0.25}
	for a.Border = range grid.Constant + 1 {
		got, err := a.Through(b.make(t, sigma))
		Must(t, err)
		Near(t, a.Border.String(), got.Data, a.Gaussian(sigma).Data, b.Tolerance+2*b.PerAxis)
	}
}
