package noise

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func wantSigma(t *testing.T, name string, g grid.Grid, options Options, want, share float64) {
	t.Helper()
	if got := Of(g, options).Sigma; !(math.Abs(got-want) <= share*want) {
		t.Errorf("%s: got %.4g, want %.4g", name, got, want)
	}
}

// made has the samples that a function gives for their index and a draw of unit noise.
func made[T grid.Number](value func(i int, noise float64) float64, shape ...int) grid.Grid {
	a, random := reference.New(1, shape...), rand.New(rand.NewPCG(3, 4))
	for i := range a.Data {
		a.Data[i] = value(i, random.NormFloat64())
	}
	return reference.View(a, reference.Samples[T](a))
}

func level(value float64) uint8 { return uint8(min(max(math.Round(value), 0), 255)) }

func TestKnownNoiseOnPhotographs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, name := range reference.Photographs {
		photo, err := reference.Photograph(name)
		conformance.Must(t, err)
		// The photographs have a noise of 1 or 2 themselves.
		for sigma, share := range map[float64]float64{5: 0.12, 10: 0.06, 30: 0.06} {
			noisy := image.NewRGBA(photo.Bounds())
			draw.Draw(noisy, noisy.Rect, photo, image.Point{}, draw.Src)
			for i, clean := range noisy.Pix {
				if i%4 != 3 {
					noisy.Pix[i] = level(float64(clean) + sigma*random.NormFloat64())
				}
			}
			wantSigma(t, name, grid.FromImage(noisy), Options{}, sigma, share)
		}
	}
}

func TestEveryTypeAndShape(t *testing.T) {
	steps := func(offset, sigma float64) func(int, float64) float64 {
		return func(i int, noise float64) float64 { return offset + sigma*(noise+float64(i/2000%2*20)) }
	}
	for _, shape := range [][]int{{20000}, {20000, 1}, {150, 150}, {9, 50, 50}, {3, 600, 3, 3}} {
		name := fmt.Sprint(shape)
		wantSigma(t, name, made[uint8](steps(50, 4), shape...), Options{}, 4, 0.12)
		wantSigma(t, name, made[uint16](steps(9000, 700), shape...), Options{}, 700, 0.12)
		wantSigma(t, name, made[int16](steps(-900, 30), shape...), Options{}, 30, 0.12)
		wantSigma(t, name, made[float32](steps(0.1, 0.01), shape...), Options{}, 0.01, 0.12)
		wantSigma(t, name, made[float64](steps(1e9, 0.01), shape...), Options{}, 0.01, 0.12)
	}
}

func TestWhatIsNoNoiseIsLeftOut(t *testing.T) {
	const side, noData = 200, -9999.9
	for name, spoil := range map[string]func(i int, value float64) float64{
		"dense NaNs":    func(i int, value float64) float64 { return where(i%47%9 == 0, math.NaN(), value) },
		"dense no-data": func(i int, value float64) float64 { return where(i%47%9 == 0, noData, value) },
		"hot pixels":    func(i int, value float64) float64 { return where(i%101 == 0, 1e6, value) },
		"a wide frame":  func(i int, value float64) float64 { return where(i%side < 140, 70, value) },
		"clipping":      func(i int, value float64) float64 { return min(value+where(i%side < 140, 50, 0), 150) },
	} {
		g := made[float32](func(i int, noise float64) float64 { return spoil(i, 100+5*noise) }, side, side)
		wantSigma(t, name, g, Options{NoData: new(noData)}, 5, 0.1)
	}
}

func where(condition bool, then, otherwise float64) float64 {
	if condition {
		return then
	}
	return otherwise
}

func TestColourIsStraightAndTransparentPixelsDoNotCount(t *testing.T) {
	random, bounds := rand.New(rand.NewPCG(3, 4)), image.Rect(5, 9, 205, 209)
	for _, img := range []draw.Image{image.NewNRGBA(bounds), image.NewRGBA(bounds)} {
		for i := range 200 * 200 {
			hidden := i%200 < 140
			grey := level(120 + where(hidden, 2, 10)*random.NormFloat64())
			img.Set(5+i%200, 9+i/200, color.NRGBA{grey, grey, grey, level(where(hidden, 0, 60+100*random.Float64()))})
		}
		wantSigma(t, fmt.Sprintf("%T", img), grid.FromImage(img), Options{}, 10, 0.1)
	}
}

func TestLinearLightScalesNoiseByTheSlopeOfTheCurve(t *testing.T) {
	slope := 2.4 / 1.055 * math.Pow((200.0/255+0.055)/1.055, 1.4)
	g := made[uint8](func(_ int, noise float64) float64 { return 200 + 4*noise }, 200, 200)
	wantSigma(t, "grey", g, Options{Linear: true}, 4*slope, 0.08)
}

func TestCleanDataHasNone(t *testing.T) {
	ramp := func(i int, _ float64) float64 { return 0.77*float64(i%100) + 1.31*float64(i/100) }
	for name, g := range map[string]grid.Grid{
		"flat":           made[uint8](func(int, float64) float64 { return 7 }, 100, 100),
		"ramp of bytes":  made[uint8](ramp, 100, 100),
		"ramp of floats": made[float32](ramp, 100, 100),
		"ramp, float64":  made[float64](ramp, 100, 100),
		"squares":        made[uint8](func(i int, _ float64) float64 { return float64((i%100/10 + i/1000) % 2 * 200) }, 100, 100),
		"all missing":    made[float32](func(int, float64) float64 { return math.NaN() }, 100, 100),
		"one pixel":      made[float32](ramp, 1, 1),
	} {
		wantSigma(t, name, g, Options{}, 0, 0)
		wantSigma(t, name, g, Options{Linear: true}, 0, 0)
	}
}
