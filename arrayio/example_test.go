package arrayio_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/arrayio"
)

// Smooth each volume of a hyperstack, in place. [arrayio.Save] would write it with its axes.
func ExampleArray_Slices() {
	stack, err := arrayio.Open("testdata/hyperstack.tif", nil)
	if err != nil {
		log.Fatal(err)
	}
	blur, err := imfilter.Gaussian(1, 2, 2)
	if err != nil {
		log.Fatal(err)
	}
	volumes, err := stack.Slices(3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stack.Shape())
	for volume := range volumes {
		if err := blur.Apply(context.Background(), volume, volume, nil); err != nil {
			log.Fatal(err)
		}
		fmt.Println(volume.Bounds())
	}
	// Output:
	// [2 3 2 4 5]
	// [0 0 0] [3 4 5]
	// [0 0 0] [3 4 5]
	// [0 0 0] [3 4 5]
	// [0 0 0] [3 4 5]
}
