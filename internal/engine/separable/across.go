package separable

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// across fills a ring with the source's rows, filtered along themselves: a layer for each term.
type across struct {
	terms     []Term
	tile      *sweep.Tile
	in        sweep.Reader[float32]
	scratch   [][]float32
	dst       [][]float32 // a table for a Band
	ringWidth int         // floats
	// ahead is the distance to the first row that nothing has fetched yet.
	ahead int

	byStrips bool
	source   sweep.Strips[float32] // if byStrips
	xs       geom.Span             // to load otherwise
	room     [][]float32           // a table for a Band
	wide     [][]float32           // to load into, unless the ring has room
}

func (p *Plane) newAcross(t *sweep.Tile, scratch [][]float32) across {
	flat := p.window
	flat.Before[geom.Y], flat.After[geom.Y] = 0, 0
	a := across{terms: p.terms, tile: t, in: sweep.Read[float32](t, 0), scratch: scratch, dst: sweep.Table[float32](t, simd.Band), ringWidth: t.Xs.Len() * t.Channels, ahead: simd.Band}
	a.byStrips = flat.Size()[geom.X] > 1 && (a.in.InPlace(&flat).Len() > 0 || a.in.HasShortRows())
	if a.byStrips {
		a.source = a.in.Strips(&flat)
		return a
	}
	a.xs, a.ahead = t.Xs.Grow(flat.Before[geom.X], flat.After[geom.X]), 2*simd.Band
	a.room = sweep.Table[float32](t, simd.Band)
	// Rows are filtered where they were loaded, to spare the cache, unless their halo would
	// take up most of the ring.
	loaded := a.xs.Len() * t.Channels
	if loaded > 2*a.ringWidth {
		a.wide = sweep.Rows[float32](t, simd.Band, loaded)
	} else {
		a.ringWidth = loaded
	}
	return a
}

// push adds a Band of rows to the ring, and returns them.
func (a *across) push(ring *sweep.Ring[float32]) [][]float32 {
	t, top := a.tile, ring.End
	rows := ring.Push(simd.Band)
	if a.byStrips {
		strips := a.source.All()
		for i := range strips {
			a.filter(rows, strips[i].Rows(top), strips[i].Xs)
		}
		return rows
	}
	loaded := a.wide
	if loaded == nil {
		loaded = ring.Layer(rows, len(a.terms)-1, (*[simd.Band][]float32)(a.room))
	}
	a.in.Load(loaded, top, a.xs)
	a.filter(rows, loaded, t.Xs)
	return rows
}

// filter makes the outputs xs in all layers of the rows. It may overwrite those that follow.
func (a *across) filter(rows, src [][]float32, xs geom.Span) {
	channels := a.tile.Channels
	dst := a.dst
	for layer, term := range a.terms {
		if term.Across == nil {
			continue
		}
		for i := range dst {
			dst[i] = rows[i*len(a.terms)+layer][(xs.Lo-a.tile.Xs.Lo)*channels:]
		}
		term.Across.Across(dst, src, a.scratch, xs.Len()*channels, channels, a.tile)
	}
}
