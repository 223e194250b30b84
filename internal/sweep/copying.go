package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// copying is the pass that only moves rows, and so runs the pixel stages that lead to them.
func copying(form simd.Format, channels int) Pass {
	format := Widest(form)
	return Pass{
		In: format, Out: format,
		Tiling: Tiling{Width: StripWidth(4096, channels), Height: 256, Seamless: true},
		Run:    ByFormat(format, copyTile[float32], copyTile[float64]),
	}
}

func copyTile[T simd.Float](t *Tile) {
	in, out := Read[T](t, 0), Write[T](t)
	rows := Rows[T](t, simd.Band, t.Xs.Len()*t.Channels)
	for y := range t.Bands(t.Ys, simd.Band) {
		band := rows[:min(simd.Band, t.Ys.Hi-y)]
		in.Load(band, y, t.Xs)
		out.Store(band, y, t.Xs)
	}
}

// copied is the same samples from a pass of their own.
func (in Signal) copied() Signal {
	out := in.Then(geom.Natural, copying(in.Form, in.Channels))
	out.keeps = in.keeps
	return out
}

// Buffered is the same samples, kept in scratch for the stages that follow. The pixel stages
// that lead to them then run on no pixel that a later pass loads beyond its Reach.
func (in Signal) Buffered() Signal {
	layout := in.LayoutFor(geom.Point{})
	return in.Then(layout, copying(in.Form, in.mergedChannels(layout)))
}

// Picked is the samples at which a filter of in has its outputs.
func (in Signal) Picked() Signal {
	for axis := geom.Y; in.Step != geom.Ones; axis-- {
		layout := geom.Layout{Down: axis, Across: geom.X}
		in = in.Then(layout, picking(in.Arranged(layout)))
	}
	return in
}

func picking(src Source) Pass {
	down, across := src.Step[geom.Y], src.Step[geom.X]
	pass := Pass{Tiling: Tiling{Width: max(StripWidth(4096, src.Channels)/across, 1), Height: 256, Seamless: true}}
	pass.Run = func(t *Tile) {
		in, out := Read[float32](t, 0), Write[float32](t)
		xs := geom.Span{Lo: t.Xs.Lo * across, Hi: (t.Xs.Hi-1)*across + 1}
		rows := Rows[float32](t, 1, xs.Len()*t.Channels)
		for y := range t.Bands(t.Ys, 1) {
			in.Load(rows, y*down, xs)
			for x := range t.Xs.Len() {
				copy(rows[0][x*t.Channels:][:t.Channels], rows[0][x*across*t.Channels:])
			}
			out.Store(rows, y, t.Xs)
		}
	}
	return pass
}
