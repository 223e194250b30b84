package main

import (
	"image"
	"math/rand/v2"

	"golang.org/x/image/draw"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// A camera's picture lies between the two below: one is softer, and the other is sharp all over.
var bounds = image.Rect(0, 0, 4000, 3000)

// enlarged is a small photograph with a sensor's noise.
func enlarged() image.Image {
	small, out := measure.Must(reference.Photograph("coffee")), image.NewRGBA(bounds)
	draw.CatmullRom.Scale(out, bounds, small, small.Bounds(), draw.Src, nil)
	random := rand.New(rand.NewPCG(1, 2))
	for i, level := range out.Pix {
		if i%4 != 3 {
			out.Pix[i] = byte(min(max(float64(level)+3*random.NormFloat64()+0.5, 0), 255))
		}
	}
	return out
}

// mosaic is pieces of photographs at their own size, from random places, so that few rows repeat.
func mosaic() image.Image {
	const side = 250
	var photographs []image.Image
	for _, name := range []string{"astronaut", "chelsea", "coffee"} {
		photographs = append(photographs, measure.Must(reference.Photograph(name)))
	}
	out, random := image.NewRGBA(bounds), rand.New(rand.NewPCG(1, 2))
	for y := 0; y < bounds.Dy(); y += side {
		for x := 0; x < bounds.Dx(); x += side {
			from := photographs[random.IntN(len(photographs))]
			corner := image.Pt(random.IntN(from.Bounds().Dx()-side), random.IntN(from.Bounds().Dy()-side))
			draw.Draw(out, image.Rect(x, y, x+side, y+side), from, corner, draw.Src)
		}
	}
	return out
}
