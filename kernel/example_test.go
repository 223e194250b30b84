package kernel_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/imfilter/imfilter/kernel"
)

func ExampleRead() {
	k, err := kernel.Read(strings.NewReader("Binomial\n1/4; 0,5; 1/4"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(k.Shape(), k.Weights())
	// Output: [1 3] [0.25 0.5 0.25]
}

func ExampleKernel_Quantize() {
	k, _ := kernel.New([]float64{1, 2, 7, 9, 0}, 5)
	few, err := k.Quantize(2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g, redundancy %v%%\n", few.Weights(), few.Redundancy())
	// Output: [1.5 1.5 8 8 0], redundancy 50%
}

func ExampleDisk() {
	k, err := kernel.Disk(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(k.Weights())
	// Output: [0 0.2 0 0.2 0.2 0.2 0 0.2 0]
}

func ExampleSquare() {
	k, err := kernel.Square(2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(k.Shape(), k.Weights())
	// Output: [2 2] [0.25 0.25 0.25 0.25]
}
