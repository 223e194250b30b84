package fft_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// A NaN spoils only the outputs whose kernel covers it, and zeros stay zero.
func ExampleNew() {
	lens, err := kernel.Disk(30)
	if err != nil {
		log.Fatal(err)
	}
	f, err := fft.New(lens)
	if err != nil {
		log.Fatal(err)
	}
	samples := make([]float32, 200*200)
	samples[0], samples[100] = float32(math.NaN()), 2821
	sky, err := grid.Of(samples, 200, 200)
	if err != nil {
		log.Fatal(err)
	}
	if err := f.Apply(context.Background(), sky, sky, &grid.Options{Border: grid.Constant}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", []float32{samples[30], samples[31], samples[69], samples[70]})
	// Output: [NaN 0 0 1]
}
