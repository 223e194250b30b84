package raster

import (
	"bytes"
	"encoding/binary"
)

// Support is a box, within the given one, outside which all pixels are zero: in an image, black
// or transparent. Both count from the view's Min. The layout says how to go through the box.
func (v *View) Support(from, size Point, layout Layout) (low, length Point) {
	rows, high := size, from
	rows[layout.Down], rows[layout.Across] = 1, 1
	low = from.Plus(size)
	for axis := X; layout.Merges(axis); axis-- {
		low[axis], high[axis] = from[axis], from[axis]+size[axis]
		from[axis], rows[axis] = 0, 1
	}
	var buffers Buffers
	for offset, more := (Point{}), true; more; more = offset.Next(rows) {
		at := from.Plus(offset)
		plane := v.Plane(at, layout)
		for y := range size[layout.Down] {
			first, end := plane.supportOf(y, size[layout.Across], &buffers)
			if first >= end {
				continue
			}
			start, stop := at, at
			start[layout.Across] += first
			stop[layout.Across] += end - 1
			start[layout.Down] += y
			stop[layout.Down] += y
			for axis := 0; axis < MaxAxes && !layout.Merges(axis); axis++ {
				low[axis], high[axis] = min(low[axis], start[axis]), max(high[axis], stop[axis]+1)
			}
		}
	}
	return low, high.Minus(low)
}

// supportOf is the first and the end of the pixels of a row that may not be zero.
func (p *Plane) supportOf(y, n int, b *Buffers) (first, end int) {
	size := p.PixelBytes()
	var row []byte
	if p.packed {
		row = p.Bytes(y, 0, n)
	} else {
		row = room[byte](&b.stored, n*size)
		p.CopyBytes(row, y, 0, n, b)
	}
	first, end = nonZero(row, ^uint64(0))
	if first < end && p.view.meaning.Model.HasAlpha() && size/p.channels < len(alphaBits) {
		alpha := alphaBits[size/p.channels]
		colourFirst, colourEnd := nonZero(row, ^alpha)
		alphaFirst, alphaEnd := nonZero(row, alpha)
		first, end = max(colourFirst, alphaFirst), min(colourEnd, alphaEnd)
	}
	return first / size, (end + size - 1) / size
}

// alphaBits picks alpha out of eight bytes of pixels, by the size of a sample.
var alphaBits = [...]uint64{1: 0xff000000_ff000000, 2: 0xffff0000_00000000}

var zeros [256]byte

// nonZero is the bytes of a row between which all that have any of the bits lie, give or take 7.
func nonZero(row []byte, bits uint64) (first, end int) {
	for len(row)-first >= len(zeros) && bytes.Equal(row[first:][:len(zeros)], zeros[:]) {
		first += len(zeros)
	}
	has := func(at int) bool {
		if at+8 <= len(row) {
			return binary.LittleEndian.Uint64(row[at:])&bits != 0
		}
		var last [8]byte
		copy(last[:], row[at:])
		return binary.LittleEndian.Uint64(last[:])&bits != 0
	}
	for first < len(row) && !has(first) {
		first += 8
	}
	if first >= len(row) {
		return 0, 0
	}
	last := (len(row) - 1) &^ 7
	for !has(last) {
		last -= 8
	}
	return first, min(last+8, len(row))
}
