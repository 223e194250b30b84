package compose

import (
	"math"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Mix changes whole pixels of the source, in out, given the results of some filters there.
type Mix func(out []float32, results [][]float32, channels int)

// Combine is what mix makes of the source and of each part's result, on straight colour. It keeps alpha.
func Combine(mix Mix, parts ...sweep.Spec) *sweep.Filter {
	spec := sweep.Spec{Name: "map of pixels", Skips: true}
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.Name
		spec.Axes = max(spec.Axes, part.Axes)
		spec.Skips = spec.Skips && part.Skips
	}
	if len(parts) > 0 {
		spec.Name = "combination (" + strings.Join(names, ", and ") + ")"
	}
	spec.Reach = func(dims int) geom.Point { return furthestReach(parts, dims) }
	spec.Cost = func(dims int) grid.Cost { return totalCost(parts, dims) }
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		c := &combination{mix: mix, parts: parts, meaning: in.Meaning, holes: in.Holes}
		return c.plan(in.Part())
	}
	return sweep.New(spec)
}

// combination is Combine for one source.
type combination struct {
	mix     Mix
	parts   []sweep.Spec
	meaning raster.Meaning
	holes   bool
}

// plan has the stage read the results, the source, and perhaps the source again, as a copy that
// mix cannot change. With a result first, the stage runs while that is in the cache.
func (c *combination) plan(in sweep.Signal) sweep.Signal {
	inputs := make([]sweep.Signal, 0, len(c.parts)+2)
	for i := range c.parts {
		inputs = append(inputs, in.Through(&c.parts[i]).As(raster.Straight))
	}
	source := in.As(raster.Straight)
	inputs = append(inputs, source)
	if c.needsCopy() {
		inputs = append(inputs, source)
	}
	out := sweep.Map(inputs[0], c.run, inputs[1:]...)
	out.Model = in.Model
	if in.Interim { // mix must not see the zeros that a later pass may load
		return out.Buffered()
	}
	return out
}

func (c *combination) needsCopy() bool { return c.holes || c.meaning.Model.HasAlpha() }

func (c *combination) run(row []float32, others [][]float32, pixels int) {
	n, count := pixels*c.meaning.Channels, len(c.parts)
	out, results := row, others[:count:count]
	if count > 0 { // row is the first result, and the source follows the others
		out = results[count-1]
		copy(results[1:], results)
		results[0] = row
	}
	var own []float32
	if c.needsCopy() {
		own = others[count]
	}
	if c.holes {
		c.markLastingHoles(own, results, n)
	}
	for i, result := range results {
		results[i] = result[:n:n]
	}
	c.mix(out[:n:n], results, c.meaning.Channels)
	if count > 0 {
		copy(row, out[:n])
	}
	if c.holes {
		simd.TakeHoles(row, own, own, n, float32(math.NaN()))
	}
	putAlphaBack(row, own, n, c.meaning)
}

// markLastingHoles leaves a NaN in own where no part has filled a hole, or one has made a new
// one. A comparison in mix would otherwise turn those into numbers.
func (c *combination) markLastingHoles(own []float32, results [][]float32, n int) {
	for _, result := range results {
		simd.TakeWhereNaN(own, result, n)
	}
	for i, result := range results {
		if !c.parts[i].Skips {
			simd.TakeHoles(own, result, result, n, float32(math.NaN()))
		}
	}
}
