package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
)

// BenchmarkKeepMissing compares with the plain filter on a picture without holes. The holes are
// single samples all over it, so that no area is spared.
func BenchmarkKeepMissing(b *testing.B) {
	whole := measure.NewPicture(measure.Float, 1080, 1920)
	for _, f := range []struct {
		name string
		grid.Filter
	}{
		{"σ=1", measure.Must(imfilter.Gaussian(1))}, {"σ=2", measure.Must(imfilter.Gaussian(2))}, {"σ=10", measure.Must(imfilter.Gaussian(10))},
		{"median 5", measure.Must(imfilter.Median(measure.Must(kernel.Box(5, 5))))},
	} {
		for _, values := range [][]float64{{math.NaN()}, {-9999}} {
			keeping := measure.Must(imfilter.KeepMissing(f.Filter, values...))
			holed, r := measure.NewPicture(measure.Float, 1080, 1920), rand.New(rand.NewPCG(1, 2))
			for _, i := range r.Perm(len(holed.Floats))[:len(holed.Floats)/10] {
				holed.Floats[i] = float32(values[0])
			}
			name := fmt.Sprint(f.name, "/", values[0])
			ratio(b, name+"/a tenth", "×plain", holed.Run(keeping, 1), whole.Run(f, 1))
			ratio(b, name+"/none", "×plain", whole.Run(keeping, 1), whole.Run(f, 1))
		}
	}
}
