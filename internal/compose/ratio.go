package compose

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// overInside is an average under Ignore: the sum of what lies inside, divided by its weight.
func overInside[T simd.Float](in sweep.Signal, sum sweep.Plan) sweep.Signal {
	in = in.Part()
	values := in
	values.Border, values.Fill = grid.Constant, sweep.Fill{}
	channels := in.Channels
	ones := sweep.Map(values, func(row []T, _ [][]T, pixels int) {
		clear(row[:pixels*channels])
		simd.WeighHoles(row, row, pixels*channels, T(math.NaN()))
	})
	return ratio[T](sum(values), sum(ones), in.Picked(), 0)
}

// overPresent is an average that passes over holes: the sum of the other samples, divided by
// their weight. A hole that nothing reaches stays.
// With ignores, what lies outside under Ignore is a hole too; without, sum sees to that.
func overPresent(in sweep.Signal, sum sweep.Plan, ignores bool) sweep.Signal {
	return sweep.ByFormat(in.Arithmetic(), overPresentIn[float32], overPresentIn[float64])(in, sum, ignores)
}

func overPresentIn[T simd.Float](in sweep.Signal, sum sweep.Plan, ignores bool) sweep.Signal {
	in = in.Part().As(raster.Premultiplied)
	meaning := in.Meaning
	holed := in
	holed.Holes, holed.Model, holed.Noise = false, raster.Numbers, 0
	if in.Border == grid.Ignore && ignores {
		holed.Border, holed.Fill = grid.Constant, sweep.Flat(math.NaN())
	}
	var weights sweep.Signal
	if meaning.Model.HasAlpha() {
		weights = sweep.Recode(holed, func(row []T, pixels int) { weighByAlpha(row, pixels, meaning) })
	} else {
		weights = split[T](holed, simd.WeighHoles)
	}
	weights = sum(weights)

	// Colour is divided by its own share of alpha, which leaves it straight.
	unchanged := in.As(raster.Straight)
	if in.KeepsHoles { // it does not matter what a hole becomes
		unchanged, _ = unchanged.Unmarked(simd.FormatOf[T]())
	}
	out := ratio(sum(split[T](holed, simd.ZeroHoles)), weights, unchanged, T(weights.Noise))
	out.Model = unchanged.Model
	return out
}

// split is what part makes of each sample, and of the Fill.
func split[T simd.Float](holed sweep.Signal, part func(row, from []T, n int, mark T)) sweep.Signal {
	source, mark := holed.Unmarked(simd.FormatOf[T]())
	channels := holed.Channels
	out := sweep.Derive(source, func(row, from []T, pixels int) { part(row, from, pixels*channels, T(mark)) })
	if holed.Axis(geom.X).Filled() {
		fill := make([]T, simd.Block)
		fill[0], fill[1] = T(holed.Fill.Colour), T(holed.Fill.Alpha)
		part(fill, fill, 2, T(math.NaN()))
		out.Fill = sweep.Fill{Colour: float64(fill[0]), Alpha: float64(fill[1])}
	}
	return out
}

// weighByAlpha replaces samples by what they count for: 0 for a hole, 1 for alpha, and colour by its alpha.
func weighByAlpha[T simd.Float](row []T, pixels int, meaning raster.Meaning) {
	for i, value := range row[:4*pixels] {
		switch {
		case math.IsNaN(float64(value)):
			row[i] = 0
		case i%4 == 3:
			row[i] = 1
		default:
			row[i] = row[i|3] / T(meaning.White)
		}
	}
}

// ratio is sums/weights, and otherwise where the weights do not pass floor.
func ratio[T simd.Float](sums, weights, otherwise sweep.Signal, floor T) sweep.Signal {
	channels := sums.Channels
	out := sweep.Map(sums, func(row []T, others [][]T, pixels int) {
		simd.Ratio(row, others[0], others[1], pixels*channels, floor)
	}, weights, otherwise).ReadingOnly()
	out.Gain = 1
	return out
}
