package imfilter_test

import (
	"fmt"
	"image"
	"log"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

func printFiltered(f grid.Filter, img *image.Gray) {
	if err := imfilter.Draw(img, img, f, &grid.Options{Border: grid.Mirror}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", img.Pix)
}

// The ripple is well within the range of 20, and the step far beyond it.
func ExampleBilateral() {
	f, err := imfilter.Bilateral(20, 2)
	if err != nil {
		log.Fatal(err)
	}
	printFiltered(f, row(48, 52, 48, 52, 198, 202, 198, 202))
	// Output: [50 50 50 50 200 200 200 200]
}

func ExampleGuided() {
	f, err := imfilter.Guided(10, 3)
	if err != nil {
		log.Fatal(err)
	}
	printFiltered(f, row(48, 52, 48, 52, 198, 202, 198, 202))
	// Output: [50 50 50 53 197 200 200 200]
}

// A rough mask takes on the edge of the photograph.
func ExampleWithGuide() {
	photograph, mask := row(30, 30, 30, 30, 220, 220, 220, 220), row(0, 0, 0, 80, 160, 240, 240, 240)
	smooth, err := imfilter.Bilateral(10, 20)
	if err != nil {
		log.Fatal(err)
	}
	f, err := imfilter.WithGuide(smooth, grid.FromImage(photograph))
	if err != nil {
		log.Fatal(err)
	}
	printFiltered(f, mask)
	// Output: [23 23 23 23 217 217 217 217]
}

// Each stripe is averaged with those that look like it, so even the finest pattern stays.
func ExampleNonLocalMeans() {
	f, err := imfilter.NonLocalMeans(3, 3, 21)
	if err != nil {
		log.Fatal(err)
	}
	printFiltered(f, row(50, 202, 48, 198, 52, 200, 50))
	// Output: [50 200 50 200 50 200 50]
}
