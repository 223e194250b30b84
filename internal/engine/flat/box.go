package flat

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

const maxWidth = 1 << 20

// box has a line for each of the last axes, or one for all.
type box []*axisWindow

// Box describes the mean over the given width per axis, anchored at width/2. It heeds Source.Step.
func Box(engine string, width []int) (sweep.Spec, error) {
	return boxOf(engine, width, func(width int) int { return width / 2 })
}

// FlippedBox is the mean over the outputs of Box whose windows hold a sample. They differ for an even width.
func FlippedBox(engine string, width []int) (sweep.Spec, error) {
	return boxOf(engine, width, func(width int) int { return (width - 1) / 2 })
}

func boxOf(engine string, width []int, anchor func(width int) int) (sweep.Spec, error) {
	if len(width) == 0 || len(width) > geom.MaxAxes {
		return sweep.Spec{}, fmt.Errorf("width has %d values, want 1 to %d", len(width), geom.MaxAxes)
	}
	b := make(box, len(width))
	for i, w := range width {
		if w < 1 || w > maxWidth {
			return sweep.Spec{}, fmt.Errorf("width is %d, want 1 to %d", w, maxWidth)
		}
		b[i] = newLine(geom.Span{Lo: -anchor(w), Hi: w - anchor(w)})
	}
	lines := sweep.Separable[*axisWindow]{On: b.on}
	cost := func(dims int) grid.Cost {
		cost := costOf(lines, dims, true)
		cost.Multiplications = min(cost.Additions, 1)
		return cost
	}
	spec := sweep.Spec{Name: fmt.Sprint(engine, " ", width), Axes: geom.AxesOf(width), Average: true, Reach: lines.Reach, Cost: cost, Plan: b.plan}
	return spec.AlsoPrecise(), nil
}

func (b box) on(axis, dims int) *axisWindow {
	l, _ := geom.OnAxis(b, axis, dims)
	return l
}

// volume is the number of samples in the window, on the axes from first on.
func (b box) volume(first, dims int) float64 {
	volume := 1.0
	for axis := first; axis < geom.MaxAxes; axis++ {
		volume *= float64(b.on(axis, dims).offsets().Len())
	}
	return volume
}

// plan sums integers without a division between the passes, so that they are rounded once.
func (b box) plan(in sweep.Signal) sweep.Signal {
	const longAxis, exactFloats = 32, 1 << 24
	const shortestWords = simd.CombineBytes / 2 // shorter rows would be mostly padding
	volume := b.volume(0, in.Dims)
	inOnePass := volume == b.volume(geom.Y, in.Dims) && in.Size[geom.X] > longAxis && (in.Dims <= 2 || in.Size[geom.Y] > longAxis)
	inOnePass = inOnePass && slices.Max(in.Step[:]) == 1
	inIntegers := sweep.Separable[*axisWindow]{On: b.on, Plane: meanOfIntegers}.Plan
	switch {
	case inOnePass && in.BytesToBytes():
		return in.WhereOpaque(inIntegers, func(in sweep.Signal) sweep.Signal { return meanOfStraightBytes(in, inIntegers) })
	case inOnePass && in.Precision == simd.Uint16 && in.InIntegers() && in.Size[geom.X]*in.Channels >= shortestWords:
		return inIntegers(in)
	case in.Floating() || volume > exactFloats || in.Arithmetic() == simd.Float64:
		return sweep.Separable[*axisWindow]{On: b.on, Plane: meanOfFloats, Linear: true}.Plan(in)
	}
	sums := sweep.Separable[*axisWindow]{On: b.on, Plane: sumOfFloats, Linear: true}.Plan(in.Part())
	channels := in.Channels
	means := sweep.Map(sums, func(row []float32, _ [][]float32, pixels int) { simd.Divide(row, pixels*channels, float32(volume)) })
	means.Gain, means.Fill = in.Gain, in.Fill
	return means
}

// meanOfStraightBytes lets the pass read Product16 and divide by alpha itself, if both source and
// destination have straight alpha.
func meanOfStraightBytes(in sweep.Signal, mean sweep.Plan) sweep.Signal {
	if in.Stored != raster.Straight || in.DestinationModel() != raster.Straight {
		return mean(in)
	}
	in = in.InProducts()
	in.Precision = simd.Uint8
	out := mean(in)
	if out.Form == simd.Uint8 {
		out.Model = raster.Straight
	}
	return out
}
