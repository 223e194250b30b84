package compose

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// normalized is an average of the samples that count, divided by the weight that fell on them.
// Holes do not count, nor under Ignore what lies outside. Where nothing does, a sample stays.
func normalized(in sweep.Signal, average plan) sweep.Signal {
	in = in.Part()
	counted := in
	counted.Holes, counted.Noise = false, 0
	if in.Border == grid.Ignore {
		counted.Border, counted.Fill = grid.Constant, sweep.Flat(float32(math.NaN()))
	}
	values, weights := splitHoles(counted)
	if !in.Holes { // a NaN is a sample like any other
		zero := values.Fill
		values = counted
		values.Fill = zero
		weights = allPresent(counted)
	}
	return ratio(in, average(values), average(weights))
}

// splitHoles gives the samples with zeros in their holes, and 1 for each that is no hole.
func splitHoles(in sweep.Signal) (values, weights sweep.Signal) {
	channels := in.Channels
	in.Holes = false
	values = in.Recode(func(row []float32, pixels int) { simd.ZeroNaN(row, pixels*channels) })
	weights = in.Recode(func(row []float32, pixels int) { simd.Presence(row, pixels*channels) })
	return values, weights
}

func allPresent(in sweep.Signal) sweep.Signal {
	channels := in.Channels
	weights := in.Map(func(row []float32, _ [][]float32, pixels int) {
		clear(row[:pixels*channels])
		simd.Presence(row, pixels*channels)
	})
	weights.Fill = sweep.Fill{}
	return weights
}

func ratio(in, sums, weights sweep.Signal) sweep.Signal {
	channels := in.Channels
	var floor float32
	if in.Holes {
		floor = float32(weights.Noise)
	}
	out := sums.Map(func(row []float32, others [][]float32, pixels int) {
		simd.Ratio(row, others[0], others[1], pixels*channels, floor)
	}, weights, in.Picked())
	out.Gain, out.Noise = 1, in.Noise+sums.Noise
	return out
}

// skippingHoles is normalized for a whole filter, which sees to alpha and the border itself.
func skippingHoles(in sweep.Signal, average plan) sweep.Signal {
	in = in.Part().As(raster.Premultiplied)
	values, weights := splitHoles(in)
	values.Model, weights.Model = raster.Numbers, raster.Numbers
	sums := average(values)
	sums.Model = in.Model
	return ratio(in, sums, average(weights))
}
