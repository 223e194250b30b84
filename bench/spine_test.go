package bench

import (
	"fmt"
	"image"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
)

// reshaped is the picture's samples as a plain array of another shape.
func reshaped(p *measure.Picture, shape ...int) *measure.Picture {
	count := 1
	for _, length := range shape {
		count *= length
	}
	other := *p
	other.Shape, other.Channels = shape, 1
	if p.Floats != nil {
		other.Src, other.Dst = measure.Must(grid.Of(p.Floats[:count], shape...)), measure.Must(grid.Of(p.FloatsOut[:count], shape...))
	} else {
		other.Src, other.Dst = measure.Must(grid.Of(p.In[:count], shape...)), measure.Must(grid.Of(p.Out[:count], shape...))
	}
	return &other
}

// BenchmarkThinShapes compares 4 million samples in each shape with a square of them.
func BenchmarkThinShapes(b *testing.B) {
	const n = 4_000_000
	p := measure.NewPicture(measure.Float, 2000, 2000)
	for _, f := range []struct {
		name string
		grid.Filter
	}{
		{"σ=1", measure.Must(imfilter.Gaussian(1))}, {"σ=30", measure.Must(imfilter.Gaussian(30))},
		{"Deriche4", measure.Must(iir.Gaussian(iir.Deriche4, 10))},
	} {
		for _, shape := range [][]int{{n}, {n / 5, 5}, {5, n / 5}, {n / 20, 20}, {20, n / 20}, {n / 40, 40}, {40, n / 40}} {
			ratio(b, fmt.Sprint(f.name, "/", shape), "×square", reshaped(p, shape...).Run(f, 1), p.Run(f, 1))
		}
	}
	dense := measure.Must(fir.New(measure.RandomKernel(3, 3)))
	for _, shape := range [][]int{{n / 5, 5}, {5, n / 5}} {
		ratio(b, fmt.Sprint("dense 3/", shape), "×square", reshaped(p, shape...).Run(dense, 1), p.Run(dense, 1))
	}
}

// BenchmarkColourAsAnAxis compares an H×W×3 array with the same samples interleaved.
func BenchmarkColourAsAnAxis(b *testing.B) {
	floats := measure.NewPicture(measure.Float, measure.Side, 3*measure.Side)
	floats.Src = measure.Must(grid.Interleaved(floats.Floats, 3, measure.Side, measure.Side))
	floats.Dst = measure.Must(grid.Interleaved(floats.FloatsOut, 3, measure.Side, measure.Side))
	for _, p := range []*measure.Picture{square(measure.RGB), floats} {
		axes := reshaped(p, measure.Side, measure.Side, 3)
		ratio(b, string(p.Kind), "×interleaved", axes.Run(measure.Must(imfilter.Gaussian(5, 5, 0)), 1), p.Run(measure.Must(imfilter.Gaussian(5)), 1))
	}
}

func byteVolume() *measure.Picture {
	return reshaped(measure.NewPicture(measure.Gray, 256*512, 512), 256, 512, 512)
}

func BenchmarkVolume(b *testing.B) {
	p := byteVolume()
	for _, sigma := range []float64{2, 8} {
		run(b, fmt.Sprint("σ=", sigma), p, measure.Must(imfilter.Gaussian(sigma)))
	}
}

// BenchmarkStageScratch has the filters that keep something between their steps, or much in one.
func BenchmarkStageScratch(b *testing.B) {
	volume := byteVolume()
	for _, sigma := range []float64{2, 8} {
		scratch(b, fmt.Sprint("volume/σ=", sigma), volume, func() grid.Filter { return measure.Must(imfilter.Gaussian(sigma)) })
	}
	scratch(b, "fir σ=2000", measure.NewPicture(measure.RGBA, 1500, 2000), func() grid.Filter { return measure.Must(fir.Gaussian(2000)) })
	for _, kind := range []measure.Kind{measure.RGBA, measure.Gray, measure.Float} {
		for _, sigma := range []float64{2, 10, 40} {
			scratch(b, fmt.Sprint("chain/", kind, "/σ=", sigma), square(kind), func() grid.Filter {
				blur := measure.Must(imfilter.Gaussian(sigma))
				return measure.Must(imfilter.Chain(blur, blur))
			})
		}
	}
}

// tenth is a mask of which a tenth is white: a disk, or with spots 64 small ones.
func tenth(spots bool) grid.Grid {
	mask, cell := image.NewGray(image.Rect(0, 0, measure.Side, measure.Side)), measure.Side
	if spots {
		cell /= 8
	}
	for i := range mask.Pix {
		x, y := float64(i%cell-cell/2), float64(i/measure.Side%cell-cell/2)
		if 3.1416*(x*x+y*y) < float64(cell*cell)/10 {
			mask.Pix[i] = 255
		}
	}
	return grid.FromImage(mask)
}

// BenchmarkComposed compares filters made of a blur with that blur.
func BenchmarkComposed(b *testing.B) {
	p, blur := square(measure.RGBA), measure.Must(imfilter.Gaussian(10))
	plain := p.Run(blur, 1)
	ratio(b, "linear light", "×plain", p.Run(measure.Must(imfilter.InLinearLight(blur)), 1), plain)
	for _, sigma := range []float64{2, 10} {
		one := measure.Must(imfilter.Gaussian(sigma))
		ratio(b, fmt.Sprint("chain of two, σ=", sigma), "×plain", p.Run(measure.Must(imfilter.Chain(one, one)), 1), p.Run(one, 1))
	}
	masked := measure.Must(imfilter.Masked(blur, tenth(false)))
	ratio(b, "mask of a tenth", "×plain", p.Run(masked, 1), plain)
	ratio(b, "mask of a tenth in spots", "×plain", p.Run(measure.Must(imfilter.Masked(blur, tenth(true))), 1), plain)
	ratio(b, "a bare copy", "×plain", p.Copy, plain)
	inPlace := square(measure.RGBA)
	inPlace.Dst = inPlace.Src
	ratio(b, "mask of a tenth in place", "×plain", inPlace.Run(masked, 1), inPlace.Run(blur, 1))
	floats := square(measure.Float)
	ratio(b, "skipping NaN", "×plain", floats.Run(measure.Must(imfilter.SkipMissing(blur)), 1), floats.Run(blur, 1))
}
