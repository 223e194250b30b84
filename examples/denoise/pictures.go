package main

import (
	"image"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/imfilter/imfilter/imageio"
)

func openGray(path string) *image.Gray {
	img := must(imageio.Open(path, nil)).Image
	gray := image.NewGray(img.Bounds())
	draw.Draw(gray, gray.Rect, img, gray.Rect.Min, draw.Src)
	return gray
}

var random = rand.New(rand.NewPCG(1, 2))

type noise struct {
	name  string
	spoil func(level float64) float64
}

var noises = []noise{
	{"Gaussian, σ = 20", func(level float64) float64 { return level + 20*random.NormFloat64() }},
	{"salt, pepper 5%", impulses(0, 255)},
	{"salt alone 5%", impulses(255)},
}

func impulses(levels ...float64) func(float64) float64 {
	return func(level float64) float64 {
		if random.Float64() < 0.05 {
			return levels[random.IntN(len(levels))]
		}
		return level
	}
}

func (n noise) add(clean *image.Gray) *image.Gray {
	out := image.NewGray(clean.Rect)
	for i, level := range clean.Pix {
		out.Pix[i] = uint8(min(max(math.Round(n.spoil(float64(level))), 0), 255))
	}
	return out
}

func median(img *image.Gray, window int) *image.Gray {
	size, out, levels := img.Rect.Size(), image.NewGray(img.Rect), make([]uint8, window*window)
	for i := range out.Pix {
		for j := range levels {
			x, y := i%size.X+j%window-window/2, i/size.X+j/window-window/2
			levels[j] = img.Pix[min(max(y, 0), size.Y-1)*size.X+min(max(x, 0), size.X-1)]
		}
		slices.Sort(levels)
		out.Pix[i] = levels[len(levels)/2]
	}
	return out
}

func psnr(a, b *image.Gray) float64 {
	sum := 0.0
	for i := range a.Pix {
		sum += math.Pow(float64(a.Pix[i])-float64(b.Pix[i]), 2)
	}
	return 10 * math.Log10(255*255*float64(len(a.Pix))/sum)
}
