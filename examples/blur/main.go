// Blur blurs a picture.
//
//	go run ./examples/blur -sigma 8 testdata/astronaut.png out.png
package main

import (
	"flag"
	"image"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/examples/internal/photo"
)

func main() {
	sigma := flag.Float64("sigma", 4, "standard deviation in pixels")
	photo.Edit(func(img image.Image) (image.Image, error) { return imfilter.Blur(img, *sigma) })
}
