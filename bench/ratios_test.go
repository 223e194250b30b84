package bench

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
)

// ratio reports the best time of the first function over that of the fastest other one.
// They take turns, so the ratio holds on a busy machine too.
func ratio(b *testing.B, name, unit string, first func(), others ...func()) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		contenders := []func() float64{measure.Timed(first)}
		for _, other := range others {
			contenders = append(contenders, measure.Timed(other))
		}
		var best []float64
		for b.Loop() {
			best = measure.Race(contenders...)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(best[0], "ms")
		b.ReportMetric(best[0]/slices.Min(best[1:]), unit)
	})
}

// BenchmarkSwitch shows where decimating starts to beat the direct sum: the blur's time
// rises with σ up to the switch, and falls there.
func BenchmarkSwitch(b *testing.B) {
	p := square(measure.RGBA)
	for _, sigma := range []float64{0.7, 1, 1.5, 2, 2.24, 2.25, 2.6, 3, 3.5, 4, 5, 7, 10, 20, 40, 200} {
		ratio(b, fmt.Sprint("σ=", sigma), "×copy", p.Run(measure.Must(imfilter.Gaussian(sigma)), 1), p.Copy)
	}
}

func blurs() map[string]grid.Filter {
	return map[string]grid.Filter{
		"σ=1": measure.Must(imfilter.Gaussian(1)), "σ=2": measure.Must(imfilter.Gaussian(2)),
		"σ=10": measure.Must(imfilter.Gaussian(10)), "σ=40": measure.Must(imfilter.Gaussian(40)),
		"Deriche4": measure.Must(iir.Gaussian(iir.Deriche4, 10)),
	}
}

func eachBlur(visit func(name string, kind measure.Kind, f grid.Filter)) {
	filters := blurs()
	for _, kind := range []measure.Kind{measure.RGBA, measure.NRGBA, measure.Gray, measure.Float} {
		for _, name := range slices.Sorted(maps.Keys(filters)) {
			visit(fmt.Sprint(kind, "/", name), kind, filters[name])
		}
	}
}

func BenchmarkTwoWorkers(b *testing.B) {
	eachBlur(func(name string, kind measure.Kind, f grid.Filter) {
		p := square(kind)
		ratio(b, name, "×two", p.Run(f, 1), p.Run(f, 2))
	})
}

// BenchmarkBlack looks for denormals, which a decaying state turns into.
func BenchmarkBlack(b *testing.B) {
	eachBlur(func(name string, kind measure.Kind, f grid.Filter) {
		black := square(kind)
		clear(black.In)
		clear(black.Floats)
		middle := (measure.Side + 1) * measure.Side / 2 * black.Channels
		if kind == measure.Float {
			black.Floats[middle] = 1
		} else {
			copy(black.In[middle:], slices.Repeat([]byte{255}, black.Channels))
		}
		if kind == measure.NRGBA { // opaque pictures have a faster path, so like meets like
			ratio(b, name+"/transparent", "×translucent", black.Run(f, 1), square(measure.Translucent).Run(f, 1))
			for i := 3; i < len(black.In); i += 4 {
				black.In[i] = 255
			}
		}
		ratio(b, name, "×photograph", black.Run(f, 1), square(kind).Run(f, 1))
	})
}

func BenchmarkTenTimesThePixels(b *testing.B) {
	small, large := square(measure.RGBA), measure.NewPicture(measure.RGBA, 6476, 6476)
	for _, sigma := range []float64{1, 3, 10, 40} {
		f := measure.Must(imfilter.Gaussian(sigma))
		ratio(b, fmt.Sprint("σ=", sigma), "×small", large.Run(f, 1), small.Run(f, 1))
		ratio(b, fmt.Sprint("σ=", sigma, " and a copy"), "×copy", large.Run(f, 1), large.Copy)
	}
}

func BenchmarkRivals(b *testing.B) {
	p, deriche := square(measure.RGBA), measure.Must(iir.Gaussian(iir.Deriche4, 10))
	ratio(b, "portable Deriche4", "×assembly", func() {
		defer simd.Use(simd.Go)()
		p.Run(deriche, 1)()
	}, p.Run(deriche, 1))

	sums := measure.Must(runsum.Gaussian(3, 10))
	ratio(b, "runsum", "×Deriche4", p.Run(sums, 1), p.Run(deriche, 1))
	ratio(b, "runsum σ=40", "×σ=10", p.Run(measure.Must(runsum.Gaussian(3, 40)), 1), p.Run(sums, 1))
	for _, step := range []int{2, 4, 16} {
		small := measure.NewPicture(measure.RGBA, measure.Side/step, measure.Side/step)
		ratio(b, fmt.Sprint("runsum every ", step), "×all", func() {
			measure.Must(0, sums.Downsample(b.Context(), small.Dst, p.Src, &grid.Options{Workers: 1}, step))
		}, p.Run(sums, 1))
	}

	p, k := square(measure.Float), measure.Must(measure.Must(kernel.Gaussian(3.5, 21, 21)).Quantize(5))
	ratio(b, "single output 21×21", "×dense", p.Run(measure.Must(reshuffle.New(k, reshuffle.SingleOutput)), 1), p.Run(measure.Must(fir.New(k)), 1))
}
