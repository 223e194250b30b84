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

// At 5,000,000 a float32 has steps of 0.5, so an ordinary filter would flatten these heights.
func ExamplePrecise() {
	heights := []float64{5e6, 5e6 + 0.01, 5e6 + 0.02, 5e6 + 0.03}
	profile, err := grid.Of(heights, len(heights))
	if err != nil {
		log.Fatal(err)
	}
	mean, err := imfilter.Box(3)
	if err != nil {
		log.Fatal(err)
	}
	precise, err := imfilter.Precise(mean)
	if err != nil {
		log.Fatal(err)
	}
	if err := precise.Apply(context.Background(), profile, profile, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f\n", heights)
	// Output: [5000000.00333 5000000.01000 5000000.02000 5000000.02667]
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
