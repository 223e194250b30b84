package bench

import (
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
)

type denoiser struct {
	name      string
	construct func() grid.Filter
}

func denoisers(kind measure.Kind) []denoiser {
	list := []denoiser{
		{"bilateral 1.5", func() grid.Filter { return measure.Must(imfilter.Bilateral(20, 1.5)) }},
		{"bilateral 3", func() grid.Filter { return measure.Must(imfilter.Bilateral(20, 3)) }},
		{"guided", func() grid.Filter { return measure.Must(imfilter.Guided(20, 17)) }},
		{"non-local means", func() grid.Filter { return measure.Must(imfilter.NonLocalMeans(10, 7, 21)) }},
	}
	if kind == measure.Gray {
		list = append(list, denoiser{"bilateral 10", func() grid.Filter { return measure.Must(imfilter.Bilateral(20, 10)) }})
	}
	return list
}

// BenchmarkDenoisingScales reports the time for ten times the pixels, as a multiple of that for 1920×1080.
func BenchmarkDenoisingScales(b *testing.B) {
	small, large := measure.NewPicture(measure.Gray, 1080, 1920), measure.NewPicture(measure.Gray, 3415, 6072)
	for _, d := range denoisers(measure.Gray) {
		b.Run(d.name, func(b *testing.B) {
			var best []float64
			for b.Loop() {
				best = measure.Race(measure.Timed(small.Run(d.construct(), 1)), measure.Timed(large.Run(d.construct(), 1)))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(best[1]/best[0], "×time")
		})
	}
}
