package runsum

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// columns filters down the columns of a tile, one output row after the other.
type columns struct {
	*line
	tile       *sweep.Tile
	xs         sweep.Span
	step, y    int // y is the centre of the next output
	sums       []float32
	pairs      []simd.Pair
	ring       sweep.Ring
	reloaded   [][]float32 // where there is no ring
	cumulative bool        // the ring has the sums of all rows before, less origin
	origin     []float32
	running    []float32
}

func newColumns(l *line, t *sweep.Tile, xs sweep.Span, step int) columns {
	c := columns{line: l, tile: t, xs: xs, step: step, y: t.Ys.Lo * step}
	if l == nil {
		return c
	}
	n, first := simd.RoundUp(xs.Len()*t.Channels, simd.Block), c.y+l.window.Lo
	c.sums, c.origin, c.running, c.pairs = t.Floats(n), t.Floats(n), t.Floats(n), t.Pairs(len(l.slices))
	t.Load([][]float32{c.origin}, first, xs)
	for i, v := range c.origin {
		c.sums[i] = float32(l.gain) * v
	}
	// Under a tall window, loading a row again for each edge keeps the memory small.
	if rows := l.window.Len() + 1 + simd.Band; rows*n <= RingMax {
		c.ring, c.cumulative = t.Ring(first-1, rows, 1, n), step > 1
		clear(c.ring.Push(1)[0])
	} else {
		c.reloaded = t.Rows(2*len(l.slices), n)
	}
	if clear(c.running); !c.cumulative {
		c.start()
	}
	return c
}

// row is the source's row y, which lasts until its slot is asked for again.
func (c *columns) row(y, slot int) []float32 {
	if c.reloaded != nil {
		c.tile.Load(c.reloaded[slot:slot+1], y, c.xs)
		return c.reloaded[slot]
	}
	for next := c.ring.End; next <= y; next = c.ring.End {
		rows := c.ring.Push(simd.Band)
		c.tile.Load(rows, next, c.xs)
		for i := 0; c.cumulative && i < len(rows); i++ {
			simd.Running{Count: 1}.Sum(rows[i], c.running, []simd.Pair{{Plus: rows[i], Minus: c.origin, Weight: 1}})
		}
	}
	return c.ring.From(y)[0]
}

// start makes the sums for the first output from its whole window.
func (c *columns) start() {
	for part := range sweep.Pieces(c.window, simd.LongSum) {
		for offset := range c.tile.Bands(part, 1) {
			pair := []simd.Pair{{Plus: c.row(c.y+offset, 0), Minus: c.origin, Weight: c.weightAt(offset)}}
			simd.Running{Count: 1}.Sum(c.running, c.running, pair)
		}
		moveSums(c.sums, c.running)
	}
}

// moveSums adds a part of a long sum to the whole, and clears it.
func moveSums(whole, part []float32) {
	for i, v := range part {
		whole[i] += v
	}
	clear(part)
}

// next makes as many outputs as there are rows.
func (c *columns) next(rows [][]float32) {
	if c.line == nil && c.step == 1 {
		c.tile.Load(rows, c.y, c.xs)
		c.y += len(rows)
		return
	}
	for i, row := range rows {
		switch {
		case c.line == nil:
			c.tile.Load(rows[i:i+1], c.y, c.xs)
		case c.cumulative:
			c.sum(row, c.y)
		case c.y == c.tile.Ys.Lo*c.step:
			copy(row, c.sums)
		default:
			for y := c.y - c.step + 1; y <= c.y; y++ {
				c.sum(row, y)
			}
		}
		c.y += c.step
	}
}

func (c *columns) sum(dst []float32, y int) {
	for i, s := range c.slices {
		c.pairs[i] = simd.Pair{Plus: c.row(y+s.Hi-1, 2*i), Minus: c.row(y+s.Lo-1, 2*i+1), Weight: float32(s.weight)}
	}
	simd.Running{Count: 1, Restart: c.cumulative}.Sum(dst, c.sums, c.pairs)
}
