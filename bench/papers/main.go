// Papers repeats the papers' experiments, and prints their figures beside ours:
//
//	go run ./bench/papers iir|reshuffle|runsum|volterra
package main

import (
	"fmt"
	"log"
	"os"
	"sync"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func main() {
	log.SetFlags(0)
	experiments := map[string]func(){"iir": recursive, "reshuffle": reshuffling, "runsum": runningSums, "volterra": quadratic}
	if len(os.Args) != 2 || experiments[os.Args[1]] == nil {
		log.Fatal("usage: go run ./bench/papers iir|reshuffle|runsum|volterra")
	}
	fmt.Printf("CPU level %v, one thread. PSNR is the mean over the photographs in testdata.\n", simd.Current())
	experiments[os.Args[1]]()
}

var photos = sync.OnceValue(func() []reference.Array { return measure.Must(reference.Photos()) })

func psnr(f grid.Filter, exact []reference.Array) float64 {
	return measure.Must(reference.MeanPSNR(f, photos(), exact))
}

func blurred(sigma float64) []reference.Array {
	return reference.Map(photos(), func(a reference.Array) reference.Array { return a.Gaussian(sigma) })
}

// times is each filter's best on the picture, in ms.
func times(p *measure.Picture, filters ...grid.Filter) []float64 {
	runs := make([]func() float64, len(filters))
	for i, f := range filters {
		runs[i] = measure.Timed(p.Run(f, 1))
	}
	return measure.Race(runs...)
}

func tenths(v float64) string { return fmt.Sprintf("%.1f", v) }

func operations(c grid.Cost) string {
	return fmt.Sprintf("%.4g + %.4g×", c.Additions, c.Multiplications)
}
