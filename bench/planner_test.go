package bench

import (
	"fmt"
	"math"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

type namedKernel struct {
	name string
	*kernel.Kernel
}

func spread(sizes ...int) (all []namedKernel) {
	add := func(name string, n int) func(*kernel.Kernel, error) {
		return func(k *kernel.Kernel, err error) {
			all = append(all, namedKernel{fmt.Sprint(name, " ", n), measure.Must(k, err)})
		}
	}
	for _, n := range sizes {
		if n == 3 {
			add("Sobel", 3)(kernel.Sobel(1, 2))
			add("Laplacian", 3)(kernel.Laplacian(2))
		}
		sigma := float64(n) / 6
		add("random", n)(measure.RandomKernel(n, n), nil)
		add("Gaussian", n)(kernel.Gaussian(sigma, n, n))
		add("quantized", n)(measure.Must(kernel.Gaussian(sigma, n, n)).Quantize(5))
		add("Gabor", n)(kernel.Gabor(kernel.Wave{Sigma: sigma, Wavelength: 2 * sigma, Angle: 0.5}, n))
		add("rotated", n)(kernel.RotatedGaussian(sigma, sigma/2, 0.5, n))
		add("box", n)(kernel.Box(n, n))
		add("disk", n)(kernel.Disk(float64(n / 2)))
		add("ring", n)(kernel.Ring(float64(n/2-1), float64(n/2)))
		add("motion", n)(kernel.Motion(float64(n), 0.5))
	}
	return all
}

// enginesFor lists those that have a chance with k on the picture.
func enginesFor(k *kernel.Kernel, p *measure.Picture) []grid.Filter {
	const hopelessTaps, hopelessLevels = 1000, 200
	w := measure.Must(sweep.Summands(k))
	engines := []grid.Filter{measure.Must(fft.New(k))}
	if w.Taps() < hopelessTaps {
		engines = append(engines, measure.Must(fir.New(k)))
	}
	if len(k.Unique()) < hopelessLevels {
		engines = append(engines, measure.Must(reshuffle.New(k, reshuffle.SingleOutput)))
	}
	src := sweep.Source{Meaning: raster.Meaning{Channels: p.Channels}, Dims: len(p.Shape), Size: raster.Pad(p.Shape, 1), Step: raster.Pad(nil, 1)}
	factored, ok := separable.Factored(w, separable.Factoring{Layout: sweep.FitTo(w.Window, src).Layout, ToBeat: math.Inf(1), Bytes: p.Kind != measure.Float})
	if ok {
		factored.Average = w.Average()
		engines = append(engines, compose.Linear(factored))
	}
	return engines
}

func racePick(b *testing.B, name string, p *measure.Picture, k *kernel.Kernel) {
	var runs []func()
	for _, engine := range enginesFor(k, p) {
		runs = append(runs, p.Run(engine, 1))
	}
	ratio(b, name, "×best", p.Run(measure.Must(imfilter.Correlate(k)), 1), runs...)
}

// BenchmarkPlanner shows how much slower Correlate's pick is than the best engine.
func BenchmarkPlanner(b *testing.B) {
	floats := measure.NewPicture(measure.Float, 1024, 1024)
	for _, k := range spread(3, 5, 7, 9, 13, 21, 41, 81) {
		racePick(b, "float32/"+k.name, floats, k.Kernel)
	}
	rgba, small := measure.NewPicture(measure.RGBA, 512, 512), measure.NewPicture(measure.Float, 100, 100)
	colours := measure.NewPicture(measure.Float, 512, 512, 3)
	for _, k := range spread(9, 21, 41) {
		racePick(b, "RGBA/"+k.name, rgba, k.Kernel)
		racePick(b, "small/"+k.name, small, k.Kernel)
		racePick(b, "H×W×3/"+k.name, colours, measure.Must(kernel.New(k.Weights(), append(k.Shape(), 1)...)))
	}
	volume, signal := measure.NewPicture(measure.Float, 96, 96, 96), measure.NewPicture(measure.Float, 1<<20)
	for _, n := range []int{3, 5, 7, 13, 21} {
		racePick(b, fmt.Sprint("volume/random ", n), volume, measure.RandomKernel(n, n, n))
		racePick(b, fmt.Sprint("volume/Gaussian ", n), volume, measure.Must(kernel.Gaussian(float64(n)/6, n, n, n)))
		racePick(b, fmt.Sprint("signal/random ", n*n), signal, measure.RandomKernel(n*n))
		racePick(b, fmt.Sprint("signal/box ", n*n), signal, measure.Must(kernel.Box(n*n)))
	}
}
