package rank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestEveryMethodPassesOverHoles(t *testing.T) {
	const outside = 1e300 // which exact passes over
	r := rand.New(rand.NewPCG(1, 2))
	a := reference.New(2, 3, 40, 37)
	a.Border = grid.Ignore
	marked := a.Blank()
	for i := range a.Data {
		a.Data[i] = conformance.Pick(r, float64(r.IntN(99)-50), float64(r.Float32()), math.Inf(1), math.NaN(), -math.NaN())
		if i%(2*37) < 16 { // some windows are all holes
			a.Data[i] = math.NaN()
		}
		marked.Data[i] = a.Data[i]
		if math.IsNaN(a.Data[i]) {
			marked.Data[i] = outside
		}
	}
	src := sweep.Source{Size: raster.Pad(a.Shape, 1), Form: simd.Float32, Holes: true}
	src.Channels = a.Channels
	for _, shape := range [][]int{{5, 5}, {2, 3, 4}} {
		for _, rank := range []int{0, 12, 17, 23} {
			want := exact(box(shape...), rank)(marked).Data
			for i, sample := range want {
				if sample == outside {
					want[i] = math.NaN()
				}
			}
			for m := networks; m <= sliding; m++ {
				if m == pivoting && len(shape) > 2 {
					continue
				}
				e := preferring(m, box(shape...), rank)
				if p := e.choose(geom.Natural, src); (p.whole != nil) != (m == networks) || m != networks && p.subtiles != m {
					t.Fatalf("%s were not taken", methodNames[m])
				}
				f := compose.SkipMissing((*sweep.Filter)(e.filter()).Spec(), nil)
				for _, level := range conformance.Levels() {
					restore, what := simd.Use(level), fmt.Sprint(methodNames[m], shape, rank, level)
					conformance.Near(t, what, conformance.Filtered[float32, float32](t, f, a), want, 0)
					conformance.Near(t, what, conformance.Filtered[float64, float64](t, f, a), want, 0)
					restore()
				}
			}
		}
	}
}
