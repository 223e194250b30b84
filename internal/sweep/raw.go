package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// PixelBytes is the size of a pixel as it is stored, for a Raw pass.
func (t *Tile) PixelBytes() int { return t.in.plane.PixelBytes() }

// RawInPlace reports whether RawRows can return those samples where they lie.
func (t *Tile) RawInPlace(ys, xs Span) bool {
	meetsFill := t.Down.Filled() && (ys.Lo < 0 || ys.Hi > t.Down.Length)
	return t.in.plane.Packed() && t.in.realXs.holds(xs) && !meetsFill && t.stack.segment == 0
}

// RawRows is the pixels xs of count rows from y on, which must be RawInPlace. The table
// lasts until the next call.
func (t *Tile) RawRows(y, count int, xs Span) [][]byte {
	t.byteRows = slices.Grow(t.byteRows[:0], count)[:count]
	left := xs.Lo - t.in.xs.Lo
	inside := Span{y, y + count}.Within(t.in.realYs)
	if inside.Len() > 0 {
		t.in.plane.Rows(t.byteRows[inside.Lo-y:inside.Hi-y], inside.Lo-t.in.ys.Lo, left, xs.Len())
	}
	for _, gap := range [...]Span{{y, inside.Lo}, {inside.Hi, y + count}} {
		var row []byte
		previous := -1
		for at := gap.Lo; at < gap.Hi; at++ {
			index, _ := t.Down.Index(at)
			if index != previous { // under Clamp they are all the same
				row, previous = t.in.plane.Bytes(t.heldRow(index), left, xs.Len()), index
			}
			t.byteRows[at-y] = row
		}
	}
	return t.byteRows
}

// heldRow is where a real row lies in the plane, or 0 if it is beyond the pass's reach.
func (t *Tile) heldRow(y int) int {
	offset, _, _ := find(t.in.ys, t.Down.Length, y)
	return offset
}

// LoadRaw is Load for one row of a Raw pass.
func (t *Tile) LoadRaw(row []byte, y int, xs Span) {
	size := t.PixelBytes()
	index, ok := t.Down.Index(y)
	if !ok || t.in.outside {
		t.fillRaw(row[:xs.Len()*size])
		return
	}
	read := func(column int, from Span) {
		for x := from.Lo; x < from.Hi; {
			left, width, held := find(t.in.xs, t.Across.Length, x)
			width = min(width, from.Hi-x)
			if held { // or else it is beyond the pass's reach
				t.in.plane.CopyBytes(row[column+(x-from.Lo)*size:], t.heldRow(index), left, width, &t.buffers)
			}
			x += width
		}
	}
	inside := xs.Within(Span{0, t.Across.Length})
	if inside.Len() > 0 {
		read((inside.Lo-xs.Lo)*size, inside)
	}
	extend(t.Across, [][]byte{row}, xs, inside, size, read, t.fillRaw)
}

func (t *Tile) fillRaw(gap []byte) {
	sample := t.spares.push(1, 1)
	sample[0][0] = t.Fill.Colour
	format := t.in.plane.Format()
	raster.Narrow(simd.Samples{Bytes: gap, Format: format}, sample, 1, simd.IgnoreAlpha)
	t.spares.used--
	repeat(gap, gap[:format.Size()])
}

// RawOutput is the memory of the tile's row y, for a Raw pass, which must then call Finished.
func (t *Tile) RawOutput(y int) []byte {
	return t.out.Bytes(y-t.corner.y, t.Xs.Lo-t.corner.x, t.Xs.Len())
}

// RawStrides is the bytes from one row to the next in the source and in the destination.
func (t *Tile) RawStrides() (in, out int) { return t.in.plane.Stride(), t.out.Stride() }

// LimitsToAlpha reports whether a Raw pass must keep colour from passing alpha.
func (t *Tile) LimitsToAlpha() bool { return t.conversion.LimitsToAlpha() }

// RawWindows goes down the source's own samples, for a Raw pass.
type RawWindows struct {
	tile   *Tile
	xs     Span
	height int
	// ring is empty where the rows are read in place.
	ring RingOf[byte]
}

// RawWindows is for windows of so many of the rows ys.
func (t *Tile) RawWindows(height int, ys, xs Span) RawWindows {
	w := RawWindows{tile: t, xs: xs, height: height}
	if !t.RawInPlace(ys, xs) {
		w.ring = newRing(&t.bytes, ys.Lo, height, 1, xs.Len()*t.PixelBytes())
	}
	return w
}

// From is the window from row y on. Each call must be further down than the last.
func (w *RawWindows) From(y int) [][]byte {
	if w.ring.size == 0 {
		return w.tile.RawRows(y, w.height, w.xs)
	}
	for next := w.ring.End; next < y+w.height; next = w.ring.End {
		w.tile.LoadRaw(w.ring.Push(1)[0], next, w.xs)
	}
	return w.ring.From(y)
}
