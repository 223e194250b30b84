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
	blur        = "blur"
	correlate   = "correlate"
	box         = "box"
	dilate      = "dilate"
	opening     = "opening"
	median      = "median"
	fftconvolve = "fftconvolve" // a correlation, for which SciPy is to use its FFT

	bilateral          = "bilateral"
	guided             = "guided"
	nonLocalMeans      = "nlmeans"
	nonLocalMeansInLab = "nlmeans-lab"
)

// operation is what every peer is asked to do.
type operation struct {
	Op          string
	Sigma       float64
	Weights     []float64
	KernelShape []int
	// A denoiser has ranges in levels, which non-local means calls h, and widths in pixels.
	Range, ColourRange float64
	Window, Patch      int
}

// trial is one row of a table.
type trial struct {
	operation
	name    string
	kind    measure.Kind
	shape   []int
	filter  grid.Filter
	target  float64 // the lead to keep over the fastest peer, or 0
	picture *measure.Picture
	content func(samples []float32) // replaces the photograph, if it is not nil
	// photograph names the one whose noise is to be removed.
	photograph string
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

func (c *trial) aim(target float64) *trial {
	c.target = target
	return c
}

// windowed is a row for an operation over a kernel's window, on the usual square or on 128³.
func windowed(op, name string, kind measure.Kind, k *kernel.Kernel, f grid.Filter) *trial {
	c := &trial{
		operation: operation{Op: op, Weights: k.Weights(), KernelShape: k.Shape()},
		name:      fmt.Sprint(kind, " ", name, " ", k.Shape()[0]), kind: kind, shape: square, filter: f,
	}
	if len(k.Shape()) == 3 {
		c.name += "³"
		c.shape = []int{128, 128, 128}
	}
	return c
}

func correlation(name string, kind measure.Kind, k *kernel.Kernel) *trial {
	return windowed(correlate, name, kind, k, measure.Must(imfilter.Correlate(k)))
}

func dense(kind measure.Kind, side int) *trial {
	return correlation("dense", kind, measure.RandomKernel(side, side))
}

func kernels() []*trial {
	gabor := measure.Must(kernel.Gabor(kernel.Wave{Sigma: 3.5, Wavelength: 7, Angle: 0.5}, 21))
	return []*trial{
		dense(measure.Float, 3).aim(1.2),
		dense(measure.Float, 5).aim(1.5),
		dense(measure.Float, 7).aim(1.5),
		dense(measure.Float, 11).aim(1.6),
		dense(measure.Gray, 3).aim(2),
		dense(measure.Gray, 7).aim(3.5),
		dense(measure.RGBA, 3),
		dense(measure.RGBA, 7),
		correlation("Sobel", measure.RGBA, measure.Must(kernel.Sobel(1, 2))),
		correlation("Laplacian", measure.RGBA, measure.Must(kernel.Laplacian(2))),
		correlation("disk", measure.Float, measure.Must(kernel.Disk(10))).aim(4),
		correlation("disk", measure.Float, measure.Must(kernel.Disk(31))).aim(2.5),
		correlation("Gabor", measure.Float, gabor).aim(4),
	}
}

func largeKernels() []*trial {
	return []*trial{
		dense(measure.Float, 21).aim(2.5),
		dense(measure.Float, 63).aim(2),
		dense(measure.Float, 127).aim(1.5),
		dense(measure.Gray, 21).aim(1.2),
		dense(measure.Gray, 63).aim(1.2),
		dense(measure.RGBA, 121).aim(1.2),
	}
}

func volumes() []*trial {
	large := measure.RandomKernel(21, 21, 21)
	return []*trial{
		correlation("correlate", measure.Float, measure.RandomKernel(5, 5, 5)).aim(25),
		windowed(fftconvolve, "fftconvolve", measure.Float, large, measure.Must(imfilter.Correlate(large))).aim(2),
	}
}

func inFloat64() []*trial {
	trials := append(blurs([]measure.Kind{measure.Double}, 3), dense(measure.Double, 7))
	for _, c := range trials {
		c.shape, c.filter, c.target = []int{1080, 1920}, measure.Must(imfilter.Precise(c.filter)), 4
	}
	return trials
}

func boxOf(kind measure.Kind, side int) *trial {
	return windowed(box, "box", kind, measure.Must(kernel.Box(side, side)), measure.Must(imfilter.Box(side)))
}

func boxes() []*trial {
	return []*trial{
		boxOf(measure.RGBA, 3).aim(1.2),
		boxOf(measure.RGBA, 31).aim(1.2),
	}
}

func dilation(kind measure.Kind, side int) *trial {
	k := measure.Must(kernel.Box(side, side))
	return windowed(dilate, "square", kind, k, measure.Must(imfilter.Dilate(k)))
}

func diskDilation(kind measure.Kind, radius float64) *trial {
	k := measure.Must(kernel.Disk(radius))
	return windowed(dilate, "dilation, disk", kind, k, measure.Must(imfilter.Dilate(k)))
}

func openingOf(kind measure.Kind, side int) *trial {
	k := measure.Must(kernel.Box(side, side))
	return windowed(opening, "opening", kind, k, measure.Must(imfilter.Opening(k)))
}

func dilations() []*trial {
	return []*trial{
		dilation(measure.Gray, 3).aim(1),
		dilation(measure.Gray, 15).aim(1.5),
		dilation(measure.Gray, 63).aim(3),
		dilation(measure.Float, 15),
	}
}

func medianOf(kind measure.Kind, shape ...int) *trial {
	k := measure.Must(kernel.Box(shape...))
	return windowed(median, "median", kind, k, measure.Must(imfilter.Median(k)))
}

func medians() []*trial {
	return []*trial{
		medianOf(measure.Gray, 3, 3).aim(1),
		medianOf(measure.Gray, 5, 5).aim(1.5),
		medianOf(measure.Gray, 7, 7).aim(8),
		medianOf(measure.Gray, 15, 15).aim(2),
		medianOf(measure.Gray, 31, 31).aim(1),
		medianOf(measure.Gray, 101, 101),
		medianOf(measure.NRGBA, 3, 3),
		medianOf(measure.Float, 5, 5),
	}
}

func blursByType() []*trial {
	trials := blurs([]measure.Kind{measure.RGBA, measure.NRGBA, measure.Gray, measure.Float}, 1, 2, 10, 40)
	trials[0].aim(2)
	trials[1].aim(2)
	return trials
}

func engines() []*trial {
	deriche := func(sigma float64) *trial {
		return blurBy("Deriche 4, ", measure.Must(iir.Gaussian(iir.Deriche4, sigma)), measure.RGBA, sigma)
	}
	slices := func(sigma float64) *trial {
		return blurBy("3 slices, ", measure.Must(runsum.Gaussian(3, sigma)), measure.RGBA, sigma)
	}
	return []*trial{deriche(10).aim(5), slices(10).aim(7), deriche(40), slices(40)}
}

func tables() []table {
	return []table{
		{"Gaussian on RGB", "OpenCV libvips", blurs([]measure.Kind{measure.RGB}, 0.7, 1, 1.5, 2, 2.5, 3, 5, 10, 20, 40)},
		{"Gaussian by type", "OpenCV", blursByType()},
		{"Gaussian in Go", "imaging gift bild", blurs([]measure.Kind{measure.RGBA}, 0.7, 1, 1.5, 2, 3, 5, 10, 40)},
		{"Other engines", "OpenCV", engines()},
		{"Kernels", "OpenCV", kernels()},
		{"Large kernels", "OpenCV", largeKernels()},
		{"Hubble deep field", "OpenCV", onHubble()},
		{faultsTitle, "", onFaults()},
		{"Volumes", "SciPy", volumes()},
		{"Precise", "SciPy", inFloat64()},
		{"Boxes", "OpenCV", boxes()},
		{"Dilation", "OpenCV", dilations()},
		{"Medians", "OpenCV", medians()},
		{"Median of a volume", "SciPy", []*trial{medianOf(measure.Float, 3, 3, 3).aim(30)}},
		{denoisingTitle, "OpenCV", denoisers()},
		{qualityTitle, "OpenCV", qualities()},
	}
}
