package main

import (
	"fmt"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/runsum"
)

// The operations, as the scripts know them.
const (
	blur      = "blur"
	correlate = "correlate"
	box       = "box"
)

// operation is what every peer is asked to do.
type operation struct {
	Op          string
	Sigma       float64
	Weights     []float64
	KernelShape []int
}

// trial is one row of a table.
type trial struct {
	operation
	name    string
	kind    measure.Kind
	shape   []int
	filter  grid.Filter
	picture *measure.Picture
}

type table struct {
	title, peers string
	trials       []*trial
}

var square = []int{measure.Side, measure.Side}

func blurBy(engine string, f grid.Filter, kind measure.Kind, sigma float64) *trial {
	return &trial{operation: operation{Op: blur, Sigma: sigma}, name: fmt.Sprint(engine, kind, " σ=", sigma), kind: kind, shape: square, filter: f}
}

func blurs(kinds []measure.Kind, sigmas ...float64) (trials []*trial) {
	for _, kind := range kinds {
		for _, sigma := range sigmas {
			trials = append(trials, blurBy("", measure.Must(imfilter.Gaussian(sigma)), kind, sigma))
		}
	}
	return trials
}

func correlation(name string, kind measure.Kind, k *kernel.Kernel, shape ...int) *trial {
	return &trial{
		operation: operation{Op: correlate, Weights: k.Weights(), KernelShape: k.Shape()},
		name:      fmt.Sprint(kind, " ", name), kind: kind, shape: shape, filter: measure.Must(imfilter.Correlate(k)),
	}
}

func kernels() (trials []*trial) {
	random := func(kind measure.Kind, sizes ...int) {
		for _, n := range sizes {
			trials = append(trials, correlation(fmt.Sprintf("random %d×%d", n, n), kind, measure.RandomKernel(n, n), square...))
		}
	}
	random(measure.Float, 3, 5, 11, 21, 63)
	random(measure.Gray, 3, 7)
	random(measure.RGBA, 3, 7)
	return append(trials,
		correlation("disk 21×21", measure.Float, measure.Must(kernel.Disk(10)), square...),
		correlation("disk 63×63", measure.Float, measure.Must(kernel.Disk(31)), square...),
		correlation("Gabor 21×21", measure.Float, measure.Must(kernel.Gabor(kernel.Wave{Sigma: 3.5, Wavelength: 7, Angle: 0.5}, 21)), square...),
		correlation("random 5×5×5 on 128³", measure.Float, measure.RandomKernel(5, 5, 5), 128, 128, 128),
	)
}

func engines() (trials []*trial) {
	for _, sigma := range []float64{10, 40} {
		trials = append(trials,
			blurBy("Deriche 4, ", measure.Must(iir.Gaussian(iir.Deriche4, sigma)), measure.RGBA, sigma),
			blurBy("3 slices, ", measure.Must(runsum.Gaussian(3, sigma)), measure.RGBA, sigma))
	}
	k := measure.Must(kernel.Box(31, 31))
	return append(trials, &trial{
		operation: operation{Op: box, Weights: k.Weights(), KernelShape: k.Shape()},
		name:      "box 31×31, RGBA", kind: measure.RGBA, shape: square, filter: measure.Must(runsum.Box(31)),
	})
}

func tables() []table {
	return []table{
		{"Gaussian on RGB", "OpenCV libvips", blurs([]measure.Kind{measure.RGB}, 0.7, 1, 1.5, 2, 2.5, 3, 5, 10, 20, 40)},
		{"Gaussian by type", "OpenCV", blurs([]measure.Kind{measure.RGBA, measure.NRGBA, measure.Gray, measure.Float}, 1, 2, 10, 40)},
		{"Gaussian in Go", "imaging gift bild", blurs([]measure.Kind{measure.RGBA}, 0.7, 1, 1.5, 2, 3, 5, 10, 40)},
		{"Kernels", "OpenCV SciPy", kernels()},
		{"Other engines", "OpenCV", engines()},
	}
}
