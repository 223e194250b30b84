package iir_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
)

func ExampleGaussian() {
	f, err := iir.Gaussian(iir.Deriche4, 5)
	if err != nil {
		log.Fatal(err)
	}
	samples := []uint8{0, 255}
	signal, _ := grid.Of(samples, 2)
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", samples)
	// Output: [117 138]
}

func ExampleDerivative() {
	f, err := iir.Derivative([]int{1}, 4)
	if err != nil {
		log.Fatal(err)
	}
	ramp := make([]float32, 100)
	for i := range ramp {
		ramp[i] = 3 * float32(i)
	}
	signal, _ := grid.Of(ramp, 100)
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", ramp[50])
	// Output: 3.00
}
