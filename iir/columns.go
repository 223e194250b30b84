package iir

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// bandRows is the height of the bands that the columns are finished in.
const bandRows = simd.Cell

// columns filters down the columns of a tile, a piece of a band at a time, from the bottom
// band up. Only the forward state at the top of each band is kept from going down.
type columns struct {
	*axisRecursion
	tile                *sweep.Tile
	source              sweep.Reader[float32]
	xs                  geom.Span
	piece               int // pixels
	in, out             [][]float32
	inMemory, outMemory []float32
	stride              int
	saved, next         []float32 // forward states for each band; the backward state
	bandFloats          int       // of one band's states
}

func newColumns(l *axisRecursion, t *sweep.Tile, xs geom.Span) columns {
	c := columns{axisRecursion: l, tile: t, source: sweep.Read[float32](t, 0), xs: xs, piece: sweep.PiecePixels(sweep.LaneSamples, t.Channels)}
	floats := min(c.piece, xs.Len()) * t.Channels
	c.stride = sweep.Stride[float32](floats)
	c.in, c.inMemory = sweep.Matrix[float32](t, bandRows, floats)
	if l == nil {
		return c
	}
	c.out, c.outMemory = sweep.Matrix[float32](t, bandRows, floats)
	c.bandFloats = l.states * simd.RoundUp(xs.Len()*t.Channels, simd.Block)
	bands := (t.Ys.Len() + bandRows - 1) / bandRows
	c.saved, c.next = sweep.Scratch[float32](t, bands*c.bandFloats), sweep.Scratch[float32](t, c.bandFloats)

	forward, backward := l.leads(t.Down, t.Ys)
	c.runUp(&forward, c.savedAt(t.Ys.Lo))
	for y := range t.Bands(t.Ys.Grow(0, -bandRows), bandRows) {
		state := c.savedAt(y + bandRows)
		copy(state, c.savedAt(y))
		c.advance(geom.Span{Lo: y, Hi: y + bandRows}, false, state)
	}
	c.runUp(&backward, c.next)
	return c
}

func (c *columns) savedAt(y int) []float32 {
	return c.saved[(y-c.tile.Ys.Lo)/bandRows*c.bandFloats:][:c.bandFloats]
}

// stateOf is a piece's part of the states of a band, and the number of its columns.
func (c *columns) stateOf(states []float32, piece geom.Span) (state []float32, n int) {
	n = simd.RoundUp(piece.Len()*c.tile.Channels, simd.Block)
	return states[c.states*(piece.Lo-c.xs.Lo)*c.tile.Channels:][:c.states*n], n
}

func (c *columns) runUp(run *lead, states []float32) {
	clear(states)
	c.advance(run.period, run.backward, states)
	for piece := range geom.Pieces(c.xs, c.piece) {
		state, n := c.stateOf(states, piece)
		c.repeat(run, state, n)
	}
	c.advance(run.rest, run.backward, states)
}

// advance moves the states over the rows ys.
func (c *columns) advance(ys geom.Span, backward bool, states []float32) {
	for top := range c.tile.Bands(ys, bandRows) {
		count, stride := min(bandRows, ys.Hi-top), c.stride
		if backward {
			top, stride = ys.Hi-(top-ys.Lo)-count, -stride
		}
		for piece := range geom.Pieces(c.xs, c.piece) {
			c.source.Load(c.in[:count], top, piece)
			state, n := c.stateOf(states, piece)
			c.forward.Run(simd.Discard, nil, c.inMemory, state, count, stride, n)
		}
	}
}

// finish returns a piece of the band that starts at row y. Rows past the tile's end are
// left over from earlier ones.
func (c *columns) finish(y int, piece geom.Span) [][]float32 {
	count := min(bandRows, c.tile.Ys.Hi-y)
	c.source.Load(c.in[:count], y, piece)
	if c.axisRecursion == nil {
		return c.in
	}
	state, n := c.stateOf(c.savedAt(y), piece)
	c.forward.Run(simd.Write, c.outMemory, c.inMemory, state, count, c.stride, n)
	state, n = c.stateOf(c.next, piece)
	c.backward.Run(simd.Add, c.outMemory, c.inMemory, state, count, -c.stride, n)
	return c.out
}
