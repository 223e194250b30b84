package bench

import (
	"fmt"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/multirate"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

func square(kind measure.Kind) *measure.Picture {
	return measure.NewPicture(kind, measure.Side, measure.Side)
}

// run times a filter on one thread, and reports its operations for each sample.
func run(b *testing.B, name string, p *measure.Picture, f grid.Filter) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		apply := p.Run(f, 1)
		apply()
		b.ReportAllocs()
		for b.Loop() {
			apply()
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(p.Pixels()), "ns/pixel")
		if counted, ok := f.(interface{ Cost(dims int) grid.Cost }); ok {
			cost := counted.Cost(len(p.Shape))
			b.ReportMetric(cost.Additions, "adds")
			b.ReportMetric(cost.Multiplications, "muls")
		}
	})
}

func BenchmarkGaussian(b *testing.B) {
	for _, kind := range []measure.Kind{
		measure.RGBA, measure.NRGBA, measure.Gray, measure.Float, measure.RGB, measure.Translucent, measure.YCbCr, measure.RGBA64, measure.Gray16,
	} {
		p := square(kind)
		for _, sigma := range []float64{1, 2, 3, 5, 10, 40} {
			run(b, fmt.Sprint(kind, "/σ=", sigma), p, measure.Must(imfilter.Gaussian(sigma)))
		}
	}
}

func BenchmarkShapes(b *testing.B) {
	for _, p := range []*measure.Picture{
		measure.NewPicture(measure.RGBA, 64, 64), measure.NewPicture(measure.RGBA, 2047, 2041), measure.NewPicture(measure.Float, 128, 128, 128),
	} {
		for _, sigma := range []float64{1, 3, 10, 40} {
			run(b, fmt.Sprint(p.Shape, "/σ=", sigma), p, measure.Must(imfilter.Gaussian(sigma)))
		}
	}
}

// BenchmarkThumbnail includes designing the filter and allocating the result.
func BenchmarkThumbnail(b *testing.B) {
	p := measure.NewPicture(measure.RGBA, 64, 64)
	for _, sigma := range []float64{1, 3, 10, 40} {
		b.Run(fmt.Sprint("σ=", sigma), func(b *testing.B) {
			for b.Loop() {
				measure.Must(imfilter.Blur(p.Image, sigma))
			}
		})
	}
}

func BenchmarkEngines(b *testing.B) {
	for _, p := range []*measure.Picture{square(measure.RGBA), square(measure.Gray)} {
		for _, sigma := range []float64{2, 10, 40} {
			name := fmt.Sprint(p.Kind, "/σ=", sigma, "/")
			run(b, name+"fir", p, measure.Must(fir.Gaussian(sigma)))
			run(b, name+"multirate", p, measure.Must(multirate.Gaussian(sigma)))
			for m := range iir.YoungVanVliet5 + 1 {
				run(b, name+m.String(), p, measure.Must(iir.Gaussian(m, sigma)))
			}
			run(b, name+"derivative", p, measure.Must(iir.Derivative([]int{0, 1}, sigma)))
			for slices := 3; slices <= 5; slices++ {
				run(b, fmt.Sprint(name, "runsum", slices), p, measure.Must(runsum.Gaussian(slices, sigma)))
			}
		}
		run(b, fmt.Sprint(p.Kind, "/box31"), p, measure.Must(runsum.Box(31)))
		run(b, fmt.Sprint(p.Kind, "/sharpen"), p, measure.Must(imfilter.Sharpen(1, 1)))
	}
}

func BenchmarkKernels(b *testing.B) {
	p := square(measure.Float)
	for _, k := range spread(3, 5, 7, 9, 13, 21, 41) {
		run(b, k.name+"/fir", p, measure.Must(fir.New(k.Kernel)))
		if len(k.Unique()) <= 16 {
			run(b, k.name+"/single input", p, measure.Must(reshuffle.New(k.Kernel, reshuffle.SingleInput)))
			run(b, k.name+"/single output", p, measure.Must(reshuffle.New(k.Kernel, reshuffle.SingleOutput)))
		}
		run(b, k.name+"/Correlate", p, measure.Must(imfilter.Correlate(k.Kernel)))
	}
	run(b, "dilate 21", p, measure.Must(reshuffle.Dilate(measure.Must(kernel.Disk(10)), reshuffle.Flat)))
}

func BenchmarkVolterra(b *testing.B) {
	p := square(measure.Float)
	for _, n := range []int{3, 5, 7} {
		linear, quadratic := measure.RandomQuadratic(n * n)
		run(b, fmt.Sprint("dense ", n), p, measure.Must(volterra.New(linear, quadratic, n, n)))
	}
	run(b, "Teager", p, measure.Must(volterra.Teager(volterra.Axial)))
	run(b, "Edges", p, measure.Must(volterra.Edges()))
}

func BenchmarkLevels(b *testing.B) {
	p := square(measure.RGBA)
	for _, level := range simd.Levels() {
		restore := simd.Use(level)
		run(b, level.String()+"/σ=1", p, measure.Must(imfilter.Gaussian(1)))
		run(b, level.String()+"/σ=10", p, measure.Must(imfilter.Gaussian(10)))
		run(b, level.String()+"/Deriche4", p, measure.Must(iir.Gaussian(iir.Deriche4, 10)))
		restore()
	}
}

func BenchmarkDesign(b *testing.B) {
	for _, slices := range []int{3, 5, 8} {
		for _, sigma := range []float64{2.5, 40, 1000, 10000} {
			b.Run(fmt.Sprint("runsum", slices, "/σ=", sigma), func(b *testing.B) {
				for b.Loop() {
					measure.Must(runsum.Gaussian(slices, sigma))
				}
			})
		}
	}
	for _, n := range []int{21, 125, 1001} {
		k := measure.RandomKernel(n, n)
		b.Run(fmt.Sprint("Quantize/", n), func(b *testing.B) {
			for b.Loop() {
				measure.Must(k.Quantize(16))
			}
		})
		b.Run(fmt.Sprint("Correlate/", n), func(b *testing.B) {
			for b.Loop() {
				measure.Must(imfilter.Correlate(k))
			}
		})
	}
}
