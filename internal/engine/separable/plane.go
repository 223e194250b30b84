package separable

import (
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
	window sweep.Window
}

// NewPlane compiles the terms, and keeps them.
func NewPlane(terms ...Term) *Plane {
	p := &Plane{terms: terms}
	p.window.Before[sweep.Y], p.window.After[sweep.Y] = terms[0].Down.extent()
	p.window.Before[sweep.X], p.window.After[sweep.X] = terms[0].Across.extent()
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
	down, across := src.Axis(sweep.Y), src.Axis(sweep.X)
	if reach := p.window.Reach(); reach[sweep.Y] > down.Length || reach[sweep.X] > across.Length {
		folded := make([]Term, len(p.terms))
		for i, term := range p.terms {
			folded[i] = Term{term.Down.foldedTo(down), term.Across.foldedTo(across)}
		}
		p = NewPlane(folded...)
	}
	pass := p.window.Pass(src, p.run)
	pass.Linear = true
	// A ring in the first cache repays narrow tiles, up to a point. Floats wait for memory
	// instead, which streams long rows best.
	const firstCacheFloats, narrowest = 9000, 384
	floats := firstCacheFloats / ((p.window.Size()[sweep.Y] + simd.Band - 1) * len(p.terms))
	if floats >= narrowest && src.Format != simd.Float32 {
		pass.Width = max(sweep.StripWidth(floats, src.Channels), 4*p.window.Size()[sweep.X])
	}
	taps := 0
	for _, term := range p.terms {
		taps = max(taps, term.Down.taps(), term.Across.taps())
		pass.Gain += term.Down.gain() * term.Across.gain()
	}
	return pass.ForTaps(taps, src)
}

func (p *Plane) run(t *sweep.Tile) {
	above, below := p.window.Before[sweep.Y], p.window.After[sweep.Y]
	hasDown := p.terms[0].Down != nil
	if hasDown && p.terms[0].Across == nil {
		sumWindows(t, p.window, p.applyDown)
		return
	}
	if hasDown {
		t.Trust(p.window)
	}
	n := t.Xs.Len() * t.Channels
	band := t.Rows(simd.Band, n)
	ys := sweep.Span{Lo: t.Ys.Lo + below - simd.RoundUp(above+below, simd.Band), Hi: t.Ys.Hi + below}
	across := p.newAcross(t, ys, band)
	ring := t.Ring(ys.Lo, above+simd.Band+below, len(p.terms), across.ringWidth)
	for top := range t.Bands(ys, simd.Band) {
		rows := across.push(&ring)
		switch y := top - below; {
		case y < t.Ys.Lo:
		case p.terms[0].Down == nil:
			t.Store(rows, y, t.Xs)
		default:
			t.StoreStrip(band, y, t.Xs, t.Upcoming(top+across.ahead), func(sink *simd.Sink) { p.applyDown(sink, ring.From(y-above), n) })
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
