package imfilter_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

func ExampleCombine_differenceOfGaussians() {
	narrow, _ := imfilter.Gaussian(1)
	wide, _ := imfilter.Gaussian(2)
	f, err := imfilter.Combine(func(out []float32, blurs [][]float32, _ int) {
		for i := range out {
			out[i] = blurs[0][i] - blurs[1][i]
		}
	}, narrow, wide)
	if err != nil {
		log.Fatal(err)
	}
	samples := []float32{0, 0, 0, 100, 0, 0, 0}
	signal, _ := grid.Of(samples, len(samples))
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", samples)
	// Output: [-6 -7 7 20 7 -7 -6]
}

// A page that is lit unevenly has the same white and the same ink everywhere afterwards.
func ExampleCombine_divisionByTheBackground() {
	square, _ := kernel.Square(3)
	paper, _ := imfilter.Closing(square)
	f, err := imfilter.Combine(func(out []float32, results [][]float32, _ int) {
		for i, background := range results[0] {
			out[i] *= 255 / max(background, 1)
		}
	}, paper)
	if err != nil {
		log.Fatal(err)
	}
	page := row(200, 200, 40, 200, 100, 100, 100, 20, 100, 100)
	if err := imfilter.Draw(page, page, f, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", page.Pix)
	// Output: [255 255 51 255 255 255 255 51 255 255]
}

// A spot stands out from its sloping background.
func ExampleTopHat() {
	square, _ := kernel.Square(3)
	f, err := imfilter.TopHat(square)
	if err != nil {
		log.Fatal(err)
	}
	img := row(10, 20, 30, 140, 50, 60, 60)
	if err := imfilter.Draw(img, img, f, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", img.Pix)
	// Output: [0 0 0 90 0 0 0]
}
