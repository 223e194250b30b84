package imfilter_test

import (
	"fmt"
	"image"
	"image/color"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/runsum"
)

// besideHiddenGreen is opaque grey on the left, and transparent green on the right.
func besideHiddenGreen() *image.NRGBA {
	row := slices.Concat(slices.Repeat([]byte{128, 128, 128, 255}, 20), slices.Repeat([]byte{0, 255, 0, 0}, 20))
	return &image.NRGBA{Pix: slices.Repeat(row, 30), Stride: len(row), Rect: image.Rect(0, 0, 40, 30)}
}

func TestAShapeOfOneColourKeepsItUpToItsEdge(t *testing.T) {
	correlate := func(weights ...float64) grid.Filter {
		return made(imfilter.Correlate(conformance.Kernel(t, weights, 3, 3)))
	}
	for want, filters := range map[uint8][]grid.Filter{
		128: {made(imfilter.Sharpen(1.5, 1)), made(imfilter.Sharpen(1, 5)), correlate(-2, -1, 0, -1, 1, 1, 0, 1, 2)},
		0:   {correlate(-1, 0, 1, -2, 0, 2, -1, 0, 1), correlate(1, 0, -1, 2, 0, -2, 1, 0, -1), made(iir.Derivative([]int{0, 2}, 2))},
	} {
		for _, f := range filters {
			img := besideHiddenGreen()
			conformance.Must(t, imfilter.Draw(img, img, f, nil))
			for x := range 20 {
				if got := img.NRGBAAt(x, 9); got != (color.NRGBA{want, want, want, 255}) || img.NRGBAAt(20+x, 9).A != 0 {
					t.Fatalf("%v: pixel %d is %v", f, x, got)
				}
			}
		}
	}
}

func TestDownsamplingASumKeepsTheAlphaOfItsOutputs(t *testing.T) {
	f, _, err := runsum.Fit(runsum.LeastSquares, 1, conformance.Kernel(t, slices.Repeat([]float64{1.0 / 18}, 9), 3, 3))
	conformance.Must(t, err)
	dst := image.NewNRGBA(image.Rect(0, 0, 3, 2))
	conformance.Must(t, f.Downsample(t.Context(), grid.FromImage(dst), grid.FromImage(besideHiddenGreen()), nil, 19))
	if want := slices.Repeat([]byte{64, 64, 64, 255, 64, 64, 64, 255, 0, 0, 0, 0}, 2); !slices.Equal(dst.Pix, want) {
		t.Errorf("got %v", dst.Pix)
	}
}

func TestAMeanAsPeopleTypeItFiltersAlpha(t *testing.T) {
	for _, weight := range []float64{0.111111, 0.11, 0.112} {
		img := besideHiddenGreen()
		f := made(imfilter.Correlate(conformance.Kernel(t, slices.Repeat([]float64{weight}, 9), 3, 3)))
		conformance.Must(t, imfilter.Draw(img, img, f, nil))
		for x, want := range map[int]uint8{5: 255, 19: 170, 20: 85, 21: 0} {
			if got := img.NRGBAAt(x, 9); got.A != want || got.G != got.R {
				t.Errorf("weights of %v: pixel %d is %v, want grey with alpha %d", weight, x, got, want)
			}
		}
	}
}

func TestTheFillIsAColourLikeAnyPixels(t *testing.T) {
	for _, f := range []grid.Filter{made(imfilter.Gaussian(1)), made(imfilter.Gaussian(20)), made(iir.Gaussian(iir.Deriche4, 3)), made(runsum.Box(5))} {
		img := &image.NRGBA{Pix: slices.Repeat([]byte{100}, 4*70*70), Stride: 4 * 70, Rect: image.Rect(0, 0, 70, 70)}
		conformance.Must(t, imfilter.Draw(img, img, f, &grid.Options{Border: grid.Constant, Fill: 100}))
		if low, high := slices.Min(img.Pix), slices.Max(img.Pix); low != 100 || high != 100 {
			t.Errorf("%v: samples from %d to %d", f, low, high)
		}
	}
}

func TestImageTypesKeepTheirPrecision(t *testing.T) {
	one, identity := image.Rect(0, 0, 1, 1), made(imfilter.Gaussian(0))
	indexed, deep := image.NewPaletted(one, color.Palette{color.Gray16{1000}}), image.NewGray16(one)
	conformance.Must(t, imfilter.Draw(deep, indexed, identity, nil))
	if got := deep.Gray16At(0, 0).Y; got != 1000 {
		t.Errorf("a palette's 1000 became %d", got)
	}
	if got := made(imfilter.Blur(indexed, 1)).At(0, 0); got != (color.RGBA{4, 4, 4, 255}) {
		t.Errorf("a palette's 1000 is blurred to %#v", got)
	}

	ink := image.NewCMYK(one)
	deep.SetGray16(0, 0, color.Gray16{2801}) // 10.9 levels
	conformance.Must(t, imfilter.Draw(ink, deep, identity, nil))
	if got := 255 - ink.CMYKAt(0, 0).K; got != 11 {
		t.Errorf("10.9 became %d in CMYK", got)
	}
}

func TestOneRowNeedsNoStride(t *testing.T) {
	pair, pix := image.Rect(0, 0, 2, 1), []byte{0, 255}
	for _, src := range []image.Image{
		&image.Gray{Pix: pix, Rect: pair}, &image.Gray{Pix: pix, Stride: -7, Rect: pair},
		&image.Paletted{Pix: []byte{0, 1}, Rect: pair, Palette: color.Palette{color.Black, color.White}},
		&image.YCbCr{Y: pix, Cb: []byte{128, 128}, Cr: []byte{128, 128}, Rect: pair},
	} {
		got := colours(made(imfilter.Blur(src, 1)))
		conformance.Near(t, fmt.Sprintf("%T", src), []float64{got[0], got[4]}, []float64{77, 178}, 0)
	}
}

func TestAKernelFromAShortPalette(t *testing.T) {
	img := &image.Paletted{Pix: []byte{0, 9}, Stride: 2, Rect: image.Rect(0, 0, 2, 1), Palette: color.Palette{color.White}}
	conformance.Near(t, "the weights", made(kernel.FromImage(img)).Weights(), []float64{1, 0}, 0)
}

func TestStraightColourStopsAtWhiteOnItsWayToGrey(t *testing.T) {
	red := &image.NRGBA{Pix: []byte{200, 0, 0, 255}, Stride: 4, Rect: image.Rect(0, 0, 1, 1)}
	grey := image.NewGray(red.Rect)
	triple := made(imfilter.Correlate(conformance.Kernel(t, []float64{3}, 1)))
	conformance.Must(t, imfilter.Draw(grey, red, triple, nil))
	if want := color.GrayModel.Convert(color.NRGBA{255, 0, 0, 255}); grey.At(0, 0) != want {
		t.Errorf("got %v, want %v", grey.At(0, 0), want)
	}
}
