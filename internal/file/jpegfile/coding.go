package jpegfile

import (
	"encoding/binary"
	"math"
	"slices"
)

// Coding is how coarsely luma, blue and red are stored. A grey file has only the first.
type Coding [3]componentCoding

type componentCoding struct {
	// across and down count its blocks in a unit.
	across, down int
	steps        steps
}

// steps are a quantization table, in zigzag order.
type steps [blockSize]uint16

// mostBlocks is what a unit may hold (B.2.3).
const mostBlocks = 10

// StandardCoding has the tables of annex K, scaled to a quality from 1 to 100. Below 90 its chroma
// is at half size each way. From there on, that would be the greatest loss by far.
func StandardCoding(quality int) Coding {
	const fullChromaFrom = 90
	t := standardTables(quality)
	luma, chroma := stepsOf(t.quantizers[0]), stepsOf(t.quantizers[1])
	if quality >= fullChromaFrom {
		return Coding{{1, 1, luma}, {1, 1, chroma}, {1, 1, chroma}}
	}
	return Coding{{2, 2, luma}, {1, 1, chroma}, {1, 1, chroma}}
}

// Coding is the file's own, as far as a file of luma and chroma in one scan can have it.
func (f *File) Coding() Coding {
	// A file that is cut short may have no scan of a component, and so no table for it.
	first := f.components[f.scans[0].parts[0].component].quantizer
	c := Coding(slices.Repeat([]componentCoding{{1, 1, stepsOf(first)}}, len(Coding{})))
	if len(f.components) == 1 || !f.hasLumaAndChroma() {
		return c
	}
	sampled := c
	for i, own := range f.components[:len(c)] {
		if own.quantizer != nil {
			c[i].steps = stepsOf(own.quantizer)
		}
		sampled[i] = componentCoding{own.across, own.down, c[i].steps}
	}
	if sampled.isWritable() {
		return sampled
	}
	return c
}

// isWritable reports whether libjpeg reads the sampling in one scan.
func (c *Coding) isWritable() bool {
	across, down := c.unit()
	blocks := 0
	for _, part := range c {
		if across%part.across != 0 || down%part.down != 0 {
			return false
		}
		blocks += part.across * part.down
	}
	return blocks <= mostBlocks
}

// unit is the size of a unit's pixels, in blocks.
func (c *Coding) unit() (across, down int) {
	return max(c[0].across, c[1].across, c[2].across), max(c[0].down, c[1].down, c[2].down)
}

// hasLumaOf reports whether a unit has that many blocks of luma, and one each of blue and red.
func (c *Coding) hasLumaOf(across, down int) bool {
	return c[0].across == across && c[0].down == down && max(c[1].across, c[1].down, c[2].across, c[2].down) == 1
}

// Transposed is the coding for a picture whose rows have become columns.
func (c Coding) Transposed() Coding {
	for i := range c {
		c[i].across, c[i].down = c[i].down, c[i].across
		// The zigzag goes along the diagonals, and each of them is mirrored.
		rest := c[i].steps[:]
		for diagonal := range 2*blockSide - 1 {
			length := min(diagonal+1, 2*blockSide-1-diagonal)
			slices.Reverse(rest[:length])
			rest = rest[length:]
		}
	}
	return c
}

// stepsOf reads a table's precision and values. A step of 0 becomes 1, since it is divided by.
func stepsOf(table []byte) (s steps) {
	wide, values := table[0] != 0, table[1:]
	for k := range s {
		s[k] = uint16(values[k])
		if wide {
			s[k] = binary.BigEndian.Uint16(values[2*k:])
		}
		s[k] = max(s[k], 1)
	}
	return s
}

// isWide reports whether the steps need 16 bits, which a baseline file does not have.
func (s steps) isWide() bool { return slices.Max(s[:]) > math.MaxUint8 }

// table is the body of a segment that puts the steps in a slot.
func (s steps) table(slot byte) []byte {
	const wideTable = 0x10
	body, wide := []byte{slot}, s.isWide()
	if wide {
		body[0] |= wideTable
	}
	for _, step := range s {
		if wide {
			body = append(body, byte(step>>8))
		}
		body = append(body, byte(step))
	}
	return body
}
