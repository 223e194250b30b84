// Rectangle blurs one part of a picture in place, such as a face. Only that part is
// computed, from its real neighbours.
//
//	go run ./examples/rectangle testdata/astronaut.png out.png
package main

import (
	"flag"
	"image"
	"image/draw"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/examples/internal/photo"
)

func main() {
	x, y := flag.Int("x", 165, "left edge"), flag.Int("y", 60, "top edge")
	size := flag.Int("size", 120, "width and height")
	photo.Edit(func(img image.Image) (image.Image, error) {
		blur, err := imfilter.Gaussian(10)
		if err != nil {
			return nil, err
		}
		canvas := image.NewRGBA(img.Bounds())
		draw.Draw(canvas, canvas.Rect, img, canvas.Rect.Min, draw.Src)
		face, _ := canvas.SubImage(image.Rect(*x, *y, *x+*size, *y+*size)).(draw.Image)
		return canvas, imfilter.Draw(face, canvas, blur, nil)
	})
}
