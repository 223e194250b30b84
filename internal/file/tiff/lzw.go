package tiff

// The codes of LZW, from section 13 of TIFF 6.0.
const (
	lzwClear, lzwEnd, lzwFirstFree = 256, 257, 258
	lzwNarrowest, lzwWidest        = 9, 12
	// lzwFull is where libtiff starts a new table.
	lzwFull = 1<<lzwWidest - 2

	lzwHashBits = 14
)

// lzwWriter widens its codes one earlier than compress/lzw does, as TIFF wants.
type lzwWriter struct {
	// table is hashed. An entry is a string's prefix code and last byte, and then its own code.
	table       [1 << lzwHashBits]uint32
	free, width uint32

	coded []byte
	// window ends in so many bits that are not yet in coded.
	window, pending uint32
}

// compress takes at least one byte. Its result lasts until the next call.
func (w *lzwWriter) compress(data []byte) []byte {
	w.coded, w.pending, w.width = w.coded[:0], 0, lzwNarrowest
	w.restart()
	prefix := uint32(data[0])
	for _, last := range data[1:] {
		key := prefix<<8 | uint32(last)
		entry := w.find(key)
		if *entry != 0 {
			prefix = *entry & (1<<lzwWidest - 1)
			continue
		}
		w.put(prefix)
		*entry = key<<lzwWidest | w.free
		w.grow()
		prefix = uint32(last)
	}
	w.put(prefix)
	w.grow() // as the reader will
	w.put(lzwEnd)
	if w.pending > 0 {
		w.coded = append(w.coded, byte(w.window<<(8-w.pending)))
	}
	return w.coded
}

// find gives the key's entry, or the empty one where it belongs.
func (w *lzwWriter) find(key uint32) *uint32 {
	const goldenRatio = 0x9e3779b1
	for slot := key * goldenRatio >> (32 - lzwHashBits); ; slot++ {
		entry := &w.table[slot%(1<<lzwHashBits)]
		if *entry == 0 || *entry>>lzwWidest == key {
			return entry
		}
	}
}

// grow counts a new entry.
func (w *lzwWriter) grow() {
	w.free++
	switch w.free {
	case lzwFull:
		w.restart()
	case 1 << w.width:
		w.width++
	}
}

func (w *lzwWriter) restart() {
	w.put(lzwClear)
	clear(w.table[:])
	w.free, w.width = lzwFirstFree, lzwNarrowest
}

func (w *lzwWriter) put(code uint32) {
	w.window = w.window<<w.width | code
	for w.pending += w.width; w.pending >= 8; w.pending -= 8 {
		w.coded = append(w.coded, byte(w.window>>(w.pending-8)))
	}
}
