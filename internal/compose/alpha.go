// Package compose has the stages that work pixel by pixel, and the filters that are made of
// other filters with them. It holds every rule for alpha, for missing samples and for the
// border Ignore, so that an engine computes on plain channels.
//
// An engine passes its Spec through one of [Linear], [Ordered], [AsStored] and [PreservingEdges].
package compose

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Linear is the filter for a Spec of weighted sums, which it runs on premultiplied colour. An
// Average filters alpha too. Any other keeps alpha, and takes hidden neighbours to have the
// pixel's own colour.
func Linear(spec sweep.Spec) *sweep.Filter {
	spec = Contained(spec)
	sum := spec.Plan
	spec.Linear, spec.Skips = true, spec.Average
	if spec.Precise != nil {
		spec.Precise = preciseAround(spec, func(precise sweep.Spec) *sweep.Filter {
			precise.Average = spec.Average
			return Linear(precise)
		})
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.As(raster.Premultiplied)
		in.Gain, in.Noise = 1, 0
		switch {
		case spec.Average && in.Holes:
			return overPresent(in, sum, true)
		case spec.Average && in.Border == grid.Ignore:
			return sweep.ByFormat(in.Arithmetic(), overInside[float32], overInside[float64])(in, sum)
		case spec.Average && in.KeepsHoles:
			return sweep.ByFormat(in.Arithmetic(), normalized[float32], normalized[float64])(sum(in))
		case spec.Average:
			return sweep.ByFormat(in.Arithmetic(), keepingOpaque[float32], keepingOpaque[float64])(sum(in))
		case in.Border == grid.Ignore:
			return refuseIgnore(in, spec.Name)
		case in.Model.HasAlpha():
			return sweep.ByFormat(in.Arithmetic(), keepingAlpha[float32], keepingAlpha[float64])(sum(in.Part()), in.Picked())
		}
		return sum(in)
	}
	return sweep.New(spec)
}

func refuseIgnore(in sweep.Signal, name string) sweep.Signal {
	return in.Fail(fmt.Errorf("Options.Border is Ignore, but %s is neither an average nor a rank filter, so it cannot do without what lies outside", name))
}

func hasUnitGain[T simd.Float](mean sweep.Signal) bool {
	return math.Abs(mean.Gain-1) <= sweep.ByFormat(simd.FormatOf[T](), 1e-6, 1e-13)
}

// normalized divides by the sum of the weights, as an average does beside holes.
func normalized[T simd.Float](mean sweep.Signal) sweep.Signal {
	if hasUnitGain[T](mean) {
		return mean
	}
	gain, channels := T(mean.Gain), mean.Channels
	return sweep.Map(mean, func(row []T, _ [][]T, pixels int) { simd.Divide(row, pixels*channels, gain) })
}

// keepingOpaque makes up in alpha for weights whose sum is not quite 1.
func keepingOpaque[T simd.Float](mean sweep.Signal) sweep.Signal {
	if hasUnitGain[T](mean) || !mean.Model.HasAlpha() && mean.Model != raster.Coverage {
		return mean
	}
	factor, channels := T(1/mean.Gain), mean.Channels
	return sweep.Map(mean, func(row []T, _ [][]T, pixels int) {
		if channels == 4 {
			simd.ScaleAlpha(row, 4*pixels, factor)
			return
		}
		for i := range row[:pixels] {
			row[i] *= factor
		}
	})
}

func keepingAlpha[T simd.Float](sums, own sweep.Signal) sweep.Signal {
	gain := T(sums.Gain)
	kept := sweep.Map(sums, func(row []T, others [][]T, pixels int) { simd.KeepAlpha(row, others[0], 4*pixels, gain) }, own)
	return kept.WithShortcut(func(dst simd.Samples, rows [][]float32, source simd.Samples, n int) bool {
		return simd.NarrowOpaque(dst, rows, source, n, float32(gain))
	})
}

// Ordered is the filter for a Spec that picks one of its window's samples, as a median or a
// maximum does. It filters premultiplied colour and alpha. The Spec handles Ignore and
// holes itself.
func Ordered(spec sweep.Spec) *sweep.Filter {
	pick := spec.Plan
	spec.Ordered, spec.Skips = true, true
	pickProducts := func(in sweep.Signal) sweep.Signal { return pick(in.InProducts()) }
	spec.Plan = func(in sweep.Signal) sweep.Signal { return in.As(raster.Premultiplied).WhereOpaque(pick, pickProducts) }
	return sweep.New(spec.AlsoPrecise())
}

// AsStored is the filter for a Spec that works on colour as the source stores it, and keeps
// alpha. Unless the Spec handles Ignore and holes itself, Ignore is refused.
func AsStored(spec sweep.Spec, ignores bool) *sweep.Filter {
	filter := spec.Plan
	spec.Skips = ignores
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		switch {
		case in.Border == grid.Ignore && !ignores:
			return refuseIgnore(in, spec.Name)
		case !in.Model.HasAlpha():
			return filter(in)
		}
		in = in.Part().As(in.Stored)
		return sweep.Map(filter(in), func(row []float32, others [][]float32, pixels int) { simd.CopyAlpha(row, others[0], 4*pixels) }, in)
	}
	return sweep.New(spec)
}

// putAlphaBack gives n samples of straight colour the alpha of own, and then the meaning's model.
func putAlphaBack[T simd.Float](row, own []T, n int, meaning raster.Meaning) {
	if meaning.Model.HasAlpha() {
		simd.CopyAlpha(row, own, n)
	}
	if meaning.Model == raster.Premultiplied {
		simd.MultiplyByAlpha(row, n, T(meaning.White))
	}
}
