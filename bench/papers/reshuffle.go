package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

// family is one of the paper's kernels, which it names but does not define, with the saving
// of its Table 2.
type family struct {
	name  string
	paper float64
	make  func(size int, sigma float64) (*kernel.Kernel, error)
}

var families = []family{
	{"Gaussian", 40.3, func(n int, sigma float64) (*kernel.Kernel, error) { return kernel.Gaussian(sigma, n, n) }},
	{"symmetric", 40.1, func(n int, sigma float64) (*kernel.Kernel, error) {
		return measure.Must(kernel.Radial(func(r float64) float64 { return max(0, 1-r/(3*sigma)) }, n, n)).Normalize()
	}},
	{"Gabor", 38.2, func(n int, sigma float64) (*kernel.Kernel, error) {
		return unitPeak(measure.Must(kernel.Gabor(kernel.Wave{Sigma: sigma, Wavelength: 3 * sigma, Angle: math.Pi / 6}, n)))
	}},
	{"sinc", 37.7, func(n int, sigma float64) (*kernel.Kernel, error) { return kernel.Sinc(0.3/sigma, n, n) }},
	{"edge", 41.5, func(n int, sigma float64) (*kernel.Kernel, error) {
		return unitPeak(measure.Must(kernel.Edge(sigma, 0, n)))
	}},
}

// unitPeak scales k so that the pattern that suits it best gives 1.
func unitPeak(k *kernel.Kernel) (*kernel.Kernel, error) {
	weights, peak := k.Weights(), 0.0
	for _, w := range weights {
		peak += max(w, 0)
	}
	for i := range weights {
		weights[i] /= peak
	}
	return kernel.New(weights, k.Shape()...)
}

// model is the paper's equations 4 and 5, the load for a point by each way, and 6, the saving.
func model(k *kernel.Kernel) (conventional, reshuffled, saving float64) {
	d, unique := float64(len(k.Shape())), float64(len(k.Unique()))
	all := float64(len(slices.DeleteFunc(k.Weights(), func(w float64) bool { return w == 0 })))
	conventional, reshuffled = (4*d+31)*all+2*d-16, (4*d+15)*all+2*d-1+15*unique
	return conventional, reshuffled, 100 * (1 - reshuffled/conventional)
}

// savings is the model's, and the time that each algorithm saves over fir, in percent.
func savings(p *measure.Picture, k *kernel.Kernel) []string {
	_, _, modelled := model(k)
	ms := times(p, measure.Must(fir.New(k)), measure.Must(reshuffle.New(k, reshuffle.SingleOutput)), measure.Must(reshuffle.New(k, reshuffle.SingleInput)))
	return []string{tenths(modelled), fmt.Sprintf("%.0f", 100*(1-ms[1]/ms[0])), fmt.Sprintf("%.0f", 100*(1-ms[2]/ms[0]))}
}

var savingColumns = []string{"model %", "single output %", "single input %"}

// against gives the PSNR of other kernels in the place of k.
func against(k *kernel.Kernel) func(*kernel.Kernel) float64 {
	exact := reference.Map(photos(), func(a reference.Array) reference.Array { return measure.Must(a.Through(measure.Must(fir.New(k)))) })
	return func(q *kernel.Kernel) float64 { return psnr(measure.Must(fir.New(q)), exact) }
}

func reshuffling() {
	p := measure.NewPicture(measure.Float, 1024, 1024)
	measure.Table("Table 2: savings at 50 dB, 21×21", append([]string{"kernel", "PSNR at 5 levels", "levels for 50 dB", "paper %"}, savingColumns...)...)
	for _, f := range families {
		k := measure.Must(f.make(21, 3.5))
		dB, levels := against(k), 1
		for dB(measure.Must(k.Quantize(levels))) < 50 {
			levels++
		}
		cells := []string{f.name, tenths(dB(measure.Must(k.Quantize(5)))), fmt.Sprint(levels), tenths(f.paper)}
		measure.Row(append(cells, savings(p, measure.Must(k.Quantize(levels)))...)...)
	}
	figure6()
	figure4(p)
}

func figure4(p *measure.Picture) {
	measure.Table("Figure 4: the paper has 50 dB, 98% redundancy and a 40% saving at 5 levels",
		append([]string{"kernel", "size", "levels", "redundancy %", "PSNR", "PSNR, uniform"}, savingColumns...)...)
	for _, f := range families {
		for _, size := range []int{7, 13, 21, 31} {
			k := measure.Must(f.make(size, float64(size)/6))
			dB := against(k)
			for _, levels := range []int{2, 5, 8, 16} {
				q := measure.Must(k.Quantize(levels))
				cells := []string{f.name, fmt.Sprint(size), fmt.Sprint(levels), tenths(q.Redundancy()), tenths(dB(q)), tenths(dB(measure.Must(k.QuantizeUniform(levels))))}
				measure.Row(append(cells, savings(p, q)...)...)
			}
		}
	}
}

func figure6() {
	measure.Table("Figure 6: a Gaussian at 5 levels, by dimension and size",
		append([]string{"dimensions", "size", "equation 4", "equation 5", "direct", "single output", "paper %"}, savingColumns...)...)
	for dims, paper := range []float64{43, 40.5, 37} {
		p := measure.NewPicture(measure.Float, [][]int{{1024, 1024}, {1024, 1024}, {32, 64, 256}}[dims]...)
		for _, size := range []int{7, 13, 21} {
			k := measure.Must(measure.Must(kernel.Gaussian(float64(size)/6, slices.Repeat([]int{size}, dims+1)...)).Quantize(5))
			conventional, reshuffled, _ := model(k)
			cells := []string{
				fmt.Sprint(dims + 1), fmt.Sprint(size), fmt.Sprint(conventional), fmt.Sprint(reshuffled),
				operations(measure.Must(fir.New(k)).Cost(dims + 1)), operations(measure.Must(reshuffle.New(k, reshuffle.SingleOutput)).Cost(dims + 1)), tenths(paper),
			}
			measure.Row(append(cells, savings(p, k)...)...)
		}
	}
}
