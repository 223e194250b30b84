// Gabor runs a bank of Gabor filters, and colours each pixel by the direction of its stripes.
//
//	go run ./examples/gabor testdata/astronaut.png out.png
package main

import (
	"context"
	"flag"
	"image"
	"image/draw"
	"math"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/examples/internal/photo"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

func main() {
	wavelength := flag.Float64("wavelength", 6, "of the stripes, in pixels")
	photo.Edit(func(img image.Image) (image.Image, error) {
		size := img.Bounds().Size()
		gray, out := image.NewGray(image.Rectangle{Max: size}), image.NewRGBA(image.Rectangle{Max: size})
		draw.Draw(gray, gray.Rect, img, img.Bounds().Min, draw.Src)
		draw.Draw(out, out.Rect, image.Black, image.Point{}, draw.Src)

		// Responses have a sign, so they go into floats.
		response := make([]float32, size.X*size.Y)
		dst, err := grid.Of(response, size.Y, size.X)
		if err != nil {
			return nil, err
		}
		for channel := range 3 {
			wave := kernel.Wave{Sigma: *wavelength / 2, Wavelength: *wavelength, Angle: float64(channel) * math.Pi / 3, Phase: math.Pi / 2}
			k, err := kernel.Gabor(wave, 2*int(3*wave.Sigma)+1)
			if err != nil {
				return nil, err
			}
			f, err := imfilter.Correlate(k)
			if err != nil {
				return nil, err
			}
			if err := f.Apply(context.Background(), dst, grid.FromImage(gray), nil); err != nil {
				return nil, err
			}
			for i, v := range response {
				out.Pix[4*i+channel] = uint8(min(2*math.Abs(float64(v))/(wave.Sigma*wave.Sigma), 255))
			}
		}
		return out, nil
	})
}
