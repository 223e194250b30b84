// Heights smooths a noisy height map around its holes, which a no-data value marks.
//
//	go run ./examples/heights
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

const side, noData = 400, -9999

func ground(i int) float64 { return 500 + 80*math.Sin(float64(i%side)/60)*math.Cos(float64(i/side)/45) }

// survey has noise, single gaps, and a lake that is too wide to fill.
func survey() []float32 {
	random, heights := rand.New(rand.NewPCG(1, 2)), make([]float32, side*side)
	for i := range heights {
		heights[i] = float32(ground(i) + 5*random.NormFloat64())
		if random.IntN(10) == 0 || math.Hypot(float64(i%side-250), float64(i/side-150)) < 30 {
			heights[i] = noData
		}
	}
	return heights
}

func report(name string, heights []float32) {
	holes, squares := 0, 0.0
	for i, height := range heights {
		if height == noData {
			holes++
			continue
		}
		squares += math.Pow(float64(height)-ground(i), 2)
	}
	fmt.Printf("%s: %d holes, RMS error %.1f m\n", name, holes, math.Sqrt(squares/float64(len(heights)-holes)))
}

func smoothed(f grid.Filter, heights []float32) []float32 {
	heights = slices.Clone(heights)
	area, err := grid.Of(heights, side, side)
	if err != nil {
		log.Fatal(err)
	}
	if err := f.Apply(context.Background(), area, area, &grid.Options{Border: grid.Ignore}); err != nil {
		log.Fatal(err)
	}
	return heights
}

func main() {
	blur, err := imfilter.Gaussian(2)
	if err != nil {
		log.Fatal(err)
	}
	aroundHoles, err := imfilter.SkipMissing(blur, noData)
	if err != nil {
		log.Fatal(err)
	}
	heights := survey()
	report("surveyed", heights)
	report("blurred", smoothed(blur, heights))
	report("skipping", smoothed(aroundHoles, heights))
}
