package bench

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

func medianOf(window ...int) grid.Filter {
	return measure.Must(imfilter.Median(measure.Must(kernel.Box(window...))))
}

// BenchmarkMedian has 2²² pixels in several shapes, but for the volume.
func BenchmarkMedian(b *testing.B) {
	run := func(kind measure.Kind, shape []int, window ...int) {
		b.Run(fmt.Sprint(kind, shape, window), func(b *testing.B) {
			p := measure.NewPicture(kind, shape...)
			apply := measure.Timed(p.Run(medianOf(window...), 1))
			least := apply()
			for b.Loop() {
				least = min(least, apply())
			}
			b.ReportMetric(least, "least-ms")
		})
	}
	plane := []int{measure.Side, measure.Side}
	for _, kind := range []measure.Kind{measure.Gray, measure.Gray16, measure.Float, measure.RGBA, measure.NRGBA} {
		for _, side := range []int{3, 5, 7, 15, 31, 257} {
			run(kind, plane, side, side)
		}
	}
	const kind = measure.Float
	run(kind, []int{128, 128, 128}, 3, 3, 3)
	run(kind, []int{128, 128, 128}, 9, 9, 9)
	run(kind, []int{64, 256, 256}, 15, 1, 1)
	for _, width := range []int{5, 31, 1001} {
		run(kind, []int{1, 1 << 22}, width)
		run(kind, []int{1 << 22, 1}, width, 1)
	}
	run(kind, []int{1182, 1182, 3}, 5, 5, 1)
	run(kind, []int{1182, 1182, 3}, 3, 3, 3)
	run(kind, []int{1 << 20, 4}, 3, 3)
}

// BenchmarkMedianLimits reports the scratch of the largest windows, and the longest that a
// cancelled call goes on.
func BenchmarkMedianLimits(b *testing.B) {
	checkers := measure.Must(kernel.FromFunc(func(at []int) float64 { return float64((at[0] + at[1]) & 1) }, 2048, 2048))
	for _, c := range []struct {
		p *measure.Picture
		k *kernel.Kernel
	}{
		{square(measure.Gray), measure.Must(kernel.Disk(17))},
		{square(measure.Gray), measure.Must(kernel.Box(257, 257))},
		{square(measure.Float), measure.Must(kernel.Box(257, 257))},
		{square(measure.RGBA64), measure.Must(kernel.Box(257, 257))},
		{square(measure.Gray), measure.Must(kernel.Box(2048, 2048))},
		{square(measure.Float), measure.Must(kernel.Box(2048, 2048))},
		{square(measure.Float), checkers},
		{square(measure.Float), measure.Must(kernel.Box(1 << 22))},
		{measure.NewPicture(measure.Float, 128, 128, 128), measure.Must(kernel.Box(161, 161, 161))},
	} {
		b.Run(fmt.Sprint(c.p.Kind, c.k.Shape()), func(b *testing.B) {
			var longest time.Duration
			var most float64
			for b.Loop() {
				for delay := time.Millisecond; delay < time.Second; delay *= 2 {
					sweep.DropScratch()
					f := measure.Must(imfilter.Median(c.k))
					ctx, cancel := context.WithTimeout(b.Context(), delay)
					most = max(most, allocated(func() {
						_ = f.Apply(ctx, c.p.Dst, c.p.Src, &grid.Options{Workers: 1}) // it may finish in time
						deadline, _ := ctx.Deadline()
						longest = max(longest, time.Since(deadline))
					}))
					cancel()
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(longest.Seconds()*1000, "ms-late")
			b.ReportMetric(most/1e6, "MB")
		})
	}
}
