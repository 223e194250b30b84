// Denoisers adds noise to a photograph, removes it in five ways, and prints the PSNR and the time of each.
//
//	go run ./examples/denoisers -save out testdata/astronaut.png
package main

import (
	"context"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/kernel"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func main() {
	noise := flag.Float64("noise", 20, "the standard deviation to add, in 8-bit levels")
	folder := flag.String("save", "", "a `folder` for the noisy picture and the results")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() != 1 {
		log.Fatal("want the flags, and then one photograph")
	}
	means := must(imfilter.NonLocalMeans(*noise, 7, 21))
	ways := []struct {
		name   string
		filter grid.Filter
	}{
		{"noisy", must(imfilter.Gaussian(0))},
		{"blur", must(imfilter.Gaussian(math.Sqrt(*noise / 20)))},
		{"median", must(imfilter.Median(must(kernel.Square(3))))},
		{"bilateral", must(imfilter.Bilateral(3**noise, 2))},
		{"guided", must(imfilter.Guided(2**noise, 5))},
		{"non-local-means", means},
	}

	photo := must(imageio.Open(flag.Arg(0), nil)).Image
	clean := image.NewNRGBA(photo.Bounds())
	draw.Draw(clean, clean.Rect, photo, clean.Rect.Min, draw.Src)
	noisy, out := withNoise(clean, *noise), image.NewNRGBA(clean.Rect)
	for _, way := range ways {
		start := time.Now()
		check(imfilter.Draw(out, noisy, way.filter, nil))
		elapsed := time.Since(start)
		fmt.Printf("%-16s %6.2f dB %8.1f ms\n", way.name, psnr(out, clean), 1000*elapsed.Seconds())
		if *folder != "" {
			check(os.MkdirAll(*folder, 0o777))
			check(imageio.Save(context.Background(), filepath.Join(*folder, way.name+".png"), imageio.Still(out), nil))
		}
	}
}

func isAlpha(sample int) bool { return sample%4 == 3 }

func withNoise(clean *image.NRGBA, sigma float64) *image.NRGBA {
	noisy, random := image.NewNRGBA(clean.Rect), rand.New(rand.NewPCG(1, 2))
	for i, level := range clean.Pix {
		if !isAlpha(i) {
			level = uint8(min(max(math.Round(float64(level)+sigma*random.NormFloat64()), 0), 255))
		}
		noisy.Pix[i] = level
	}
	return noisy
}

func psnr(got, clean *image.NRGBA) float64 {
	var squares, count float64
	for i, level := range clean.Pix {
		if !isAlpha(i) {
			difference := float64(got.Pix[i]) - float64(level)
			squares += difference * difference
			count++
		}
	}
	return 10 * math.Log10(255*255*count/squares)
}
