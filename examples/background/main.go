// Background blurs all but an oval of a picture, under a soft mask and in linear light.
//
//	go run ./examples/background testdata/astronaut.png out.png
package main

import (
	"flag"
	"image"
	"math"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/examples/internal/photo"
	"github.com/imfilter/imfilter/grid"
)

func main() {
	sigma := flag.Float64("sigma", 10, "of the blur, in pixels")
	x := flag.Float64("x", 0.44, "the oval's centre, as a share of the width")
	y := flag.Float64("y", 0.3, "and of the height")
	photo.Edit(func(img image.Image) (image.Image, error) {
		blur, err := imfilter.Gaussian(*sigma)
		if err != nil {
			return nil, err
		}
		masked, err := imfilter.Masked(blur, grid.FromImage(aroundOval(img.Bounds().Size(), *x, *y)))
		if err != nil {
			return nil, err
		}
		natural, err := imfilter.InLinearLight(masked)
		if err != nil {
			return nil, err
		}
		return imfilter.Apply(natural, img, nil)
	})
}

// aroundOval is black within an oval, and fades to white over half its radius.
func aroundOval(size image.Point, centreX, centreY float64) *image.Gray {
	const halfWidth, halfHeight = 0.18, 0.27
	mask := image.NewGray(image.Rectangle{Max: size})
	for i := range mask.Pix {
		x, y := float64(i%size.X)/float64(size.X), float64(i/size.X)/float64(size.Y)
		radius := math.Hypot((x-centreX)/halfWidth, (y-centreY)/halfHeight)
		mask.Pix[i] = uint8(255 * min(max(2*(radius-1), 0), 1))
	}
	return mask
}
