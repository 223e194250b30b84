package cases

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/multirate"
	"github.com/imfilter/imfilter/rank"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

// recipe names a filter or a kernel, and makes it on demand.
type recipe[T any] struct {
	name  string
	build func() T
}

type (
	filterRecipe = recipe[grid.Filter]
	kernelRecipe = recipe[*kernel.Kernel]
)

func named[F grid.Filter](name string, build func() (F, error)) filterRecipe {
	return filterRecipe{name, func() grid.Filter { return must(build()) }}
}

func ofKernel[F grid.Filter](name string, build func(*kernel.Kernel) (F, error), k kernelRecipe) filterRecipe {
	return named(name+"("+k.name+")", func() (F, error) { return build(k.build()) })
}

func ofSigma[F grid.Filter](name string, build func(...float64) (F, error), sigma []float64) filterRecipe {
	return named(fmt.Sprint(name, sigma), func() (F, error) { return build(sigma...) })
}

// filter nests at most depth filters around the engines. If average is set, those are averages.
func (d dice) filter(shape []int, average bool, depth int) filterRecipe {
	switch {
	case depth > 0 && d.percent(25):
		return d.nested(shape, average, depth-1)
	case average || d.percent(35):
		return d.average(len(shape))
	case d.percent(55):
		return d.ranks(len(shape))
	case d.percent(85):
		return d.signed(len(shape))
	default:
		return d.quadratic(len(shape))
	}
}

func (d dice) nested(shape []int, average bool, depth int) filterRecipe {
	choice := d.IntN(5)
	f := d.filter(shape, average || choice == 0, depth)
	switch choice {
	case 0:
		missing := oneOf(d, nil, []float64{0}, []float64{255, -9999})
		return named(fmt.Sprintf("SkipMissing(%s, %v)", f.name, missing), func() (grid.Filter, error) {
			return imfilter.SkipMissing(f.build(), missing...)
		})
	case 1:
		return named("InLinearLight("+f.name+")", func() (grid.Filter, error) { return imfilter.InLinearLight(f.build()) })
	case 2:
		mask := kindNamed(oneOf(d, "uint8", "uint16", "float32"))
		return named("Masked("+f.name+", "+mask.name+")", func() (grid.Filter, error) {
			return imfilter.Masked(f.build(), mask.paint(shape, stripes).grid)
		})
	default:
		g := d.filter(shape, average, depth)
		return named("Chain("+f.name+", "+g.name+")", func() (grid.Filter, error) { return imfilter.Chain(f.build(), g.build()) })
	}
}

func (d dice) average(dims int) filterRecipe {
	sigma := d.sigma(dims)
	switch d.IntN(12) {
	case 0:
		return ofSigma("fir.Gaussian", fir.Gaussian, sigma)
	case 1:
		return ofSigma("multirate.Gaussian", multirate.Gaussian, sigma)
	case 2:
		method := iir.Method(d.IntN(6))
		return named(fmt.Sprint("iir.Gaussian", sigma, " method ", int(method)), func() (*iir.Filter, error) { return iir.Gaussian(method, sigma...) })
	case 3:
		return d.runsum()
	case 4, 5:
		widths := oneOf(d, []int{3}, []int{5}, []int{d.between(1, 70)}, d.window(dims))
		return named(fmt.Sprint("Box", widths), func() (grid.Filter, error) { return imfilter.Box(widths...) })
	case 6, 7:
		return d.linear(d.support(dims))
	default:
		return ofSigma("Gaussian", imfilter.Gaussian, sigma)
	}
}

func (d dice) runsum() filterRecipe {
	size := d.between(1, 25)
	if d.percent(40) {
		return named(fmt.Sprintf("runsum.Box(%d)", size), func() (*runsum.Filter, error) { return runsum.Box(size) })
	}
	slices := d.between(3, 5)
	return named(fmt.Sprintf("runsum.Gaussian(%d, %d)", slices, size), func() (*runsum.Filter, error) {
		return runsum.Gaussian(slices, float64(size))
	})
}

// signed is a filter that is built of linear ones, and is no average.
func (d dice) signed(dims int) filterRecipe {
	sigma := d.sigma(dims)
	switch d.IntN(10) {
	case 0, 1:
		return ofSigma("Sharpen", func(sigma ...float64) (grid.Filter, error) { return imfilter.Sharpen(1.5, sigma...) }, sigma)
	case 2:
		return ofSigma("GradientMagnitude", imfilter.GradientMagnitude, sigma)
	case 3:
		order := []int{d.between(1, 2)}
		return named(fmt.Sprint("iir.Derivative", order, sigma), func() (*iir.Filter, error) { return iir.Derivative(order, sigma...) })
	case 4:
		k := d.dense(d.window(1), -0.2)
		return ofKernel("fir.Separable", func(k *kernel.Kernel) (*fir.Filter, error) { return fir.Separable(k) }, k)
	case 5:
		axis := d.IntN(dims)
		return d.linear(kernelRecipe{fmt.Sprint("Sobel ", axis), func() *kernel.Kernel { return must(kernel.Sobel(axis, dims)) }})
	default:
		return d.linear(d.dense(d.window(dims), -0.2))
	}
}

func (d dice) linear(k kernelRecipe) filterRecipe {
	access := reshuffle.Access(d.IntN(2))
	reshuffled := func(k *kernel.Kernel) (*reshuffle.Filter, error) { return reshuffle.New(k, access) }
	return oneOf(d,
		ofKernel("Correlate", imfilter.Correlate, k),
		ofKernel("Convolve", imfilter.Convolve, k),
		ofKernel("fir.New", fir.New, k),
		ofKernel("fft.New", fft.New, k),
		ofKernel(fmt.Sprint("reshuffle.New/", int(access)), reshuffled, k),
	)
}

func (d dice) ranks(dims int) filterRecipe {
	k := d.support(dims)
	percent := oneOf(d, 0, 10, 75, 100.0)
	element := reshuffle.Element(d.IntN(3))
	percentile := func(k *kernel.Kernel) (grid.Filter, error) { return imfilter.Percentile(k, percent) }
	second := func(k *kernel.Kernel) (*rank.Filter, error) { return rank.New(k, 1) }
	dilate := func(k *kernel.Kernel) (*reshuffle.Filter, error) { return reshuffle.Dilate(k, element) }
	erode := func(k *kernel.Kernel) (*reshuffle.Filter, error) { return reshuffle.Erode(k, element) }
	if d.percent(30) {
		return ofKernel("Median", imfilter.Median, k)
	}
	return oneOf(d,
		ofKernel(fmt.Sprint("Percentile/", percent), percentile, k),
		ofKernel("rank.New/1", second, k),
		ofKernel("Dilate", imfilter.Dilate, k),
		ofKernel("Erode", imfilter.Erode, k),
		ofKernel("Opening", imfilter.Opening, k),
		ofKernel("Closing", imfilter.Closing, k),
		ofKernel(fmt.Sprint("reshuffle.Dilate/", int(element)), dilate, k),
		ofKernel(fmt.Sprint("reshuffle.Erode/", int(element)), erode, k),
	)
}

func (d dice) quadratic(dims int) filterRecipe {
	window := []int{d.between(1, 3), d.between(1, 5)}[max(2-dims, 0):]
	neighbours := volterra.Neighbours(d.IntN(3))
	dense := func() (*volterra.Filter, error) {
		n := product(window)
		weights := randomKernel(1, -0.2, []int{n + n*(n+1)/2}).Weights()
		return volterra.New(weights[:n], weights[n:], window...)
	}
	return oneOf(d,
		named(fmt.Sprint("volterra.New", window), dense),
		named("volterra.Edges", volterra.Edges),
		named("volterra.Sharpen", func() (*volterra.Filter, error) { return volterra.Sharpen(1) }),
		named(fmt.Sprint("volterra.Teager/", int(neighbours)), func() (*volterra.Filter, error) { return volterra.Teager(neighbours) }),
	)
}

func (d dice) sigma(dims int) []float64 {
	sigma := make([]float64, oneOf(d, 1, 1, dims))
	for axis := range sigma {
		sigma[axis] = oneOf(d, 0, 0.5, 0.8, 1, 1, 1.5, 2, 2, 2.5, 3, 5, 10, 17, 40)
	}
	return sigma
}

// window is a kernel's shape, most often a small square.
func (d dice) window(dims int) []int {
	shape := make([]int, oneOf(d, min(dims, 2), dims))
	longest := []int{40, 23, 5, 3}[len(shape)-1]
	side := min(oneOf(d, 3, 3, 3, 5, 5, 7, 9, 15), longest)
	square := d.percent(60)
	for axis := range shape {
		shape[axis] = side
		if !square {
			shape[axis] = oneOf(d, 1, d.between(1, longest), d.between(1, longest))
		}
	}
	return shape
}

func (d dice) dense(shape []int, low float64) kernelRecipe {
	seed := d.Uint64()
	return kernelRecipe{fmt.Sprint("dense", shape), func() *kernel.Kernel { return randomKernel(seed, low, shape) }}
}

// support is a kernel with no negative weight.
func (d dice) support(dims int) kernelRecipe {
	shape := d.window(dims)
	radius := float64(d.between(2, 18)) / 2
	switch n := d.IntN(10); {
	case n < 2 && dims > 1:
		return kernelRecipe{fmt.Sprint("disk ", radius), func() *kernel.Kernel { return must(kernel.Disk(radius)) }}
	case n == 2 && dims > 1:
		angle := oneOf(d, 0.3, math.Pi/4, -math.Pi/4)
		return kernelRecipe{fmt.Sprintf("line %v at %.2f", 2*radius, angle), func() *kernel.Kernel { return must(kernel.Motion(2*radius, angle)) }}
	case n == 3:
		seed := d.Uint64()
		return kernelRecipe{fmt.Sprint("sparse", shape), func() *kernel.Kernel { return sparseKernel(seed, shape) }}
	case n == 4:
		return kernelRecipe{fmt.Sprint("Gaussian", shape), func() *kernel.Kernel { return must(kernel.Gaussian(radius, shape...)) }}
	default:
		return kernelRecipe{fmt.Sprint("box", shape), func() *kernel.Kernel { return must(kernel.Box(shape...)) }}
	}
}

// sparseKernel has holes, few different weights, and its anchor anywhere.
func sparseKernel(seed uint64, shape []int) *kernel.Kernel {
	r := rand.New(rand.NewPCG(seed, 3))
	k := must(kernel.FromFunc(func([]int) float64 { return float64(r.IntN(3)) }, shape...))
	anchor := make([]int, len(shape))
	for axis := range anchor {
		anchor[axis] = r.IntN(shape[axis])
	}
	return must(must(k.Normalize()).WithAnchor(anchor...))
}
