package conformance

import (
	"context"
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// picture is an image type whose samples lie in Pix.
type picture struct {
	make            func(image.Rectangle) (draw.Image, []byte)
	channels, bytes int
	premultiplied   bool
	onlyAlpha       bool
}

var pictures = []picture{
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewGray(r); return m, m.Pix }, 1, 1, false, false},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewGray16(r); return m, m.Pix }, 1, 2, false, false},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewAlpha(r); return m, m.Pix }, 1, 1, false, true},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewAlpha16(r); return m, m.Pix }, 1, 2, false, true},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewRGBA(r); return m, m.Pix }, 4, 1, true, false},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewRGBA64(r); return m, m.Pix }, 4, 2, true, false},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewNRGBA(r); return m, m.Pix }, 4, 1, false, false},
	{func(r image.Rectangle) (draw.Image, []byte) { m := image.NewNRGBA64(r); return m, m.Pix }, 4, 2, false, false},
}

// Foreign hides an image's type, so that only At and Set reach it.
type Foreign struct{ draw.Image }

// SubImage cuts a part out of any image of the standard library.
func SubImage(img image.Image, r image.Rectangle) draw.Image {
	sub, _ := img.(interface {
		SubImage(image.Rectangle) image.Image
	}).SubImage(r).(draw.Image)
	return sub
}

// inner is the samples of an image but for a frame of one pixel.
func (p picture) inner(pix []byte, size image.Point) reference.Array {
	a := reference.New(p.channels, size.Y, size.X)
	a.White = float64(int(1)<<(8*p.bytes) - 1)
	reference.Each([]int{size.Y, size.X * p.channels}, func(index int, at []int) {
		for _, b := range pix[(((at[0]+1)*(size.X+2)+1)*p.channels+at[1])*p.bytes:][:p.bytes] {
			a.Data[index] = 256*a.Data[index] + float64(b)
		}
	})
	return a
}

// Paint fills an image with noise that is often transparent or opaque.
func Paint(r *rand.Rand, img draw.Image) {
	bounds := img.Bounds()
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			v := r.Uint64()
			c := color.NRGBA64{uint16(v), uint16(v >> 16), uint16(v >> 32), Pick(r, 0, 0xffff, uint16(v>>48))}
			if _, ok := img.(*image.NRGBA); ok { // Set would blacken a transparent pixel
				img.Set(x, y, color.NRGBA{uint8(c.R), uint8(c.G), uint8(c.B), uint8(c.A)})
			} else {
				img.Set(x, y, c)
			}
		}
	}
}

// images filters the inside of a framed image of each type, with its origin anywhere.
func images(t *rapid.T, engine Engine) {
	r := Random(t)
	p, size := Pick(r, pictures...), image.Pt(1+r.IntN(67), 1+r.IntN(40))
	bounds := image.Rectangle{Max: size}.Add(image.Pt(r.IntN(21)-10, r.IntN(21)-10))
	src, srcPix := p.make(bounds.Inset(-1))
	dst, dstPix := p.make(bounds.Inset(-1))
	Paint(r, src)
	a := p.inner(srcPix, size)
	a.Border, a.Fill = grid.Border(r.IntN(5)), Pick(r, 0, a.White, math.Floor(r.Float64()*a.White))
	t.Logf("%T %v, border %v, fill %v", src, bounds, a.Border, a.Fill)
	s := drawSubject(t, engine, a)
	Must(t, s.Filter.Apply(context.Background(), grid.FromImage(SubImage(dst, bounds)), grid.FromImage(SubImage(src, bounds)), a.Options()))

	if s.Kind != Composite || p.channels == 1 && !p.onlyAlpha {
		p.check(t, s, a, p.inner(dstPix, size))
	}

	draw.Draw(dst, bounds, image.NewUniform(dst.At(bounds.Min.X-1, bounds.Min.Y-1)), image.Point{}, draw.Src)
	if slices.Max(dstPix) != 0 {
		t.Fatalf("the frame around dst was written")
	}
}
