package sweep_test

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
)

func TestSoftAlphaIsRankedAndAveragedInProducts(t *testing.T) {
	const width, height = 90, 7
	random, src := rand.New(rand.NewPCG(1, 2)), image.NewNRGBA(image.Rect(0, 0, width, height))
	for i := range src.Pix {
		src.Pix[i] = byte(random.IntN(256) >> (i / src.Stride))
	}
	line := made(kernel.Box(1, 3))
	for _, c := range []struct {
		f      grid.Filter
		out    simd.Format
		reduce func(sorted []float64) float64
	}{
		{made(imfilter.Dilate(line)), simd.Product16, slices.Max[[]float64]},
		{made(imfilter.Median(line)), simd.Product16, func(v []float64) float64 { return v[1] }},
		{made(imfilter.Box(1, 3)), simd.Uint8, func(v []float64) float64 { return (v[0] + v[1] + v[2]) / 3 }},
	} {
		for _, opts := range []*grid.Options{{Border: grid.Wrap}, {Border: grid.Constant, Fill: 255}} {
			premultiplied := func(x, y, channel int) float64 {
				var window []float64
				for _, at := range []int{x - 1, x, x + 1} {
					p := src.Pix[src.PixOffset((at+width)%width, y):]
					if opts.Border == grid.Constant && (at < 0 || at == width) {
						p = []byte{255, 255, 255, 255}
					}
					window = append(window, float64([]byte{p[0], p[1], p[2], 255}[channel])*float64(p[3])/255)
				}
				return c.reduce(slices.Sorted(slices.Values(window)))
			}
			dst := image.NewNRGBA(src.Rect)
			f, ran := sweep.Watched(made(sweep.SpecOf(c.f)))
			conformance.Must(t, imfilter.Draw(dst, src, f, opts))
			for i, got := range dst.Pix {
				x, y := i/4%width, i/4/width
				want := premultiplied(x, y, 3)
				if i%4 != 3 && want > 0.5 {
					want = 255 * premultiplied(x, y, i%4) / want
				} else if i%4 != 3 {
					want = 0
				}
				if math.Abs(float64(got)-want) > 0.5001 || !ran[sweep.Formats{In: simd.Product16, Out: c.out}] {
					t.Fatalf("%v, %+v: byte %d is %d, want %v; the passes had %v", c.f, *opts, i, got, want, ran)
				}
			}
		}
	}
}
