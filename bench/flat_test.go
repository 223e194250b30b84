package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
)

func BenchmarkBoxes(b *testing.B) {
	for _, kind := range []measure.Kind{measure.RGBA, measure.NRGBA, measure.Gray, measure.Float} {
		p := square(kind)
		for _, width := range []int{3, 8, 31, 101, 1001, 1 << 20} {
			run(b, fmt.Sprint(kind, "/", width), p, measure.Must(imfilter.Box(width)))
		}
	}
	for _, shape := range [][]int{{128, 128, 128}, {1 << 22}, {1 << 20, 4}, {4, 1 << 20}} {
		run(b, fmt.Sprint(shape, "/9"), measure.NewPicture(measure.Float, shape...), measure.Must(runsum.Box(9)))
	}
}

func BenchmarkFlatMorphology(b *testing.B) {
	for _, kind := range []measure.Kind{measure.Gray, measure.Gray16, measure.RGBA, measure.NRGBA, measure.Float} {
		p := square(kind)
		for _, side := range []int{3, 15, 63, 501} {
			run(b, fmt.Sprint(kind, "/square ", side), p, measure.Must(imfilter.Dilate(measure.Must(kernel.Box(side, side)))))
		}
		for _, radius := range []float64{1, 10, 31} {
			run(b, fmt.Sprint(kind, "/disk of radius ", radius), p, measure.Must(imfilter.Dilate(measure.Must(kernel.Disk(radius)))))
		}
		diagonal := measure.Must(kernel.FromFunc(func(at []int) float64 { return max(0, 1-math.Abs(float64(at[0]-at[1]))) }, 63, 63))
		run(b, fmt.Sprint(kind, "/diagonal 63"), p, measure.Must(imfilter.Dilate(diagonal)))
		k := measure.Must(kernel.Box(15, 15))
		run(b, fmt.Sprint(kind, "/opening 15"), p, measure.Must(imfilter.Opening(k)))
		run(b, fmt.Sprint(kind, "/keeping alpha 15"), p, measure.Must(reshuffle.Dilate(k, reshuffle.Flat)))
	}
	for _, shape := range [][]int{{128, 128, 128}, {1 << 22}, {1 << 20, 4}, {4, 1 << 20}} {
		k := measure.Must(kernel.Box([]int{9, 9, 9}[:len(shape)]...))
		run(b, fmt.Sprint(shape, "/cube 9"), measure.NewPicture(measure.Float, shape...), measure.Must(reshuffle.Dilate(k, reshuffle.Flat)))
	}
}
