package multirate_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/multirate"
)

// A step stays accurate however wide the blur.
func ExampleGaussian() {
	f, err := multirate.Gaussian(1000)
	if err != nil {
		log.Fatal(err)
	}
	step := append(make([]uint8, 5000), slices.Repeat([]uint8{100}, 5000)...)
	signal, _ := grid.Of(step, len(step))
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(step[4000], step[5000], step[6000])
	// Output: 16 50 84
}
