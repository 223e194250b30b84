package runsum

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// residue is the most that a running sum keeps of samples that it has passed.
const residue = 4e-5

func newPass(down, across *axisSlices, src sweep.Source) sweep.Pass {
	down, across = down.foldedTo(src.Axis(geom.Y)), across.foldedTo(src.Axis(geom.X))
	rowStep, pixelStep := src.Step[geom.Y], src.Step[geom.X]
	// A tile's sums down the columns start at its top.
	pass := sweep.Pass{Sum: &sweep.Sum{Gain: 1, Noise: residue}}
	pass.Tiling = sweep.Tiling{Width: sweep.StripWidth(1536, src.Channels), Height: max(down.restart()/rowStep, 1)}
	if down != nil {
		pass.Sum.Gain *= down.gain
	}
	if across != nil {
		pass.Sum.Gain *= across.gain
		pass.Width = max(pass.Width, min(6*across.window.Len(), 1536), across.window.Len())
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

func runColumns(t *sweep.Tile, down *axisSlices, step int) {
	c, out := newColumns(down, t, t.Xs, step), sweep.Write[float32](t)
	for y := range t.Bands(t.Ys, simd.Cell) {
		for xs := range geom.Pieces(t.Xs, c.piece) {
			out.Store(c.next(geom.Span{Lo: y, Hi: min(y+simd.Cell, t.Ys.Hi)}, xs), y, xs)
		}
	}
}

func runPlane(t *sweep.Tile, down, across *axisSlices, rowStep, pixelStep int) {
	height, xs := max(sweep.BlockPixels(t.Channels), simd.Cell), across.reads(t.Xs, pixelStep)
	in, out := t.SourceLanes(xs, height, 1), t.Lanes(t.Xs, height, 0)
	c, r := newColumns(down, t, in.Source, rowStep), newRows(across, t, in.Pixel, pixelStep)
	fill := t.Fill
	if down != nil {
		fill = fill.Times(down.gain)
	}
	for top := range t.Bands(t.Ys, height) {
		ys := geom.Span{Lo: top, Hi: min(top+height, t.Ys.Hi)}
		for part := range geom.Pieces(ys, simd.Cell) {
			for xs := range geom.Pieces(in.Source, c.piece) {
				in.Put(c.next(part, xs), part.Lo-top, xs)
			}
		}
		in.Extend(fill)
		r.filter(&out, &in, t.Xs)
		for part := range geom.Pieces(ys, simd.Cell) {
			out.Store(c.out, part.Lo-top, part.Lo, height)
		}
	}
}
