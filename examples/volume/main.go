// Volume smooths a noisy 3-D scan of a ball, whose slices are twice as far apart as its pixels.
//
//	go run ./examples/volume
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
)

const depth, height, width = 64, 128, 128

func main() {
	random := rand.New(rand.NewPCG(1, 2))
	ball, scan := make([]int16, depth*height*width), make([]int16, depth*height*width)
	for i := range ball {
		z, y, x := 2*(i/(height*width)-depth/2), i/width%height-height/2, i%width-width/2
		if x*x+y*y+z*z < 40*40 {
			ball[i] = 1000
		}
		scan[i] = ball[i] + int16(400*random.NormFloat64())
	}
	report := func(when string) {
		sum := 0.0
		for i := range ball {
			sum += math.Pow(float64(scan[i]-ball[i]), 2)
		}
		fmt.Printf("RMS error %s: %.0f\n", when, math.Sqrt(sum/float64(len(ball))))
	}

	volume, err := grid.Of(scan, depth, height, width)
	if err != nil {
		log.Fatal(err)
	}
	smooth, err := imfilter.Gaussian(0.75, 1.5, 1.5) // z, y, x
	if err != nil {
		log.Fatal(err)
	}
	report("before")
	if err := smooth.Apply(context.Background(), volume, volume, &grid.Options{Border: grid.Reflect}); err != nil {
		log.Fatal(err)
	}
	report("after")
}
