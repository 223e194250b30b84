package pngfile

import "encoding/binary"

// filter is the number of a way to predict a byte from its neighbours.
type filter byte

const (
	filterNone  filter = 0
	filterUp    filter = 2
	filterPaeth filter = 4
)

// margin is the zeros before a row, which stand for the pixel left of it, and the room after it.
const margin = 8

// apply writes what the prediction misses, up to a multiple of 8 bytes. The rows have margins.
func (f filter) apply(dst, row, above []byte, pixelBytes int) {
	le := binary.LittleEndian
	length := len(row) - 2*margin
	switch f {
	case filterNone:
		copy(dst, row[margin:][:length])
	case filterUp:
		for at := 0; at < length; at += 8 {
			le.PutUint64(dst[at:], subtractBytes(le.Uint64(row[margin+at:]), le.Uint64(above[margin+at:])))
		}
	case filterPaeth:
		for at := 0; at < length; at += 8 {
			here, there := row[at:at+2*margin], above[at:at+2*margin]
			left, corner := le.Uint64(here[margin-pixelBytes:]), le.Uint64(there[margin-pixelBytes:])
			le.PutUint64(dst[at:], subtractBytes(le.Uint64(here[margin:]), paeth(left, le.Uint64(there[margin:]), corner)))
		}
	}
}

// The functions below work on eight bytes at once.
const topBits = 0x80808080_80808080

// subtractBytes wraps around in each byte.
func subtractBytes(a, b uint64) uint64 { return ((a | topBits) - b&^topBits) ^ (a^^b)&topBits }

// atLeast is 0xff in each byte where a ≥ b.
func atLeast(a, b uint64) uint64 {
	lowBitsAtLeast := (a | topBits) - b&^topBits
	top := (a&^b | ^(a^b)&lowBitsAtLeast) & topBits
	return top | (top - top>>7)
}

// distance is |a − b|, given atLeast(a, b).
func distance(a, b, aAtLeastB uint64) uint64 {
	swap := (a ^ b) & aAtLeastB
	return (b ^ swap) - (a ^ swap)
}

func choose(mask, ifSet, ifClear uint64) uint64 { return ifClear ^ (ifSet^ifClear)&mask }

// paeth is whichever neighbour is nearest to left + up − corner, in that order among equals.
// That is the one of left and up that is further from the corner, unless the corner lies between
// them and the other is more than half as far.
func paeth(left, up, corner uint64) uint64 {
	leftAbove, upAbove := atLeast(left, corner), atLeast(up, corner)
	toLeft, toUp := distance(left, corner, leftAbove), distance(up, corner, upAbove)
	leftFurther := atLeast(toLeft, toUp)
	far, near := choose(leftFurther, toLeft, toUp), choose(leftFurther, toUp, toLeft)
	cornerWins := (leftAbove ^ upAbove) &^ atLeast(far-near, near)
	return choose(cornerWins, corner, choose(leftFurther, left, up))
}
