// Bokeh puts a picture out of focus, by spreading each point into a disk as a lens does.
//
//	go run ./examples/bokeh -radius 12 testdata/astronaut.png out.png
package main

import (
	"context"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"math"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/examples/internal/photo"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// power lifts the highlights while they are spread, since a file has clipped them.
const power = 5

func main() {
	radius := flag.Float64("radius", 12, "of the disk, in pixels")
	photo.Edit(func(img image.Image) (image.Image, error) {
		disk, err := kernel.Disk(*radius)
		if err != nil {
			return nil, err
		}
		lens, err := imfilter.Convolve(disk)
		if err != nil {
			return nil, err
		}
		fmt.Println(lens)

		out := image.NewRGBA(img.Bounds())
		draw.Draw(out, out.Rect, img, out.Rect.Min, draw.Src)
		light := make([]float32, len(out.Pix))
		for i, v := range out.Pix {
			light[i] = float32(math.Pow(float64(v)/255, power))
		}
		scene, err := grid.Interleaved(light, 4, out.Rect.Dy(), out.Rect.Dx())
		if err != nil {
			return nil, err
		}
		if err := lens.Apply(context.Background(), scene, scene, nil); err != nil {
			return nil, err
		}
		for i, v := range light {
			out.Pix[i] = uint8(math.Round(255 * math.Pow(float64(v), 1.0/power)))
		}
		return out, nil
	})
}
