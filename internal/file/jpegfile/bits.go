package jpegfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// span is a range of bits.
type span struct{ start, end uint64 }

// overrun is more bytes than a block can take, so that the end need only be checked between blocks.
const overrun = 5 * blockSize

// unstuff removes the zero after each 0xff and the restart markers, and tells where each
// interval lies. One whose marker was lost is empty.
func unstuff(coded []byte) (data []byte, intervals []span) {
	data = make([]byte, 0, len(coded)+overrun)
	start := uint64(0)
	endInterval := func() {
		end := 8 * uint64(len(data))
		intervals = append(intervals, span{start, end})
		start = end
	}
	for {
		before, after, _ := bytes.Cut(coded, []byte{0xff})
		data = append(data, before...)
		for len(after) > 0 && after[0] == 0xff { // padding before a marker
			after = after[1:]
		}
		if len(after) == 0 {
			break
		}
		marker := after[0]
		coded = after[1:]
		if !isRestart(marker) {
			data = append(data, 0xff)
			continue
		}
		lost := (int(marker) - len(intervals)) & (restartMarkers - 1)
		endInterval()
		if lost <= 2 { // else the marker itself is more likely wrong
			intervals = append(intervals, make([]span, lost)...)
		}
	}
	endInterval()
	return data[:len(data)+overrun], intervals
}

// peek has at least 57 bits from the position on, in its top.
func peek(data []byte, position uint64) uint64 {
	return binary.BigEndian.Uint64(data[position/8:]) << (position % 8)
}

// bitWriter appends coded data, with a zero after each 0xff.
type bitWriter struct {
	out     []byte
	pending uint64
	count   uint
}

// put takes up to 32 bits.
func (w *bitWriter) put(value uint64, length uint) {
	w.pending = w.pending<<(length%64) | value
	w.count += length
	if w.count >= 32 {
		w.drain()
	}
}

func (w *bitWriter) drain() {
	w.count -= 32
	word := uint32(w.pending >> (w.count % 64))
	if hasFF := (^word-0x01010101)&word&0x80808080 != 0; !hasFF {
		w.out = binary.BigEndian.AppendUint32(w.out, word)
		return
	}
	for shift := 24; shift >= 0; shift -= 8 {
		w.putByte(byte(word >> shift))
	}
}

func (w *bitWriter) putByte(b byte) {
	w.out = append(w.out, b)
	if b == 0xff {
		w.out = append(w.out, 0)
	}
}

func (w *bitWriter) putCode(c code) { w.put(uint64(c.bits), uint(c.length)) }

// putValue writes the symbol for a run of zeros and the value's size, and then the value (F.1.2).
func (w *bitWriter) putValue(codes *[256]code, zeros uint, value int32) {
	sign := value >> 31
	size := uint(bits.Len32(uint32((value^sign)-sign))) % 16
	c := codes[byte(zeros<<4|size)]
	w.put(uint64(c.bits)<<size|uint64(value+sign)&(1<<size-1), uint(c.length)+size)
}

func (w *bitWriter) copyBits(data []byte, from span) {
	for at := from.start; at < from.end; at += 32 {
		length := min(from.end-at, 32)
		w.put(peek(data, at)>>((64-length)%64), uint(length))
	}
}

// finish fills the last byte with ones.
func (w *bitWriter) finish() []byte {
	fill := -w.count % 8
	w.put(1<<fill-1, fill)
	for w.count > 0 {
		w.count -= 8
		w.putByte(byte(w.pending >> w.count))
	}
	return w.out
}
