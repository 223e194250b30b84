package separable

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Term is the product of a line down the columns and one across the rows.
type Term struct{ Down, Across *Line }

// Plane is a sum of terms whose lines have the same extents. A nil line, which only a
// single term may have, leaves its axis alone.
type Plane struct {
	terms  []Term
	down   *simd.Stencil // for several terms
	window geom.Window
}

// NewPlane compiles the terms, and keeps them.
func NewPlane(terms ...Term) *Plane {
	p := &Plane{terms: terms}
	p.window.Before[geom.Y], p.window.After[geom.Y] = terms[0].Down.extent()
	p.window.Before[geom.X], p.window.After[geom.X] = terms[0].Across.extent()
	if len(terms) > 1 {
		var taps []simd.Tap
		for layer, term := range terms {
			taps = append(taps, term.Down.column(layer, len(terms))...)
		}
		p.down = simd.NewStencil(taps, len(terms))
	}
	return p
}

// Product is the Plane of a sweep.Separable.
func Product(down, across *Line, src sweep.Source) sweep.Pass {
	return NewPlane(Term{down, across}).Pass(src)
}

// Pass runs the plane.
func (p *Plane) Pass(src sweep.Source) sweep.Pass {
	down, across := src.Axis(geom.Y), src.Axis(geom.X)
	if reach := p.window.Reach(); reach[geom.Y] > down.Length || reach[geom.X] > across.Length {
		folded := make([]Term, len(p.terms))
		for i, term := range p.terms {
			folded[i] = Term{term.Down.foldedTo(down), term.Across.foldedTo(across)}
		}
		p = NewPlane(folded...)
	}
	pass := sweep.WindowPass(p.window, src, p.run)
	pass.Sum = &sweep.Sum{}
	// A ring in the first cache repays narrow tiles, up to a point. Floats wait for memory
	// instead, which streams long rows best.
	const firstCacheFloats, narrowest = simd.L1Bytes / 4 * 11 / 10, 384
	floats := firstCacheFloats / ((p.window.Size()[geom.Y] + simd.Band - 1) * len(p.terms))
	if floats >= narrowest && src.Format != simd.Float32 {
		pass.Width = max(sweep.StripWidth(floats, src.Channels), 4*p.window.Size()[geom.X])
	}
	taps := 0
	for _, term := range p.terms {
		taps = max(taps, term.Down.taps(), term.Across.taps())
		pass.Sum.Gain += term.Down.gain() * term.Across.gain()
	}
	return pass.ForTaps(taps, src)
}

func (p *Plane) run(t *sweep.Tile) {
	above, below := p.window.Before[geom.Y], p.window.After[geom.Y]
	hasDown := p.terms[0].Down != nil
	if hasDown && p.terms[0].Across == nil {
		sumWindows(t, p.window, p.applyDown)
		return
	}
	if hasDown {
		t.CheckResults(p.window)
	}
	n := t.Xs.Len() * t.Channels
	out, band := sweep.Write[float32](t), sweep.Band{Step: 1, Xs: t.Xs, Scratch: sweep.Rows[float32](t, simd.Band, n)}
	ys := geom.Span{Lo: t.Ys.Lo + below - simd.RoundUp(above+below, simd.Band), Hi: t.Ys.Hi + below}
	across := p.newAcross(t, band.Scratch)
	ring := sweep.NewRing[float32](t, ys.Lo, above+simd.Band+below, len(p.terms), across.ringWidth)
	for top := range t.Bands(ys, simd.Band) {
		rows := across.push(&ring)
		switch y := top - below; {
		case y < t.Ys.Lo:
		case p.terms[0].Down == nil:
			out.Store(rows, y, t.Xs)
		default:
			band.Y, band.Fetch = y, across.in.Upcoming(top+across.ahead)
			out.StoreBand(&band, func(sink *simd.Sink) { p.applyDown(sink, ring.From(y-above), n) })
		}
	}
}

func (p *Plane) applyDown(dst *simd.Sink, src [][]float32, n int) {
	if p.down != nil {
		p.down.Apply(dst, src, n, 1)
		return
	}
	p.terms[0].Down.Down(dst, src, n)
}
