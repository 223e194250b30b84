package multirate

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// across changes the rate of a Cell of rows along X, with a row in each lane.
type across struct {
	*spline
	tile              *sweep.Tile
	blur              []float32
	fine, low, smooth sweep.Lanes
	lows, smooths     geom.Span // the low-rate pixels before and after the blur
	periods           geom.Span
}

func newAcross(l *axisBlur, t *sweep.Tile) across {
	a := across{spline: l.whole[0], tile: t, blur: l.blur.Weights()}
	a.periods = a.spline.periods(t.Xs)
	a.smooths = a.periods.Grow(a.neighbours())
	a.lows = a.smooths.Grow(l.blur.Reach(), l.blur.Reach())
	a.fine = t.SourceLanes(a.support(a.lows), simd.Cell, simd.CellGroup*a.factor)
	a.low, a.smooth = t.Lanes(a.lows, simd.Cell, simd.CellGroup), t.Lanes(a.smooths, simd.Cell, simd.CellGroup)
	return a
}

// reduce decimates and blurs the pixels a.fine.Source of src into a.smooths of dst.
func (a *across) reduce(dst, src [][]float32, fill sweep.Fill) {
	pixel := a.fine.Pixel
	a.fine.Put(src, 0, a.fine.Source)
	a.fine.Extend(fill)
	samples, low := a.fine.From(a.support(a.lows).Lo), a.low.From(a.lows.Lo)
	for c := 0; c < pixel; c += simd.Cell {
		simd.Resample(low[c:], samples[c:], a.weights, a.lows.Len(), simd.Steps{Dst: pixel, Src: pixel * a.factor}, pixel)
	}
	simd.Resample(a.smooth.From(a.smooths.Lo), low, a.blur, a.smooths.Len()*a.tile.Channels, simd.Steps{Dst: simd.Cell, Src: simd.Cell}, pixel)
	a.smooth.Get(dst, 0, a.smooths)
}

// expand interpolates the pixels a.smooths of src into the tile's pixels of dst.
func (a *across) expand(dst, src [][]float32) {
	pixel := a.fine.Pixel
	a.smooth.Put(src, 0, a.smooths)
	for p, ph := range a.phases {
		to, from := a.fine.From(a.periods.Lo*a.factor+p), a.smooth.From(a.periods.Lo+ph.first)
		for c := 0; c < pixel; c += simd.Cell {
			simd.Resample(to[c:], from[c:], ph.weights, a.periods.Len(), simd.Steps{Dst: pixel * a.factor, Src: pixel}, pixel)
		}
	}
	a.fine.Get(dst, 0, a.tile.Xs)
}
