package iir

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// tailNoise is the weight below which a response's tail, which swings about zero, means nothing.
const tailNoise = 2e-2

func newPass(down, across *axisRecursion, src sweep.Source) sweep.Pass {
	// Each tile runs up to its edges over the reach, so tiles grow with it. Down the
	// columns that costs only the state, and a limit leaves work for several goroutines.
	pass := sweep.Pass{Sum: &sweep.Sum{Gain: 1, Noise: tailNoise}}
	pass.Tiling = sweep.Tiling{Width: sweep.StripWidth(8192, src.Channels), Height: 256}
	if down != nil {
		pass.Sum.Gain *= down.gain
		pass.Height = max(pass.Height, min(6*down.reach, 1024), down.reach/4)
	}
	if across == nil {
		pass.Run = func(t *sweep.Tile) { runColumns(t, down) }
		return pass
	}
	pass.Sum.Gain *= across.gain
	pass.Width = max(min(pass.Width, 2048), 8*across.reach)
	pass.Run = func(t *sweep.Tile) { runPlane(t, down, across) }
	return pass
}

// lastBand is the top of the last band of the given height.
func lastBand(ys geom.Span, height int) int { return ys.Lo + (ys.Len()-1)/height*height }

func runColumns(t *sweep.Tile, down *axisRecursion) {
	c, out := newColumns(down, t, t.Xs), sweep.Write[float32](t)
	for y := lastBand(t.Ys, bandRows); y >= t.Ys.Lo && !t.Stopped(); y -= bandRows {
		for piece := range geom.Pieces(t.Xs, c.piece) {
			out.Store(c.finish(y, piece), y, piece)
		}
	}
}

func runPlane(t *sweep.Tile, down, across *axisRecursion) {
	// A recursion needs a Block of independent lanes to hide its latency. With fewer than
	// four channels, more rows supply them.
	height := max(sweep.BlockPixels(t.Channels), bandRows)
	forward, backward := across.leads(t.Across, t.Xs)
	in := t.SourceLanes(geom.Span{Lo: forward.period.Lo, Hi: backward.period.Hi}, height, 0)
	out, state := t.Lanes(t.Xs, height, 0), sweep.Scratch[float32](t, across.states*in.Pixel)
	c, fill := newColumns(down, t, in.Source), t.Fill
	if down != nil {
		fill = fill.Times(down.gain)
	}

	for top := lastBand(t.Ys, height); top >= t.Ys.Lo && !t.Stopped(); top -= height {
		ys := geom.Span{Lo: top, Hi: min(top+height, t.Ys.Hi)}
		for y := lastBand(ys, bandRows); y >= top; y -= bandRows {
			for piece := range geom.Pieces(in.Source, c.piece) {
				in.Put(c.finish(y, piece), y-top, piece)
			}
		}
		in.Extend(fill)
		across.runUpLanes(&forward, &in, state)
		across.forward.Run(simd.Write, out.From(t.Xs.Lo), in.From(t.Xs.Lo), state, t.Xs.Len(), in.Pixel, in.Pixel)
		across.runUpLanes(&backward, &in, state)
		across.backward.Run(simd.Add, out.From(t.Xs.Lo), in.From(t.Xs.Lo), state, t.Xs.Len(), -in.Pixel, in.Pixel)
		for y := top; y < ys.Hi; y += bandRows {
			out.Store(c.in, y-top, y, -height)
		}
	}
}

func (l *axisRecursion) runUpLanes(run *lead, in *sweep.Lanes, state []float32) {
	stride := in.Pixel
	if run.backward {
		stride = -stride
	}
	clear(state)
	l.forward.Run(simd.Discard, nil, in.From(run.period.Lo), state, run.period.Len(), stride, in.Pixel)
	l.repeat(run, state, in.Pixel)
	l.forward.Run(simd.Discard, nil, in.From(run.rest.Lo), state, run.rest.Len(), stride, in.Pixel)
}
