package runsum

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// columns filters down the columns of a tile, a Cell of outputs at a time. It takes the
// width in pieces that stay in the first cache, each with its own ring and sums.
type columns struct {
	*axisSlices
	tile        *sweep.Tile
	source      sweep.Reader[float32]
	xs          geom.Span
	step, piece int // piece is in pixels
	out         [][]float32
	outMemory   []float32
	stride      int
	pairs       []simd.Pair

	rings      [][]float32
	memory     []float32 // of the rings
	ringSize   int       // 0 under a tall window: its rows are loaded again for each edge
	top        int       // the row in a ring's first place
	cumulative bool      // a ring has the sums of all rows so far, less the origin

	allSums [][]float32
	current
}

// current is the piece at work.
type current struct {
	xs                    geom.Span
	first                 int // of its ring's rows
	sums, origin, running []float32
}

// mostRingFloats is about where loading rows again becomes as quick as finding them.
const mostRingFloats = 2 << 20

func newColumns(l *axisSlices, t *sweep.Tile, xs geom.Span, step int) columns {
	c := columns{axisSlices: l, tile: t, source: sweep.Read[float32](t, 0), xs: xs, step: step, piece: sweep.PiecePixels(sweep.LaneSamples, t.Channels)}
	n, pieces := min(c.piece, xs.Len())*t.Channels, (xs.Len()+c.piece-1)/c.piece
	c.out, c.outMemory = sweep.Matrix[float32](t, simd.Cell, n)
	c.stride = sweep.Stride[float32](n)
	if l == nil {
		return c
	}
	c.pairs, c.allSums, c.top = t.Pairs(len(l.slices)), sweep.Rows[float32](t, 3*pieces, n), t.Ys.Lo*step+l.window.Lo-1
	if size := l.window.Len() + simd.Cell; size*pieces*c.stride <= mostRingFloats {
		c.ringSize, c.cumulative = size, step > 1 && !l.drifts()
		c.rings, c.memory = sweep.Matrix[float32](t, size*pieces, n)
	} else {
		c.rings, c.memory = sweep.Matrix[float32](t, 2*len(l.slices)*simd.Cell, n)
	}
	return c
}

// next returns one piece of the outputs ys, which must follow that piece's last ones.
func (c *columns) next(ys, piece geom.Span) [][]float32 {
	if c.axisSlices == nil {
		together := 1
		if c.step == 1 {
			together = simd.Cell
		}
		for rows := range geom.Pieces(geom.Span{Hi: ys.Len()}, together) {
			c.source.Load(c.out[rows.Lo:rows.Hi], (ys.Lo+rows.Lo)*c.step, piece)
		}
		return c.out
	}
	index, n := (piece.Lo-c.xs.Lo)/c.piece, simd.RoundUp(piece.Len()*c.tile.Channels, simd.Block)
	own := c.allSums[3*index:]
	c.current = current{piece, index * c.ringSize, own[0][:n], own[1][:n], own[2][:n]}
	for y := ys.Lo; y < ys.Hi; y++ {
		dst, centre := c.outMemory[(y-ys.Lo)*c.stride:], y*c.step
		switch {
		case y == c.tile.Ys.Lo:
			c.start(centre)
			copy(dst, c.sums)
		case c.step == 1:
			c.advance(dst, c.stride, geom.Span{Lo: y, Hi: ys.Hi})
			return c.out
		default:
			for centres := range geom.Pieces(geom.Span{Lo: centre - c.step + 1, Hi: centre + 1}, simd.Cell) {
				c.advance(dst, 0, centres)
			}
		}
		if c.cumulative {
			c.aim(centre, 1)
			simd.Running{Count: 1, Restart: true}.Sum(dst, c.sums, c.pairs)
		}
	}
	return c.out
}

// place is where the source's rows from y on lie, up to count of them. Without a ring they
// are loaded, and last until the slot is used again.
func (c *columns) place(y, count, slot int) (row, rows int) {
	if c.ringSize == 0 {
		c.source.Load(c.rings[slot*simd.Cell:][:count], y, c.current.xs)
		return slot * simd.Cell, count
	}
	at := (y - c.top) % c.ringSize
	return c.first + at, min(count, c.ringSize-at)
}

// load brings in up to a Cell of new rows, and tells where each run of them lies.
func (c *columns) load(ys geom.Span, visit func(y int, rows []float32, count int)) {
	for y := ys.Lo; y < ys.Hi; {
		row, count := c.place(y, ys.Hi-y, 0)
		if c.ringSize > 0 {
			c.source.Load(c.rings[row:row+count], y, c.current.xs)
		}
		rows := c.memory[row*c.stride:]
		if c.cumulative {
			simd.Running{Count: count, Dst: c.stride, Plus: c.stride}.Sum(rows, c.running, []simd.Pair{{Plus: rows, Minus: c.origin, Weight: 1}})
		} else if visit != nil {
			visit(y, rows, count)
		}
		y += count
	}
}

// start loads the first output's window. Unless the ring is cumulative, it also sums it.
func (c *columns) start(centre int) {
	c.source.Load([][]float32{c.origin}, centre+c.window.Lo, c.current.xs)
	for i, v := range c.origin {
		c.sums[i] = float32(c.gain) * v
	}
	clear(c.running)
	if c.cumulative {
		clear(c.rings[c.first])
	}
	for part := range geom.Pieces(c.window, simd.LongSum) {
		for offset := range c.tile.Bands(part, simd.Cell) {
			c.load(geom.Span{Lo: centre + offset, Hi: centre + min(offset+simd.Cell, part.Hi)}, func(y int, rows []float32, count int) {
				for _, s := range c.slices {
					if from, to := max(centre+s.Lo, y), min(centre+s.Hi, y+count); from < to {
						pair := []simd.Pair{{Plus: rows[(from-y)*c.stride:], Minus: c.origin, Weight: float32(s.weight)}}
						simd.Running{Count: to - from, Plus: c.stride}.Sum(c.running, c.running, pair)
					}
				}
			})
		}
		if !c.cumulative {
			moveSums(c.sums, c.running)
		}
	}
	if !c.cumulative {
		copy(c.origin, c.sums) // from here on, the sums at the last correction for drift
	}
}

// moveSums adds a part of a long sum to the whole, and clears it.
func moveSums(whole, part []float32) {
	for i, v := range part {
		whole[i] += v
	}
	clear(part)
}

// advance moves the window over up to a Cell of centres.
func (c *columns) advance(dst []float32, stride int, centres geom.Span) {
	if c.ringSize > 0 {
		c.load(geom.Span{Lo: centres.Lo + c.window.Hi - 1, Hi: centres.Hi + c.window.Hi - 1}, nil)
	}
	for y := centres.Lo; y < centres.Hi && !c.cumulative; {
		count := c.aim(y, centres.Hi-y)
		simd.Running{Count: count, Dst: stride, Plus: c.stride, Minus: c.stride}.Sum(dst[(y-centres.Lo)*stride:], c.sums, c.pairs)
		if c.drifts() {
			simd.Running{Count: count, Plus: c.stride, Minus: c.stride}.Sum(c.running, c.running, c.pairs)
			if (y+count)/simd.LongSum > y/simd.LongSum {
				moveSums(c.origin, c.running)
				copy(c.sums, c.origin)
			}
		}
		y += count
	}
}

// aim points the pairs at the edges of the slices around centre, and returns how many steps,
// of at most count, they can take from there.
func (c *columns) aim(centre, count int) int {
	for i, s := range c.slices {
		var plus, minus int
		plus, count = c.place(centre+s.Hi-1, count, 2*i)
		minus, count = c.place(centre+s.Lo-1, count, 2*i+1)
		c.pairs[i] = simd.Pair{Plus: c.memory[plus*c.stride:], Minus: c.memory[minus*c.stride:], Weight: float32(s.weight)}
	}
	return count
}
