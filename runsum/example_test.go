package runsum_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/runsum"
)

func ExampleGaussian() {
	f, err := runsum.Gaussian(3, 10)
	if err != nil {
		log.Fatal(err)
	}
	step := append(make([]uint8, 50), slices.Repeat([]uint8{20}, 50)...)
	signal, _ := grid.Of(step, len(step))
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(step[39], step[50], step[60])
	// Output: 3 10 17
}

// The mean of each three, in a third of the samples.
func ExampleFilter_Downsample() {
	f, err := runsum.Box(3)
	if err != nil {
		log.Fatal(err)
	}
	small := make([]uint8, 3)
	src, _ := grid.Of([]uint8{0, 30, 10, 20, 90, 5, 5, 5}, 8)
	dst, _ := grid.Of(small, 3)
	if err := f.Downsample(context.Background(), dst, src, nil, 3); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", small)
	// Output: [10 40 5]
}
