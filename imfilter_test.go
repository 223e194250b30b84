package imfilter_test

import (
	"fmt"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// colours lists an image's premultiplied samples, from 0 to 255.
func colours(img image.Image) (samples []float64) {
	bounds := img.Bounds()
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			r, g, b, a := img.At(x, y).RGBA()
			samples = append(samples, float64(r)/257, float64(g)/257, float64(b)/257, float64(a)/257)
		}
	}
	return samples
}

func drawables(bounds image.Rectangle) []draw.Image {
	return []draw.Image{
		image.NewGray(bounds), image.NewGray16(bounds), image.NewAlpha(bounds), image.NewAlpha16(bounds),
		image.NewRGBA(bounds), image.NewRGBA64(bounds), image.NewNRGBA(bounds), image.NewNRGBA64(bounds),
		image.NewCMYK(bounds), conformance.Foreign{Image: image.NewNRGBA64(bounds)},
	}
}

// sources has noise in every type of package image, and in a foreign one.
func sources(bounds image.Rectangle) (all []image.Image) {
	r := rand.New(rand.NewPCG(1, 2))
	translucent := append(color.Palette{color.Transparent, color.NRGBA{200, 0, 90, 100}}, palette.WebSafe...)
	for _, img := range append(drawables(bounds), image.NewPaletted(bounds, palette.Plan9), image.NewPaletted(bounds, translucent)) {
		conformance.Paint(r, img)
		all = append(all, img)
	}
	noise := func(planes ...[]byte) {
		for _, plane := range planes {
			for i := range plane {
				plane[i] = byte(r.Uint32())
			}
		}
	}
	for ratio := range image.YCbCrSubsampleRatio410 + 1 {
		img := image.NewNYCbCrA(bounds, ratio)
		noise(img.Y, img.Cb, img.Cr, img.A)
		all = append(all, img, &img.YCbCr)
	}
	return all
}

func TestFastPathsAgreeWithAt(t *testing.T) {
	f, err := imfilter.Gaussian(0.8)
	conformance.Must(t, err)
	for _, bounds := range []image.Rectangle{image.Rect(0, 0, 70, 9), image.Rect(3, 5, 60, 12), image.Rect(-23, -5, 41, 4)} {
		for _, src := range sources(bounds) {
			fast, err := imfilter.Apply(f, src, nil)
			conformance.Must(t, err)
			slow, err := imfilter.Apply(f, struct{ image.Image }{src}, nil)
			conformance.Must(t, err)
			// Both round, and At gives YCbCr more bits than eight.
			conformance.Near(t, fmt.Sprintf("%T %v", src, bounds), colours(fast), colours(slow), 1.6)
		}
	}
}

func TestEveryPairOfTypesConvertsAsPackageDrawDoes(t *testing.T) {
	identity, err := imfilter.Gaussian(0)
	conformance.Must(t, err)
	bounds := image.Rect(1, 2, 70, 7)
	for _, src := range sources(bounds) {
		wants := drawables(bounds)
		for i, dst := range drawables(bounds) {
			conformance.Must(t, imfilter.Draw(dst, src, identity, nil))
			draw.Draw(wants[i], bounds, src, bounds.Min, draw.Src)
			// Package draw truncates colour and alpha where we round.
			conformance.Near(t, fmt.Sprintf("%T into %T", src, dst), colours(dst), colours(wants[i]), 2.1)
		}
	}
}

func TestTypeOfTheResult(t *testing.T) {
	bounds := image.Rect(-1, 2, 9, 7)
	want := slices.Concat([]string{
		"Gray", "Gray16", "Alpha", "Alpha16", "RGBA", "RGBA64", "NRGBA", "NRGBA64", "RGBA", "NRGBA64", "RGBA", "NRGBA",
	}, slices.Repeat([]string{"NRGBA", "RGBA"}, 6), []string{"RGBA64"})
	for i, src := range append(sources(bounds), struct{ image.Image }{image.NewGray(bounds)}) {
		out, err := imfilter.Blur(src, 1)
		conformance.Must(t, err)
		if got := reflect.TypeOf(out).Elem().Name(); got != want[i] || out.Bounds() != bounds {
			t.Errorf("%T gives %s %v, want %s", src, got, out.Bounds(), want[i])
		}
	}
}

func TestDrawInPlaceThroughAtAndSet(t *testing.T) {
	f, err := imfilter.Gaussian(3)
	conformance.Must(t, err)
	img := image.NewRGBA64(image.Rect(0, 0, 90, 700))
	conformance.Paint(rand.New(rand.NewPCG(3, 4)), img)
	want, err := imfilter.Apply(f, img, nil)
	conformance.Must(t, err)
	conformance.Must(t, imfilter.Draw(conformance.Foreign{Image: img}, img, f, nil))
	conformance.Near(t, "in place", colours(img), colours(want), 0)
}

func TestARegionOfAnEndlessImage(t *testing.T) {
	for _, sigma := range []float64{1, 20} {
		for border := range grid.Constant {
			f, err := imfilter.Gaussian(sigma)
			conformance.Must(t, err)
			dst := image.NewGray(image.Rect(5, 5, 8, 6))
			conformance.Must(t, imfilter.Draw(dst, image.NewUniform(color.Gray{9}), f, &grid.Options{Border: border}))
			if !slices.Equal(dst.Pix, []byte{9, 9, 9}) {
				t.Errorf("σ %v, %v: got %v", sigma, border, dst.Pix)
			}
		}
	}
}

func TestBadImages(t *testing.T) {
	bounds := image.Rect(0, 0, 4, 4)
	conformance.Refused(t, conformance.Err(imfilter.Blur(nil, 1)), "src", "nil")
	conformance.Refused(t, conformance.Err(imfilter.Blur((*image.RGBA)(nil), 1)), "src", "nil")
	conformance.Refused(t, conformance.Err(imfilter.Blur(&image.YCbCr{Rect: bounds}, 1)), "YCbCr", "too short")
	conformance.Refused(t, conformance.Err(imfilter.Blur(image.White, 1)), "too large")
	conformance.Refused(t, conformance.Err(imfilter.Blur(image.NewGray(bounds), -1)), "sigma", "-1")
	conformance.Refused(t, conformance.Err(imfilter.Apply(nil, image.NewGray(bounds), nil)), "filter", "nil")
	f, err := imfilter.Gaussian(1)
	conformance.Must(t, err)
	conformance.Refused(t, imfilter.Draw(image.NewPaletted(bounds, nil), image.NewGray(bounds), f, nil), "dst", "palette")
}
