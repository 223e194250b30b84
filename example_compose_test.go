package imfilter_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

func ExampleInLinearLight() {
	blur, err := imfilter.Gaussian(1)
	if err != nil {
		log.Fatal(err)
	}
	natural, err := imfilter.InLinearLight(blur)
	if err != nil {
		log.Fatal(err)
	}
	img := row(0, 255)
	if err := imfilter.Draw(img, img, natural, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", img.Pix)
	// Output: [149 218]
}

func ExampleMasked() {
	mean, err := imfilter.Box(3)
	if err != nil {
		log.Fatal(err)
	}
	masked, err := imfilter.Masked(mean, grid.FromImage(row(0, 255, 51, 0)))
	if err != nil {
		log.Fatal(err)
	}
	img := row(0, 0, 90, 0)
	if err := imfilter.Draw(img, img, masked, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", img.Pix)
	// Output: [0 30 78 0]
}

func ExampleSkipMissing() {
	blur, err := imfilter.Gaussian(1)
	if err != nil {
		log.Fatal(err)
	}
	skipping, err := imfilter.SkipMissing(blur, -9999)
	if err != nil {
		log.Fatal(err)
	}
	heights := []float64{1, 2, -9999, 4, 5}
	line, err := grid.Of(heights, len(heights))
	if err != nil {
		log.Fatal(err)
	}
	if err := skipping.Apply(context.Background(), line, line, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", heights)
	// Output: [1.27 1.76 3.00 4.24 4.73]
}
