package rank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// clustered has most samples differ in their last bits only, or in those and a few in the middle.
// The others stretch the range of keys, so that a sort by leading bits must go three levels deep.
func clustered(r *rand.Rand, channels int, shape ...int) reference.Array {
	a, centre := reference.New(channels, shape...), math.Float64bits(conformance.Pick(r, 16777217, -0.1))
	near := func() float64 { return math.Float64frombits(centre + r.Uint64N(64) + r.Uint64N(3)<<30) }
	for i := range a.Data {
		a.Data[i] = near()
		if r.IntN(10) == 0 {
			a.Data[i] = conformance.Pick(r, math.NaN(), math.Inf(1), math.Inf(-1), 1.1e300, -1e300, 5e-324, 0)
		}
	}
	a.Fill = near()
	return a
}

// wayOf names what computes the whole windows of a plane of float64.
func wayOf(e *engine, a reference.Array) string {
	src := sweep.Source{Size: raster.Pad(a.Shape, 1), Format: simd.Float64, Form: simd.Float64, Border: a.Border}
	src.Channels = a.Channels
	p := e.choose(geom.Natural, src)
	if _, isNetwork := p.whole.(*network); isNetwork {
		return methodNames[networks]
	}
	if p.whole != nil {
		return "squares"
	}
	return methodNames[p.subtiles]
}

func TestEveryMethodIsExactInFloat64(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		way       string
		preferred method
		k         *kernel.Kernel
		shape     []int
	}{
		{"squares", fastest, box(3, 3), []int{20, 70}}, {"squares", fastest, box(5, 5), []int{20, 70}},
		{"networks", networks, box(4, 3), []int{20, 70}}, {"networks", networks, box(2, 3, 3), []int{4, 9, 40}},
		{"histograms", histograms, box(4, 7), []int{30, 50}}, {"histograms", histograms, box(2, 3, 3), []int{4, 9, 40}},
		{"pivoting", pivoting, must(kernel.Disk(3)), []int{30, 50}},
		{"sliding", sliding, must(kernel.Disk(3)), []int{30, 50}}, {"sliding", sliding, box(2, 3, 3), []int{4, 9, 40}},
	} {
		for border := range grid.Ignore + 1 {
			a, rank := clustered(r, 1+r.IntN(2), c.shape...), countOf(c.k)/2
			a.Border = border
			if c.way != "squares" {
				rank = r.IntN(countOf(c.k))
			}
			want := exact(c.k, rank)(a).Data
			for _, level := range simd.Levels() {
				restore := simd.Use(level)
				e := preferring(c.preferred, c.k, rank)
				way, got := wayOf(e, a), through[float64](t, e.filter(), a)
				restore()
				if way != c.way && (c.way != "squares" || level != simd.Go) {
					t.Errorf("%v, %v: %s were taken, want %s", c.k.Shape(), level, way, c.way)
				}
				conformance.Near(t, fmt.Sprint(c.way, c.k.Shape(), " ", border, " ", level), got, want, 0)
			}
		}
	}
}
