package fir_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// Into floats, a result keeps its sign and size.
func ExampleNew() {
	sobel, _ := kernel.Sobel(1, 2)
	f, err := fir.New(sobel)
	if err != nil {
		log.Fatal(err)
	}
	slopes := make([]float32, 5)
	src, _ := grid.Of([]uint8{0, 0, 255, 255, 0}, 1, 5)
	dst, _ := grid.Of(slopes, 1, 5)
	if err := f.Apply(context.Background(), dst, src, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(slopes)
	// Output: [0 1020 1020 -1020 -1020]
}

func ExampleGaussian() {
	f, err := fir.Gaussian(0.5)
	if err != nil {
		log.Fatal(err)
	}
	samples := []float32{0, 0, 1, 0, 0}
	signal, _ := grid.Of(samples, 5)
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", samples[2:])
	// Output: [0.7866 0.1065 0.0003]
}
