package grid_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

// A volume is a slice and its shape. A part of it keeps its coordinates.
func ExampleGrid_Sub() {
	volume, err := grid.Of(make([]uint16, 4*6*8), 4, 6, 8)
	if err != nil {
		log.Fatal(err)
	}
	slice, err := volume.Sub([]int{2, 0, 0}, []int{3, 6, 8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(slice.Bounds())
	// Output: [2 0 0] [3 6 8]
}

// Packed RGB, as video decoders and C libraries deliver it, needs no copy.
func ExampleInterleaved() {
	rgb := []uint8{255, 0, 0, 0, 0, 255}
	frame, err := grid.Interleaved(rgb, 3, 1, 2)
	if err != nil {
		log.Fatal(err)
	}
	blur, _ := imfilter.Gaussian(1)
	if err := blur.Apply(context.Background(), frame, frame, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", rgb)
	// Output: [178 0 77 77 0 178]
}
