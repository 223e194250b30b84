package imfilter_test

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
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

// premultipliedLevels are an image's four channels from 0 to 255.
func premultipliedLevels(img image.Image) reference.Array {
	bounds := img.Bounds()
	a := reference.New(4, bounds.Dy(), bounds.Dx())
	reference.Each(a.Shape, func(index int, at []int) {
		c, _ := color.NRGBAModel.Convert(img.At(bounds.Min.X+at[1], bounds.Min.Y+at[0])).(color.NRGBA)
		share := float64(c.A) / 255
		copy(a.Data[4*index:], []float64{float64(c.R) * share, float64(c.G) * share, float64(c.B) * share, float64(c.A)})
	})
	return a
}

// Opaque pictures of 8 bits have a path of their own, which one transparent pixel within reach,
// or a transparent border, must leave.
func TestOpaquePictures(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		defer simd.Use(conformance.Pick(r, conformance.Levels()...))()
		bounds := image.Rect(0, 0, 1+r.IntN(90), 1+r.IntN(60)).Add(image.Pt(2*r.IntN(9), 2*r.IntN(9)))
		point := func() image.Point { return bounds.Min.Add(image.Pt(r.IntN(bounds.Dx()), r.IntN(bounds.Dy()))) }
		jpeg, straight := image.NewYCbCr(bounds, image.YCbCrSubsampleRatio420), image.NewNRGBA(bounds)
		for _, plane := range [][]byte{jpeg.Y, jpeg.Cb, jpeg.Cr} {
			for i := range plane {
				plane[i] = byte(r.Uint32())
			}
		}
		rgba := image.NewRGBA(bounds)
		draw.Draw(rgba, bounds, jpeg, bounds.Min, draw.Src)
		copy(straight.Pix, rgba.Pix)
		src := conformance.Pick[image.Image](r, jpeg, rgba, straight, straight)
		a := premultipliedLevels(rgba)
		if hole := point(); src == straight && r.IntN(2) == 0 {
			straight.SetNRGBA(hole.X, hole.Y, color.NRGBA{G: 255})
			a = premultipliedLevels(straight)
		}
		a.Border, a.Fill = grid.Border(r.IntN(5)), conformance.Pick(r, 0., 255)

		sigma := []float64{0, 0}
		for i := range sigma {
			sigma[i] = r.Float64() * conformance.Pick(r, 0, 2., 6, 15, 50)
		}
		f, err := imfilter.Gaussian(sigma...)
		conformance.Must(t, err)
		part := conformance.Pick(r, bounds, image.Rectangle{point(), point()}.Canon())
		dst, tolerance := draw.Image(image.NewRGBA(part)), 1.499
		if r.IntN(2) == 0 {
			dst, tolerance = image.NewNRGBA(part), 1.5 // colour and alpha are each rounded
		}
		conformance.Must(t, imfilter.Draw(dst, src, f, a.Options()))

		want, got := a.Gaussian(sigma...), premultipliedLevels(dst)
		if p, ok := dst.(*image.RGBA); ok {
			got = reference.With(got, p.Pix)
		}
		reference.Each(got.Shape, func(index int, at []int) {
			offset := part.Min.Sub(bounds.Min).Add(image.Pt(at[1], at[0]))
			conformance.Near(t, fmt.Sprintf("%T into %T", src, dst), got.Data[4*index:][:4], want.Data[4*(offset.Y*bounds.Dx()+offset.X):][:4], tolerance)
		})
	})
}

// Each worker looks for transparency in its own tiles, area by area.
func TestOneHiddenPixelNeverShowsAndARegionHasTheBytesOfTheWhole(t *testing.T) {
	bounds, r := image.Rect(0, 0, 1100, 300), rand.New(rand.NewPCG(1, 2))
	src := image.NewNRGBA(bounds)
	for i := 0; i < len(src.Pix); i += 4 {
		copy(src.Pix[i:], []byte{byte(r.Uint32()), 0, byte(r.Uint32()), 255})
	}
	holes := []image.Point{{1020, 127}, {1024, 130}, {0, 0}, {500, 299}}
	for i, hole := range holes {
		f := made(imfilter.Gaussian([]float64{1, 3, 2, 9}[i]))
		opts := &grid.Options{Workers: 3, Border: []grid.Border{grid.Clamp, grid.Mirror, grid.Wrap, grid.Reflect}[i]}
		opaque, _ := made(imfilter.Apply(f, src, opts)).(*image.NRGBA)
		holed := &image.NRGBA{Pix: slices.Clone(src.Pix), Stride: src.Stride, Rect: bounds}
		holed.SetNRGBA(hole.X, hole.Y, color.NRGBA{G: 255})
		whole, _ := made(imfilter.Apply(f, holed, opts)).(*image.NRGBA)
		unlike := 0
		for p := 0; p < len(whole.Pix); p += 4 {
			if whole.Pix[p+1] != 0 {
				t.Fatalf("the hole at %v shows in pixel %d", hole, p/4)
			}
			if whole.Pix[p] != opaque.Pix[p] {
				unlike++
			}
		}
		// Portable Go has floats on both paths, which then round alike.
		if unlike < 100 && simd.Current() != simd.Go {
			t.Errorf("the hole at %v changed only %d pixels, so no area left the path for opaque ones", hole, unlike)
		}
		for _, part := range []image.Rectangle{image.Rect(900, 20, 1100, 90), image.Rect(300, 180, 400, 260), image.Rect(990, 100, 1060, 290)} {
			region := image.NewNRGBA(part)
			conformance.Must(t, imfilter.Draw(region, holed, f, opts))
			conformance.Near(t, fmt.Sprint(part, " beside ", hole), colours(region), colours(whole.SubImage(part)), 0)
		}
		conformance.Must(t, imfilter.Draw(holed, holed, f, opts))
		if !slices.Equal(holed.Pix, whole.Pix) {
			t.Errorf("with a hole at %v, the bytes differ in place", hole)
		}
	}
}
