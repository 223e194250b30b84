package imfilter_test

import (
	"context"
	"fmt"
	"image"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

func row(pixels ...uint8) *image.Gray {
	return &image.Gray{Pix: pixels, Stride: len(pixels), Rect: image.Rect(0, 0, len(pixels), 1)}
}

func ExampleBlur() {
	blurred, err := imfilter.Blur(row(0, 0, 255, 255), 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(blurred.At(1, 0), blurred.At(2, 0))
	// Output: {77} {178}
}

// A filter is made once, and then serves any number of images and goroutines.
func ExampleApply() {
	sharpen, err := imfilter.Sharpen(1, 1)
	if err != nil {
		log.Fatal(err)
	}
	sharp, err := imfilter.Apply(sharpen, row(100, 100, 200, 200), &grid.Options{Border: grid.Reflect})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sharp.At(1, 0), sharp.At(2, 0))
	// Output: {70} {230}
}

// Only the destination's part is filtered, here in place.
func ExampleDraw() {
	mean, _ := kernel.Box(3)
	f, err := imfilter.Correlate(mean)
	if err != nil {
		log.Fatal(err)
	}
	img := row(0, 0, 90, 0, 0, 90)
	part, _ := img.SubImage(image.Rect(1, 0, 4, 1)).(*image.Gray)
	if err := imfilter.Draw(part, img, f, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", img.Pix)
	// Output: [0 30 30 30 0 90]
}

func ExampleGaussian() {
	samples := []float32{0, 0, 0, 1, 0, 0, 0}
	signal, _ := grid.Of(samples, len(samples))
	f, err := imfilter.Gaussian(1)
	if err != nil {
		log.Fatal(err)
	}
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", samples)
	// Output: [0.00 0.05 0.24 0.40 0.24 0.05 0.00]
}

// Convolving an impulse gives the kernel; Correlate would give it backwards.
func ExampleConvolve() {
	k, _ := kernel.New([]float64{1, 2, 3}, 3)
	f, err := imfilter.Convolve(k)
	if err != nil {
		log.Fatal(err)
	}
	img := row(0, 0, 10, 0, 0)
	if err := imfilter.Draw(img, img, f, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", img.Pix)
	// Output: [0 10 20 30 0]
}
