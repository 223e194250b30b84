package bilateral_test

import (
	"context"
	"fmt"
	"log"

	"github.com/imfilter/imfilter/bilateral"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// Each sample becomes the mean of those of its three that lie on its side of the step.
func ExampleNew() {
	window, _ := kernel.Box(3)
	f, err := bilateral.New(window, 50)
	if err != nil {
		log.Fatal(err)
	}
	heights := []int16{10, 16, 10, 900, 906, 900}
	profile, _ := grid.Of(heights, len(heights))
	if err := f.Apply(context.Background(), profile, profile, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(heights)
	// Output: [12 12 13 903 902 902]
}
