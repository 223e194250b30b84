package compose_test

import (
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func box(t *testing.T, width int) sweep.Spec {
	t.Helper()
	spec, err := flat.Box("box", []int{width})
	conformance.Must(t, err)
	return compose.Linear(spec).Spec()
}

// The quick curve for bytes ends at white, so a brighter Fill needs the full one.
func TestAFillBeyondWhiteInLinearLight(t *testing.T) {
	decode := func(level float64) float64 { return math.Pow((level/255+0.055)/1.055, 2.4) }
	encode := func(light float64) float64 { return 255 * (1.055*math.Pow(light, 1/2.4) - 0.055) }
	a := reference.New(1, 40)
	a.Border = grid.Constant
	light := a.Blank()
	for i := range a.Data {
		a.Data[i] = float64(20 + i)
		light.Data[i] = decode(a.Data[i])
	}
	for _, a.Fill = range []float64{255, 330} {
		light.Fill = decode(a.Fill)
		want, out := light.Box(3).Data, make([]uint8, len(a.Data))
		for i := range want {
			want[i] = encode(want[i])
		}
		f := compose.InLinearLight(box(t, 3))
		conformance.Must(t, f.Apply(t.Context(), reference.View(a, out), reference.View(a, reference.Samples[uint8](a)), a.Options()))
		conformance.Near(t, fmt.Sprint("fill ", a.Fill), reference.With(a, out).Data, want, 0.51)
	}
}

// The filter doubles red, to above alpha. Where the mask is zero, even such a colour stays.
func TestAMaskLimitsOnlyFilteredColourToAlpha(t *testing.T) {
	redder := sweep.Spec{Plan: func(in sweep.Signal) sweep.Signal {
		return sweep.Map(in, func(row []float32, _ [][]float32, pixels int) {
			for i := range pixels {
				row[4*i] *= 2
			}
		})
	}}
	bounds := image.Rect(0, 0, 3, 1)
	src, dst, mask := image.NewRGBA(bounds), image.NewRGBA(bounds), image.NewAlpha(bounds)
	copy(src.Pix, []byte{80, 1, 2, 100, 150, 1, 2, 100, 40, 1, 2, 100})
	copy(mask.Pix, []byte{255, 0, 255})
	f := compose.Masked(redder, raster.View(grid.FromImage(mask)))
	conformance.Must(t, f.Apply(t.Context(), grid.FromImage(dst), grid.FromImage(src), nil))
	if want := []byte{100, 1, 2, 100, 150, 1, 2, 100, 80, 1, 2, 100}; !slices.Equal(dst.Pix, want) {
		t.Errorf("got %v, want %v", dst.Pix, want)
	}
}

// As a float32, 1e300 would be infinite.
func TestAValueBeyondTheSourcesTypeMarksNothing(t *testing.T) {
	inf := math.Inf(1)
	for value, want := range map[float64][]float64{1e300: {3, inf, inf, inf, 3}, inf: {3, 3, 3, 3, 3}} {
		got := conformance.Row(t, compose.SkipMissing(box(t, 3), []float64{value}), grid.Clamp, 3, 3, inf, 3, 3)
		conformance.Near(t, fmt.Sprint("skipping ", value), got, want, 1e-6)
	}
}

func TestFilledColourAvoidsTheValueButAlphaDoesNot(t *testing.T) {
	img := &image.NRGBA{Pix: []byte{99, 50, 50, 100, 102, 50, 50, 100, 99, 50, 50, 100}, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}
	pixels := grid.FromImage(img)
	conformance.Must(t, compose.FillMissing(box(t, 3), []float64{100}).Apply(t.Context(), pixels, pixels, nil))
	if red, alpha := img.Pix[4], img.Pix[7]; red != 99 && red != 101 || alpha != 100 {
		t.Errorf("a mean of 100 is %d and its alpha %d, want 99 or 101, and 100", red, alpha)
	}
}
