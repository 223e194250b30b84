package imfilter_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// A huge sample leaves no trace beyond the window.
func ExampleBox() {
	f, err := imfilter.Box(3)
	if err != nil {
		log.Fatal(err)
	}
	samples := []float32{3e8, 1, 1, 1, 4, 1}
	signal, _ := grid.Of(samples, len(samples))
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(samples)
	// Output: [2e+08 1e+08 1 2 2 2]
}

func ExampleDilate() {
	three, _ := kernel.Box(3)
	f, err := imfilter.Dilate(three)
	if err != nil {
		log.Fatal(err)
	}
	samples := []uint8{0, 0, 9, 0, 0, 0, 5}
	signal, _ := grid.Of(samples, len(samples))
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", samples)
	// Output: [0 9 9 9 0 5 5]
}

// An opening removes a speck, and keeps what is as wide as the kernel.
func ExampleOpening() {
	three, _ := kernel.Box(3)
	f, err := imfilter.Opening(three)
	if err != nil {
		log.Fatal(err)
	}
	samples := []uint8{0, 9, 0, 0, 7, 7, 7, 0}
	signal, _ := grid.Of(samples, len(samples))
	if err := f.Apply(context.Background(), signal, signal, &grid.Options{Border: grid.Ignore}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", samples)
	// Output: [0 0 0 0 7 7 7 0]
}
