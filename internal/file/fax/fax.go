// Package fax decodes the bilevel codes of ITU-T T.4 and T.6, as TIFF holds them.
//
// x/image/ccitt reads neither two-dimensional Group 3 nor fill bits, which fax machines write.
package fax

import (
	"errors"
	"io"
	"slices"
)

// Scheme is a way to code the rows.
type Scheme int

// The schemes.
const (
	Huffman    Scheme = iota // runs, and each row begins a byte
	Group3                   // runs, and each row follows an end-of-line code
	Group3TwoD               // likewise, but a bit says if the row is coded against the one above
	Group4                   // every row is coded against the one above
)

var errBadCode = errors.New("the fax code is not valid")

// Decode fills dst with rows of width bits, each padded to a byte, in which black is 1.
//
// Group 3 finds its place again after a damaged row. Such a row repeats the one above, as on a
// fax machine, and is counted.
func Decode(dst, src []byte, scheme Scheme, width int) (damaged int, err error) {
	d := decoder{codeBook: codes(), src: src, width: width}
	d.bareStart = (scheme == Group3 || scheme == Group3TwoD) && d.beginsWithRow()
	for row := range slices.Chunk(dst, (width-1)/8+1) {
		err := d.nextRow(scheme)
		switch {
		case d.position > d.end(), err != nil && d.position+longestWord > d.end():
			return 0, io.ErrUnexpectedEOF
		case err == nil:
			d.above, d.changes = d.changes, d.above
		case scheme == Group3 || scheme == Group3TwoD:
			damaged++
		default:
			return 0, err
		}
		paint(row, d.above, width)
	}
	return damaged, nil
}

type decoder struct {
	codeBook
	src []byte
	// position counts bits. Past the end of src they read as zeros.
	position int64
	width    int
	// bareStart is set until the first row is read, if no end-of-line code comes before it.
	bareStart bool
	// changes are the columns at which the row changes colour, first from white to black.
	changes, above []int
}

func (d *decoder) end() int64 { return 8 * int64(len(d.src)) }

func (d *decoder) bit() byte {
	at := d.position
	d.position++
	if at >= d.end() {
		return 0
	}
	return d.src[at/8] >> (7 - at%8) & 1
}

// word reads one, and returns its place in the code.
func (d *decoder) word(c *code) (int, error) {
	var window [3]byte
	copy(window[:], d.src[min(d.position, d.end())/8:])
	bits := int(window[0])<<16 | int(window[1])<<8 | int(window[2])
	entry := c[bits>>(24-longestWord-d.position%8)%len(c)]
	if entry.length == 0 {
		return 0, errBadCode
	}
	d.position += int64(entry.length)
	return int(entry.index), nil
}

// passEndOfLine goes to just after the next 1 that follows at least eleven zeros.
func (d *decoder) passEndOfLine() {
	for zeros := 0; d.position <= d.end(); {
		switch {
		case d.bit() == 0:
			zeros++
		case zeros >= 11:
			return
		default:
			zeros = 0
		}
	}
}

// beginsWithRow tells a first row from an end-of-line code, or from noise before one. It works
// on a copy of the decoder.
func (d decoder) beginsWithRow() bool { return d.nextRow(Huffman) == nil }

// beginRow passes the end-of-line code before a row of Group 3, and reports whether there was
// one. Some writers leave out the first.
func (d *decoder) beginRow() bool {
	if d.bareStart {
		d.bareStart = false
		return false
	}
	d.passEndOfLine()
	return true
}

func (d *decoder) nextRow(scheme Scheme) error {
	d.changes = d.changes[:0]
	switch scheme {
	case Huffman:
		d.position = (d.position + 7) &^ 7
	case Group3:
		d.beginRow()
	case Group3TwoD:
		if d.beginRow() && d.bit() == 0 {
			return d.rowAgainstAbove()
		}
	case Group4:
		return d.rowAgainstAbove()
	}
	for x := 0; x < d.width; {
		var err error
		x, err = d.run(x)
		if err != nil {
			return err
		}
	}
	return nil
}

// run reads one in the current colour, and returns the column at which it ends.
func (d *decoder) run(x int) (int, error) {
	for {
		index, err := d.word(d.runs[len(d.changes)%2])
		if err != nil {
			return 0, err
		}
		length := index
		if index >= 64 {
			length = 64 * (index - 63)
		}
		if length > d.width-x {
			return 0, errBadCode
		}
		x += length
		if length < 64 {
			d.change(x)
			return x, nil
		}
	}
}

// change notes one at column x. Two at the same column cancel.
func (d *decoder) change(x int) {
	if last := len(d.changes) - 1; last >= 0 && d.changes[last] == x {
		d.changes = d.changes[:last]
		return
	}
	d.changes = append(d.changes, x)
}

// rowAgainstAbove uses the names of T.4, 4.2.1.3: a0 is how far the row is known, b1 the next
// change above to the other colour, and b2 the one after that.
func (d *decoder) rowAgainstAbove() error {
	changeAbove := func(i int) int {
		if i >= len(d.above) {
			return d.width
		}
		return d.above[i]
	}
	for a0, passed := -1, 0; a0 < d.width; {
		for changeAbove(passed) <= a0 {
			passed++
		}
		next := passed + (passed+len(d.changes))%2
		b1, b2 := changeAbove(next), changeAbove(next+1)
		mode, err := d.word(d.modes)
		if err != nil {
			return err
		}
		switch mode {
		case passMode:
			a0 = b2
		case horizontalMode:
			a1, err := d.run(max(a0, 0))
			if err != nil {
				return err
			}
			a0, err = d.run(a1)
			if err != nil {
				return err
			}
		default:
			a1 := b1 + mode - verticalZero
			if a1 < max(a0, 0) || a1 > d.width {
				return errBadCode
			}
			d.change(a1)
			a0 = a1
		}
	}
	return nil
}

func paint(row []byte, changes []int, width int) {
	clear(row)
	for black := range slices.Chunk(changes, 2) {
		end := width
		if len(black) == 2 {
			end = black[1]
		}
		for x := black[0]; x < end; x++ {
			row[x/8] |= 0x80 >> (x % 8)
		}
	}
}
