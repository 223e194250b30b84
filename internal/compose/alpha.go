// Package compose has the stages that work pixel by pixel, and the filters that are made of
// other filters with them. It holds every rule for alpha, for missing samples and for the
// border Ignore, so that an engine computes on plain channels.
//
// An engine passes its Spec through one of [Linear], [Ordered] and [AsStored].
package compose

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// plan is a Spec's Plan.
type plan = func(sweep.Signal) sweep.Signal

// Linear is the filter for a Spec of weighted sums, which it runs on premultiplied colour. An
// Average filters alpha too. Any other keeps alpha, and takes hidden neighbours to have the
// pixel's own colour.
func Linear(spec sweep.Spec) *sweep.Filter {
	sum := spec.Plan
	spec.Linear = true
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.As(raster.Premultiplied)
		in.Gain, in.Noise = 1, 0
		switch {
		case spec.Average && in.Holes:
			return overPresent(in, sum, true)
		case spec.Average && in.Border == grid.Ignore:
			return overInside(in, sum)
		case spec.Average:
			return keepingOpaque(sum(in))
		case in.Border == grid.Ignore:
			return refuseIgnore(in, spec.Name)
		case in.Model.HasAlpha():
			return keepingAlpha(sum(in.Part()), in.Picked())
		}
		return sum(in)
	}
	return sweep.New(spec)
}

func refuseIgnore(in sweep.Signal, name string) sweep.Signal {
	return in.Fail(fmt.Errorf("Options.Border is Ignore, but %s is neither an average nor a rank filter, so it cannot do without what lies outside", name))
}

// keepingOpaque makes up in alpha for weights whose sum is not quite 1.
func keepingOpaque(mean sweep.Signal) sweep.Signal {
	if math.Abs(mean.Gain-1) <= 1e-6 || !mean.Model.HasAlpha() && mean.Model != raster.Coverage {
		return mean
	}
	factor, channels := float32(1/mean.Gain), mean.Channels
	return mean.Map(func(row []float32, _ [][]float32, pixels int) {
		if channels == 4 {
			simd.ScaleAlpha(row, 4*pixels, factor)
			return
		}
		for i := range row[:pixels] {
			row[i] *= factor
		}
	})
}

func keepingAlpha(sums, own sweep.Signal) sweep.Signal {
	gain := float32(sums.Gain)
	kept := sums.Map(func(row []float32, others [][]float32, pixels int) { simd.KeepAlpha(row, others[0], 4*pixels, gain) }, own)
	return kept.WithShortcut(func(dst simd.Samples, rows [][]float32, source simd.Samples, n int) bool {
		return simd.NarrowOpaque(dst, rows, source, n, gain)
	})
}

// Ordered is the filter for a Spec that picks one of its window's samples, as a median or a
// maximum does. It filters premultiplied colour and alpha. The Spec handles Ignore itself.
func Ordered(spec sweep.Spec) *sweep.Filter {
	pick := spec.Plan
	spec.Plan = func(in sweep.Signal) sweep.Signal { return pick(in.As(raster.Premultiplied)) }
	return sweep.New(spec)
}

// AsStored is the filter for a Spec that works on colour as the source stores it, and keeps
// alpha. Unless the Spec handles Ignore itself, that is refused.
func AsStored(spec sweep.Spec, ignores bool) *sweep.Filter {
	filter := spec.Plan
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		switch {
		case in.Border == grid.Ignore && !ignores:
			return refuseIgnore(in, spec.Name)
		case !in.Model.HasAlpha():
			return filter(in)
		}
		in = in.Part().As(in.Stored)
		return filter(in).Map(func(row []float32, others [][]float32, pixels int) { simd.CopyAlpha(row, others[0], 4*pixels) }, in)
	}
	return sweep.New(spec)
}
