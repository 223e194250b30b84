package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// inBytes reports whether a pass may go from the source's bytes to the destination's.
func (c *call) inBytes() bool {
	fill := c.opts.Fill
	wholeFill := c.opts.Border != grid.Constant || fill >= 0 && fill <= 255 && fill == float64(int(fill))
	conversion := raster.NewConversion(&c.dst, &c.src, true)
	return simd.Current() != simd.Go && wholeFill && !c.src.Straight() && conversion.Direct()
}

// ByteRows goes down the source's own bytes, for a pass that was offered Source.Bytes.
type ByteRows struct {
	tile *Tile
	xs   Span
	taps int
	// ring is empty where the rows are read in place.
	ring RingOf[byte]
}

// ByteRows is for windows of so many of the rows ys. xs must be a Cover.
func (t *Tile) ByteRows(taps int, ys, xs Span) ByteRows {
	b := ByteRows{tile: t, xs: xs, taps: taps}
	if !t.inPlace(ys, xs) {
		b.ring = newRing(&t.bytes, ys.Lo, taps, 1, xs.Len()*t.Channels)
	}
	return b
}

// inPlace reports whether all those samples are bytes in memory.
func (t *Tile) inPlace(ys, xs Span) bool {
	meetsFill := t.Down.Border == grid.Constant && (ys.Lo < 0 || ys.Hi > t.Down.Length)
	return t.job.in.RawBytes() && xs.Lo >= 0 && xs.Hi <= t.Across.Length && !meetsFill
}

// From is the window from row y on. Each call must be further down than the last.
func (b *ByteRows) From(y int) [][]byte {
	t := b.tile
	if b.ring.size == 0 {
		return t.rowsInPlace(y, b.taps, b.xs)
	}
	for b.ring.End < y+b.taps {
		index, ok := t.Down.Index(b.ring.End)
		row := b.ring.Push(1)[0]
		if !ok {
			fillWith(row, byte(t.Fill))
			continue
		}
		for run := range t.Across.runs(b.xs) {
			t.in.plane.CopyBytes(row, index, run.Lo, run.Len(), &t.buffers)
			row = row[run.Len()*t.Channels:]
		}
	}
	return b.ring.From(y)
}

func (t *Tile) rowsInPlace(y, count int, xs Span) [][]byte {
	t.byteRows = slices.Grow(t.byteRows[:0], count)[:count]
	if y >= 0 && y+count <= t.Down.Length {
		t.in.plane.Rows(t.byteRows, y, xs.Lo, xs.Len())
		return t.byteRows
	}
	for i := range t.byteRows {
		index, _ := t.Down.Index(y + i)
		t.byteRows[i] = t.in.plane.Bytes(index, xs.Lo, xs.Len())
	}
	return t.byteRows
}

// StoreMean writes the mean of the rows as the tile's row y.
func (t *Tile) StoreMean(mean *simd.Mean, rows [][]uint16, y int) {
	j := t.job
	mean.ToBytes(t.out.Bytes(y-j.outBox.min[Y], t.Xs.Lo-j.outBox.min[X], t.Xs.Len()), rows, j.conversion.LimitsToAlpha())
	t.finished(1)
}
