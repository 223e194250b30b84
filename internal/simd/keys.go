package simd

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Key stands for a sample of its own size, and has the same order as an unsigned number.
type Key interface{ uint8 | uint16 | uint32 }

// KeyBlock is the number of bytes of keys that primitives work on at once.
const KeyBlock = 128

// KeysIn is the memory of row as keys.
func KeysIn[K Key](row []byte) []K {
	return unsafe.Slice((*K)(unsafe.Pointer(unsafe.SliceData(row))), len(row)/int(unsafe.Sizeof(K(0))))
}

// floatBias takes −Inf to 0, and so the NaNs that lie below it round to the top.
const floatBias = 1<<31 - (1<<23 - 1)

// mirrorNegative gives the bits of floats the order of signed integers, and undoes itself.
func mirrorNegative(v uint32) uint32 { return v ^ uint32(int32(v)>>31)>>1 }

// ToKeys turns the samples in n bytes into keys, up to a whole KeyBlock. Among floats, −0 is
// below 0 and every NaN is above +Inf.
func ToKeys(row []byte, n int, format Format) {
	row = row[:RoundUp(n, KeyBlock):len(row)]
	if format != Float32 {
		recodeIntegers(row, format)
		return
	}
	done := keysOfFloatsVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[uint32](row)
	for i, v := range keys {
		keys[i] = mirrorNegative(v) + floatBias
	}
}

// FromKeys undoes ToKeys, bit for bit.
func FromKeys(row []byte, n int, format Format) {
	row = row[:RoundUp(n, KeyBlock):len(row)]
	if format != Float32 {
		recodeIntegers(row, format)
		return
	}
	done := keysToFloatsVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[uint32](row)
	for i, v := range keys {
		keys[i] = mirrorNegative(v - floatBias)
	}
}

// recodeIntegers is the same in both directions.
func recodeIntegers(row []byte, format Format) {
	keys := KeysIn[uint16](row)
	switch {
	case format == Int16:
		done := keysFlipVector(&row[0], len(row))
		if done {
			return
		}
		for i := range keys {
			keys[i] ^= 1 << 15
		}
	case format == BigEndian16 && !cpu.IsBigEndian:
		done := keysSwapVector(&row[0], len(row))
		if done {
			return
		}
		for i, v := range keys {
			keys[i] = bits.ReverseBytes16(v)
		}
	}
}

// LimitKeys keeps the colour of pixels of four keys, of 1 or 2 bytes each, from passing their alpha.
func LimitKeys(pixels []byte, size int) {
	require((size == 1 || size == 2) && len(pixels)%(4*size) == 0, "not pixels of an image")
	vector, twin := keysLimit8Vector, limitKeysGo[uint8]
	if size == 2 {
		vector, twin = keysLimit16Vector, limitKeysGo[uint16]
	}
	done := len(pixels) >= KeyBlock && vector(&pixels[0], len(pixels))
	if !done {
		twin(pixels)
	}
}

func limitKeysGo[K Key](pixels []byte) {
	for keys := KeysIn[K](pixels); len(keys) >= 4; keys = keys[4:] {
		keys[0], keys[1], keys[2] = min(keys[0], keys[3]), min(keys[1], keys[3]), min(keys[2], keys[3])
	}
}
