package bench

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/runsum"
)

func allocated(run func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// scratch reports what making a filter and its first call allocate, and then a later call.
func scratch(b *testing.B, name string, p *measure.Picture, construct func() grid.Filter) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		var first, later float64
		for b.Loop() {
			sweep.DropScratch()
			var apply func()
			first = allocated(func() {
				apply = p.Run(construct(), 1)
				apply()
			})
			later = allocated(apply)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(first/1e6, "MB-first")
		b.ReportMetric(first/float64(len(p.In)+4*len(p.Floats)), "×image")
		b.ReportMetric(later, "B-later")
	})
}

func BenchmarkScratch(b *testing.B) {
	for _, p := range []*measure.Picture{square(measure.RGBA), square(measure.Gray), measure.NewPicture(measure.RGBA, 6476, 6476)} {
		for _, sigma := range []float64{1, 3, 10, 40, 200, 1000} {
			name := fmt.Sprint(p.Kind, p.Shape[0], "/σ=", sigma)
			scratch(b, name, p, func() grid.Filter { return measure.Must(imfilter.Gaussian(sigma)) })
			scratch(b, name+"/Deriche4", p, func() grid.Filter { return measure.Must(iir.Gaussian(iir.Deriche4, sigma)) })
			scratch(b, name+"/runsum", p, func() grid.Filter { return measure.Must(runsum.Gaussian(3, sigma)) })
		}
	}
	for _, p := range []*measure.Picture{measure.NewPicture(measure.Gray, 1080, 1920), measure.NewPicture(measure.RGBA, 1080, 1920)} {
		for _, d := range denoisers(p.Kind) {
			scratch(b, fmt.Sprint(p.Kind, "/", d.name), p, d.construct)
		}
		for _, width := range []int{61, 121} {
			scratch(b, fmt.Sprint(p.Kind, "/guided ", width), p, func() grid.Filter { return measure.Must(imfilter.Guided(20, width)) })
		}
	}
	for _, k := range []namedKernel{
		{"random", measure.RandomKernel(125, 125)}, {"disk", measure.Must(kernel.Disk(62))},
		{"quantized", measure.Must(measure.RandomKernel(125, 125).Quantize(5))},
	} {
		scratch(b, "125×125 "+k.name, measure.NewPicture(measure.RGBA, 200, 200), func() grid.Filter { return measure.Must(imfilter.Correlate(k.Kernel)) })
	}
}
