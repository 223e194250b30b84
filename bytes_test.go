package imfilter_test

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/conformance"
	"github.com/imfilter/imfilter/internal/reference"
	"github.com/imfilter/imfilter/internal/simd"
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

// Several goroutines share the search for transparency in a large picture.
func TestOneHiddenPixelInALargePictureNeverShows(t *testing.T) {
	conformance.Slow(t)
	f, err := imfilter.Gaussian(1)
	conformance.Must(t, err)
	for _, y := range []int{0, 31, 32, 700, 1299} {
		img := image.NewNRGBA(image.Rect(0, 0, 1300, 1300))
		draw.Draw(img, img.Rect, image.Black, image.Point{}, draw.Src)
		img.SetNRGBA(y, y, color.NRGBA{G: 255})
		conformance.Must(t, imfilter.Draw(img, img, f, &grid.Options{Workers: 3}))
		if got := img.NRGBAAt(y, y); got.G != 0 || got.A == 255 {
			t.Errorf("row %d has %v", y, got)
		}
	}
}
