package jpegfile

import (
	"bytes"
	"image"
	"image/jpeg"
	"slices"
)

const (
	longestCode = 16
	// The two symbols of an AC table that no value follows.
	endOfBlock, sixteenZeros = 0x00, 0xf0

	defaultQuality = 50
)

// huffmanSpec is a table as a file holds it: how many codes have each length, then their symbols.
type huffmanSpec []byte

// leadingSpec is the table that data begins with, or nil if it is no prefix code.
func leadingSpec(data []byte) huffmanSpec {
	if len(data) < longestCode {
		return nil
	}
	symbols, space := 0, 0
	for i, count := range data[:longestCode] {
		symbols += int(count)
		space += int(count) << (longestCode - 1 - i)
	}
	if symbols > 256 || space > 1<<longestCode || longestCode+symbols > len(data) {
		return nil
	}
	return data[:longestCode+symbols]
}

type code struct {
	bits   uint16
	length uint8
}

// all yields each symbol with its code (annex C).
func (s huffmanSpec) all(yield func(byte, code) bool) {
	bits, symbols := uint16(0), s[longestCode:]
	for i, count := range s[:longestCode] {
		for _, symbol := range symbols[:count] {
			if !yield(symbol, code{bits, uint8(i + 1)}) {
				return
			}
			bits++
		}
		bits, symbols = bits<<1, symbols[count:]
	}
}

// codes is indexed by symbol.
func (s huffmanSpec) codes() *[256]code {
	var codes [256]code
	for symbol, c := range s.all {
		codes[symbol] = c
	}
	return &codes
}

// withEndOfBlock gives that symbol the spare code, if the table's own blocks never needed it.
func (s huffmanSpec) withEndOfBlock() huffmanSpec {
	if slices.Contains(s[longestCode:], endOfBlock) {
		return s
	}
	longer := append(slices.Clone(s), endOfBlock)
	longer[longestCode-1]++
	return longer
}

// step is what one symbol takes and means.
type step struct {
	// bits counts those of the code and of the value after it, and is 0 if there is no such code.
	bits uint8
	// effect is the size of a DC value, or how many AC coefficients the symbol covers.
	effect uint8
}

// These effects are larger than any run, so they end a block.
const (
	effectEnd     = 128
	effectInvalid = 192
)

func dcStep(symbol byte, c code) step {
	if symbol > 15 {
		return step{c.length, effectInvalid}
	}
	return step{c.length + symbol, symbol}
}

func acStep(symbol byte, c code) step {
	zeros, size := symbol>>4, symbol&15
	switch {
	case symbol == endOfBlock:
		return step{c.length, effectEnd}
	case size == 0 && symbol != sixteenZeros:
		return step{c.length, effectInvalid}
	}
	return step{c.length + size, zeros + 1}
}

const shortCode = 10

// stepTable finds a step from the next bits: a short code at once, and a long one in a second
// table, by the bits after those.
type stepTable struct {
	short [1 << shortCode]step
	long  [1 << shortCode]*[1 << (longestCode - shortCode)]step
}

func newStepTable(s huffmanSpec, stepOf func(byte, code) step) *stepTable {
	t := &stepTable{}
	fill := func(steps []step, first, count int, with step) {
		for i := range count {
			steps[first+i] = with
		}
	}
	for symbol, c := range s.all {
		if c.length <= shortCode {
			free := shortCode - c.length
			fill(t.short[:], int(c.bits)<<free, 1<<free, stepOf(symbol, c))
			continue
		}
		const tail = longestCode - shortCode
		free := longestCode - c.length
		aligned := int(c.bits) << free
		if t.long[aligned>>tail] == nil {
			t.long[aligned>>tail] = new([1 << tail]step)
		}
		fill(t.long[aligned>>tail][:], aligned%(1<<tail), 1<<free, stepOf(symbol, c))
	}
	return t
}

// find takes the next bits in the top of window.
func (t *stepTable) find(window uint64) step {
	head := window >> (64 - shortCode)
	found := t.short[head]
	if found.bits != 0 {
		return found
	}
	if long := t.long[head]; long != nil {
		found = long[window<<shortCode>>(64-longestCode+shortCode)]
	}
	if found.bits == 0 {
		return step{longestCode, effectInvalid}
	}
	return found
}

// standardTables are those of annex K, with the quantizers scaled to a quality. Slot 0 is for
// luma and 1 for chroma. Package image/jpeg has them, and tells them only in a file.
func standardTables(quality int) (t tables) {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), &jpeg.Options{Quality: quality})
	walk := segments{rest: file.Bytes()[2:]}
	for s, ok := walk.next(); ok; s, ok = walk.next() {
		_ = t.take(s)
	}
	return t
}
