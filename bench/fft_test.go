package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fft"
)

// BenchmarkFFT has large dense kernels, on grids of several kinds and shapes.
func BenchmarkFFT(b *testing.B) {
	image := []int{measure.Side, measure.Side}
	for _, c := range []struct {
		kind          measure.Kind
		shape, kernel []int
	}{
		{measure.Float, image, []int{11, 11}}, {measure.Float, image, []int{21, 21}}, {measure.Float, image, []int{63, 63}},
		{measure.Float, image, []int{127, 127}}, {measure.Float, image, []int{511, 511}},
		{measure.Gray, image, []int{21, 21}}, {measure.Gray, image, []int{63, 63}}, {measure.RGBA, image, []int{121, 121}},
		{measure.Float, []int{128, 128, 128}, []int{21, 21, 21}},
		{measure.Float, []int{1 << 22}, []int{1001}}, {measure.Float, []int{1 << 22}, []int{100001}},
		{measure.Float, []int{1024, 1365, 3}, []int{21, 21, 1}},
	} {
		b.Run(fmt.Sprint(c.kind, c.shape, c.kernel), func(b *testing.B) {
			p, f := measure.NewPicture(c.kind, c.shape...), measure.Must(fft.New(measure.RandomKernel(c.kernel...)))
			var best []float64
			for b.Loop() {
				best = measure.Race(measure.Timed(p.Run(f, 1)))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(best[0], "ms")
		})
	}
}

// BenchmarkFFTFaults shows what it costs to keep faults local, if every tile has some.
func BenchmarkFFTFaults(b *testing.B) {
	f, clean := measure.Must(fft.New(measure.RandomKernel(63, 63))), square(measure.Float)
	for _, fault := range []float32{float32(math.NaN()), 3e8, -3.4e38} {
		for _, side := range []int{1, 64} {
			p := square(measure.Float)
			for i := range p.Floats {
				if i%128 < side && i/measure.Side%128 < side {
					p.Floats[i] = fault
				}
			}
			ratio(b, fmt.Sprint(fault, " in squares of ", side), "×clean", p.Run(f, 1), clean.Run(f, 1))
		}
	}
}
