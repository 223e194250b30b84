// Denoise trains a quadratic filter on some photographs, and compares it with the usual
// filters on the last one, which it has not seen. All are taken as grey.
//
//	go run ./examples/denoise testdata/{astronaut,chelsea,coffee,camera}.png
package main

import (
	"context"
	"flag"
	"fmt"
	"image"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	window := flag.Int("window", 3, "width and height of every filter")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() < 2 {
		log.Fatal("want the pictures to train on, and then the one to test on")
	}
	var pictures []*image.Gray
	for _, path := range flag.Args() {
		pictures = append(pictures, openGray(path))
	}
	training, clean := pictures[:len(pictures)-1], pictures[len(pictures)-1]

	fmt.Println("PSNR in dB            noisy  Gaussian      mean    median    linear quadratic")
	for _, noise := range noises {
		trainer := must(volterra.NewTrainer(*window, *window))
		for _, picture := range training {
			if err := trainer.Add(context.Background(), grid.FromImage(noise.add(picture)), grid.FromImage(picture)); err != nil {
				log.Fatal(err)
			}
		}
		noisy := noise.add(clean)
		score := func(f grid.Filter) float64 {
			out := image.NewGray(clean.Rect)
			if err := imfilter.Draw(out, noisy, f, nil); err != nil {
				log.Fatal(err)
			}
			return psnr(out, clean)
		}
		gaussian := 0.0
		for sigma := 0.3; sigma < 3; sigma += 0.05 { // it may pick its best σ for this very picture
			gaussian = max(gaussian, score(must(imfilter.Gaussian(sigma))))
		}
		fmt.Printf("%-17s", noise.name)
		for _, dB := range []float64{
			psnr(noisy, clean), gaussian, score(must(runsum.Box(*window))), psnr(median(noisy, *window), clean),
			score(must(trainer.FitLinear(1e-6))), score(must(trainer.Fit(1e-6))),
		} {
			fmt.Printf("%10.2f", dB)
		}
		fmt.Println()
	}
}
