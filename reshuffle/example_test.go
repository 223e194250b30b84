package reshuffle_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

func ExampleNew() {
	k, _ := kernel.New([]float64{1, 2, 0, 2, 1}, 5)
	f, err := reshuffle.New(k, reshuffle.SingleOutput)
	if err != nil {
		log.Fatal(err)
	}
	samples := []int16{0, 0, 0, 7, 0, 0, 0}
	signal, _ := grid.Of(samples, 7)
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", samples)
	// Output: [0 7 14 0 14 7 0]
}

func ExampleDilate() {
	k, _ := kernel.Box(3)
	f, err := reshuffle.Dilate(k, reshuffle.Flat)
	if err != nil {
		log.Fatal(err)
	}
	samples := []uint8{0, 5, 0, 0, 0, 9}
	signal, _ := grid.Of(samples, 6)
	if err := f.Apply(context.Background(), signal, signal, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", samples)
	// Output: [5 5 5 0 9 9]
}

// Rows go in as a scanner delivers them, and come out as soon as they are finished.
func ExampleStream() {
	k, _ := kernel.New([]float64{1, 1, 1}, 3, 1)
	stream, err := reshuffle.NewStream(k, 2, 1, nil, func(row []float32) error {
		_, err := fmt.Println(row)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range [][]float32{{1, 0}, {2, 0}, {3, 1}} {
		if err := stream.Push(row); err != nil {
			log.Fatal(err)
		}
	}
	if err := stream.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// [4 0]
	// [6 1]
	// [8 2]
}
