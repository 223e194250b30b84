package runsum

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

var Strip, StripW, RingMax = 1024, 4, 1 << 20

func newPass(down, across *line, axis int, src sweep.Source) sweep.Pass {
	down, across = down.foldedTo(src.Axis(axis)), across.foldedTo(src.Axis(sweep.X))
	rowStep, pixelStep := src.Step[axis], 1
	if axis == sweep.Y {
		pixelStep = src.Step[sweep.X]
	}
	// A tile's sums down the columns start at its top.
	pass := sweep.Pass{Gain: 1, Width: sweep.StripWidth(Strip, src.Channels), Height: max(down.restart()/rowStep, 1)}
	if down != nil {
		pass.Gain *= down.gain
	}
	if across != nil {
		pass.Gain *= across.gain
		pass.Width = max(pass.Width, min(StripW*across.window.Len(), 1024), across.window.Len())
	}
	pass.Width = max(pass.Width/pixelStep, 1)
	pass.Run = func(t *sweep.Tile) {
		if across == nil && pixelStep == 1 {
			runColumns(t, down, rowStep)
		} else {
			runPlane(t, down, across, rowStep, pixelStep)
		}
	}
	return pass
}

func runColumns(t *sweep.Tile, down *line, step int) {
	c, band := newColumns(down, t, t.Xs, step), t.Rows(simd.Band, t.Xs.Len()*t.Channels)
	for y := range t.Bands(t.Ys, simd.Band) {
		c.next(band[:min(simd.Band, t.Ys.Hi-y)])
		t.Store(band, y, t.Xs)
	}
}

func runPlane(t *sweep.Tile, down, across *line, rowStep, pixelStep int) {
	height, xs := max(sweep.BlockPixels(t.Channels), simd.Cell), across.reads(t.Xs, pixelStep)
	in, out := t.SourceLanes(xs, height, 1), t.Lanes(t.Xs, height, 0)
	c, r := newColumns(down, t, in.Source, rowStep), newRows(across, t, in.Pixel, pixelStep)
	cell, fill := t.Rows(simd.Cell, max(in.Source.Len(), t.Xs.Len())*t.Channels), t.Fill
	if down != nil {
		fill *= float32(down.gain)
	}
	for top := range t.Bands(t.Ys, height) {
		ys := sweep.Span{Lo: top, Hi: min(top+height, t.Ys.Hi)}
		for part := range sweep.Pieces(ys, simd.Cell) {
			c.next(cell[:part.Len()])
			in.Put(cell, part.Lo-top, in.Source)
		}
		in.Extend(fill)
		r.filter(&out, &in, t.Xs)
		for part := range sweep.Pieces(ys, simd.Cell) {
			out.Get(cell, part.Lo-top, t.Xs)
			t.Store(cell, part.Lo, t.Xs)
		}
	}
}
