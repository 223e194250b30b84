package rank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// BenchmarkMethods times each method beside the planner's pick, on a photograph with some noise.
func BenchmarkMethods(b *testing.B) {
	photo, r := reference.FromImage(must(reference.Photograph("camera"))), rand.New(rand.NewPCG(1, 1))
	a := reference.New(1, 1024, 1024)
	reference.Each(a.Shape, func(index int, at []int) {
		a.Data[index] = photo.Data[at[0]%photo.Shape[0]*photo.Shape[1]+at[1]%photo.Shape[1]] + r.Float64()/255
	})
	timeMethods[uint8](b, a)
	timeMethods[uint16](b, a)
	timeMethods[float32](b, a)
}

func timeMethods[T grid.Number](b *testing.B, a reference.Array) {
	_, white, _ := reference.Limits[T]()
	scaled := a.Blank()
	for i, v := range a.Data {
		scaled.Data[i] = v * white
	}
	dst, src := reference.View(a, make([]T, len(a.Data))), reference.View(a, reference.Samples[T](scaled))
	kernels := []*kernel.Kernel{box(1, 31), box(1, 301), must(kernel.Disk(3)), must(kernel.Disk(7)), must(kernel.Disk(15))}
	for _, side := range []int{3, 5, 7, 11, 15, 21, 31, 101, 257} {
		kernels = append(kernels, box(side, side))
	}
	for _, k := range kernels {
		count := countOf(k)
		b.Run(fmt.Sprintf("%T/%d in %v", T(0), count, k.Shape()), func(b *testing.B) {
			b.ReportMetric(0, "ns/op")
			for m, name := range methodNames {
				e := preferring(method(m), k, count/2)
				if method(m) == networks && count > mostTaps || method(m) == histograms && !e.support.isBox() ||
					method(m) == pivoting && symmetryOf(&e.support) == nil || method(m) == sliding && count > 4*mostTaps {
					continue
				}
				f, least := e.filter(), math.Inf(1)
				for range 3 * b.N {
					start := time.Now()
					if err := f.Apply(b.Context(), dst, src, &grid.Options{Workers: 1}); err != nil {
						b.Fatal(err)
					}
					least = min(least, float64(time.Since(start)))
				}
				b.ReportMetric(least/float64(len(a.Data)), name+"-ns")
			}
		})
	}
}
