package cases

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
	"github.com/imfilter/imfilter/runsum"
	"github.com/imfilter/imfilter/volterra"
)

// timedFilter is a filter, and the way to call it.
type timedFilter struct {
	name    string
	filter  grid.Filter
	types   []string
	small   bool // so quick that cache aliasing would show
	slow    bool // gets fewer rows
	masked  bool
	inPlace bool
	border  grid.Border
}

var (
	fewTypes  = []string{"uint8", "RGBA", "float32"}
	someTypes = slices.Concat(fewTypes, []string{"NRGBA", "uint16"})
	allTypes  = slices.Concat(someTypes, []string{"Gray", "NRGBA-translucent", "Gray16", "int16", "float64", "uint8x3"})
)

func timedFilters() []timedFilter {
	square := func(side int) *kernel.Kernel { return must(kernel.Box(side, side)) }
	dense := func(side int) *kernel.Kernel { return randomKernel(1, -0.2, []int{side, side}) }
	blur := func(sigma float64) grid.Filter { return must(imfilter.Gaussian(sigma)) }
	median := func(side int) grid.Filter { return must(imfilter.Median(square(side))) }
	diskMedian := func(radius float64) grid.Filter { return must(imfilter.Median(must(kernel.Disk(radius)))) }
	disk := must(kernel.Disk(5))
	return []timedFilter{
		{name: "blur1", filter: blur(1), types: allTypes, small: true},
		{name: "blur2", filter: blur(2), types: someTypes, small: true},
		{name: "blur10", filter: blur(10), types: allTypes},
		{name: "blur40", filter: blur(40), types: fewTypes},
		{name: "fir3", filter: must(fir.Gaussian(3)), types: fewTypes},
		{name: "sharpen", filter: must(imfilter.Sharpen(1, 1)), types: someTypes, small: true},
		{name: "gradient", filter: must(imfilter.GradientMagnitude(1.5)), types: fewTypes},
		{name: "dense3", filter: must(imfilter.Correlate(dense(3))), types: allTypes, small: true},
		{name: "dense5", filter: must(imfilter.Correlate(dense(5))), types: someTypes, small: true},
		{name: "dense7", filter: must(imfilter.Correlate(dense(7))), types: fewTypes, small: true},
		{name: "sobel", filter: must(imfilter.Correlate(must(kernel.Sobel(1, 2)))), types: someTypes, small: true},
		{name: "fft21", filter: must(fft.New(dense(21))), types: fewTypes},
		{name: "reshuffle-disk", filter: must(reshuffle.New(disk, reshuffle.SingleOutput)), types: fewTypes},
		{name: "iir", filter: must(iir.Gaussian(iir.Deriche4, 5)), types: fewTypes},
		{name: "runsum", filter: must(runsum.Gaussian(4, 10)), types: fewTypes},
		{name: "volterra", filter: must(volterra.Sharpen(1)), types: fewTypes},
		{name: "box3", filter: must(imfilter.Box(3)), types: allTypes, small: true},
		{name: "box5", filter: must(imfilter.Box(5)), types: fewTypes, small: true},
		{name: "box31", filter: must(imfilter.Box(31)), types: someTypes},
		{name: "dilate3", filter: must(imfilter.Dilate(square(3))), types: allTypes, small: true},
		{name: "dilate15", filter: must(imfilter.Dilate(square(15))), types: someTypes},
		{name: "dilate-disk", filter: must(imfilter.Dilate(disk)), types: fewTypes},
		{name: "reshuffle-dilate", filter: must(reshuffle.Dilate(disk, reshuffle.Flat)), types: fewTypes},
		{name: "opening5", filter: must(imfilter.Opening(square(5))), types: someTypes, small: true},
		{name: "median3", filter: median(3), types: allTypes, small: true},
		{name: "median5", filter: median(5), types: someTypes, small: true},
		{name: "median7", filter: median(7)},
		{name: "median9", filter: median(9), types: someTypes, slow: true},
		{name: "median11", filter: median(11)},
		{name: "median15", filter: median(15)},
		{name: "median21", filter: median(21), types: someTypes, slow: true},
		{name: "median-disk16", filter: diskMedian(16)},
		{name: "median-disk32", filter: diskMedian(32)},
		{name: "median-disk64", filter: diskMedian(64)},
		{name: "median-disk", filter: must(imfilter.Median(disk)), types: fewTypes, slow: true},
		{name: "two-blurs", filter: must(imfilter.Chain(blur(1), blur(2))), types: fewTypes},
		{name: "two-medians", filter: must(imfilter.Chain(median(3), median(3))), types: fewTypes},
		{name: "masked", filter: blur(2), types: fewTypes, masked: true},
		{name: "skip-missing", filter: must(imfilter.SkipMissing(blur(2), 0)), types: fewTypes},
		{name: "linear-light", filter: must(imfilter.InLinearLight(blur(2))), types: fewTypes},
		{name: "ignore-blur2", filter: blur(2), types: fewTypes, border: grid.Ignore},
		{name: "ignore-median3", filter: median(3), types: fewTypes, border: grid.Ignore},
		{name: "in-place-blur2", filter: blur(2), types: fewTypes, inPlace: true},
		{name: "in-place-median3", filter: median(3), types: fewTypes, inPlace: true},
	}
}

// Names lists the timed cases as filter/type/size. A size is a width, or is W×H or W×H×D written
// with an x. The cases that share a picture are neighbours.
func Names(widths []string) []string {
	var names []string
	filters := timedFilters()
	sizes := slices.Clone(widths)
	if slices.Contains(widths, "64") {
		sizes = append(sizes, "64x64")
	}
	for _, size := range sizes {
		for _, typ := range allTypes {
			for _, f := range filters {
				if slices.Contains(f.types, typ) {
					names = append(names, fmt.Sprintf("%s/%s/%s", f.name, typ, size))
				}
			}
		}
	}
	for picture := range strings.FieldsSeq(oddPictures) {
		for filter := range strings.FieldsSeq("blur1 blur10 dense3 box5 dilate3 median3") {
			names = append(names, filter+"/"+picture)
		}
	}
	return slices.AppendSeq(names, strings.FieldsSeq(largeMedians))
}

// largeMedians are those for which the programs of Adams and of Weiss have been timed.
const largeMedians = `median7/uint8/2048x2048 median11/uint8/2048x2048 median15/uint8/2048x2048
	median-disk16/uint8/2048x2048 median-disk32/uint8/2048x2048 median-disk64/uint8/2048x2048
	median-disk32/uint16/2048x2048 median7/float32/2048x2048 median-disk32/float32/2048x2048`

const oddPictures = `uint8/200000x1 float32/200000x1 uint8/5x20000 float32/5x20000 uint8/20000x5 float32/20000x5
	uint8/128x128x64 float32/128x128x64 YCbCr/2000x512`

// SmallFilters lists the quickest filters on every type, as filter/type.
func SmallFilters() []string {
	var names []string
	filters := timedFilters()
	for _, typ := range allTypes {
		for _, f := range filters {
			if f.small {
				names = append(names, f.name+"/"+typ)
			}
		}
	}
	return names
}

// randomKernel has weights drawn from low to low+1, and then scaled to a sum of 1.
func randomKernel(seed uint64, low float64, shape []int) *kernel.Kernel {
	r := rand.New(rand.NewPCG(seed, 2))
	weights := must(kernel.FromFunc(func([]int) float64 { return low + r.Float64() }, shape...))
	return must(weights.Normalize())
}
