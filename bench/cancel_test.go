package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/fft"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

// lateness is the longest that a call takes to return, of several that are cancelled ever later:
// while the first plans, and then while they compute.
func lateness(b *testing.B, f grid.Filter, p *measure.Picture) (worst time.Duration) {
	idle := runtime.NumGoroutine()
	for _, delay := range []time.Duration{5, 30, 100, 300} {
		ctx, cancel := context.WithTimeout(b.Context(), delay*time.Millisecond)
		err := f.Apply(ctx, p.Dst, p.Src, &grid.Options{Workers: 1})
		deadline, _ := ctx.Deadline()
		worst = max(worst, time.Since(deadline))
		cancel()
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			b.Fatal(err)
		}
		for runtime.NumGoroutine() > idle { // planning goes on, for the next call
			time.Sleep(time.Millisecond)
		}
	}
	return worst
}

// BenchmarkCancel shows how long a cancelled call takes to return, with huge kernels.
func BenchmarkCancel(b *testing.B) {
	type constructor = func(*kernel.Kernel) (grid.Filter, error)
	engines := []struct {
		name string
		make constructor
	}{
		{"Correlate", imfilter.Correlate},
		{"fft", func(k *kernel.Kernel) (grid.Filter, error) { return fft.New(k) }},
		{"fir", func(k *kernel.Kernel) (grid.Filter, error) { return fir.New(k) }},
		{"single output", func(k *kernel.Kernel) (grid.Filter, error) { return reshuffle.New(k, reshuffle.SingleOutput) }},
		{"single input", func(k *kernel.Kernel) (grid.Filter, error) { return reshuffle.New(k, reshuffle.SingleInput) }},
	}
	report := func(b *testing.B, f grid.Filter, shape ...int) {
		p, worst := measure.NewPicture(measure.Float, shape...), time.Duration(0)
		for b.Loop() {
			worst = max(worst, lateness(b, f, p))
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(worst)/float64(time.Millisecond), "ms")
	}
	for _, c := range []struct {
		name   string
		kernel func() *kernel.Kernel
		shape  []int
	}{
		{"disk 2000", func() *kernel.Kernel { return measure.Must(kernel.Disk(2000)) }, []int{512, 512}},
		{"disk 2000", func() *kernel.Kernel { return measure.Must(kernel.Disk(2000)) }, []int{2048, 2048}},
		{"dense 1001", func() *kernel.Kernel { return measure.RandomKernel(1001, 1001) }, []int{2048, 2048}},
		{"dense 101³", func() *kernel.Kernel { return measure.RandomKernel(101, 101, 101) }, []int{128, 128, 128}},
		{"line of 2²⁰", func() *kernel.Kernel { return measure.RandomKernel(1 << 20) }, []int{1 << 22}},
	} {
		for _, engine := range engines {
			b.Run(fmt.Sprint(engine.name, "/", c.name, " on ", c.shape), func(b *testing.B) {
				report(b, measure.Must(engine.make(c.kernel())), c.shape...)
			})
		}
	}
	for _, shape := range [][]int{{512, 512}, {4, 1 << 20}, {1 << 16, 64}, {1 << 22}} {
		b.Run(fmt.Sprint("separable/lines of 2²⁰ on ", shape), func(b *testing.B) {
			report(b, measure.Must(fir.Separable(measure.RandomKernel(1<<20))), shape...)
		})
	}
}

// BenchmarkHugeKernel is a whole job, with its planning.
func BenchmarkHugeKernel(b *testing.B) {
	p, k := measure.NewPicture(measure.RGBA, 512, 512), measure.Must(kernel.Disk(2000))
	b.ReportAllocs()
	for b.Loop() {
		p.Run(measure.Must(imfilter.Correlate(k)), 1)()
	}
}
