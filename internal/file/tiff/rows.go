package tiff

import "encoding/binary"

var little = binary.LittleEndian

// unpack widens samples of up to 16 bits, highest bit first, to one or two bytes.
func unpack(row, packed []byte, bits int) {
	var window uint32
	held := 0
	for i := 0; i < len(row); i++ {
		for ; held < bits; held += 8 {
			window = window<<8 | uint32(packed[0])
			packed = packed[1:]
		}
		held -= bits
		value := window >> held & (1<<bits - 1)
		row[i] = byte(value)
		if bits > 8 {
			i++
			row[i] = byte(value >> 8)
		}
	}
}

// pack is the reverse of unpack. It appends the row, padded to a byte, and packed may lie in
// the same memory before it.
func pack(packed, row []byte, bits int) []byte {
	var window uint32
	held := 0
	for i := 0; i < len(row); i++ {
		window = window<<bits | uint32(row[i])
		if bits > 8 {
			i++
			window |= uint32(row[i]) << 8
		}
		for held += bits; held >= 8; held -= 8 {
			packed = append(packed, byte(window>>(held-8)))
		}
	}
	if held > 0 {
		packed = append(packed, byte(window<<(8-held)))
	}
	return packed
}

// accumulate adds to each sample the one a pixel to its left.
func accumulate(row []byte, size, samples int) {
	step := size * samples
	switch size {
	case 1:
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
	case 2:
		for i := step; i < len(row); i += 2 {
			little.PutUint16(row[i:], little.Uint16(row[i:])+little.Uint16(row[i-step:]))
		}
	case 4:
		for i := step; i < len(row); i += 4 {
			little.PutUint32(row[i:], little.Uint32(row[i:])+little.Uint32(row[i-step:]))
		}
	case 8:
		for i := step; i < len(row); i += 8 {
			little.PutUint64(row[i:], little.Uint64(row[i:])+little.Uint64(row[i-step:]))
		}
	}
}

// difference is the reverse of accumulate.
func difference(row []byte, size, samples int) {
	step := size * samples
	for i := len(row) - size; i >= step; i -= size {
		switch size {
		case 1:
			row[i] -= row[i-step]
		case 2:
			little.PutUint16(row[i:], little.Uint16(row[i:])-little.Uint16(row[i-step:]))
		case 4:
			little.PutUint32(row[i:], little.Uint32(row[i:])-little.Uint32(row[i-step:]))
		case 8:
			little.PutUint64(row[i:], little.Uint64(row[i:])-little.Uint64(row[i-step:]))
		}
	}
}

// undoFloatPredictor reads a row that has the differences of all highest bytes, then those of
// all second bytes and so on, as in Adobe's TIFF Technical Note 3.
func undoFloatPredictor(row, scratch []byte, size, samples int) {
	copy(scratch, row)
	accumulate(scratch, 1, samples)
	count := len(row) / size
	for place := range size {
		for i, value := range scratch[place*count:][:count] {
			row[i*size+size-1-place] = value
		}
	}
}
