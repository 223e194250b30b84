package simd

import "unsafe"

// Key stands for a sample of its own size, and has the same order. Keys of 8 bytes are signed,
// since AVX2 compares no others.
type Key interface {
	uint8 | uint16 | uint32 | int64
}

// KeyBlock is the number of bytes of keys that primitives work on at once.
const KeyBlock = 128

// KeysIn is the memory of row as keys.
func KeysIn[K Key](row []byte) []K {
	return unsafe.Slice((*K)(unsafe.Pointer(unsafe.SliceData(row))), len(row)/int(unsafe.Sizeof(K(0))))
}

// The biases take −Inf to the lowest key, so that the NaNs below it wrap round to the top.
const (
	float32Bias = 1<<31 - (1<<23 - 1)
	float64Bias = -(1<<52 - 1)
)

// These are the keys of +Inf. All above them are those of NaNs.
const (
	InfinityKey32 = 0x7f800000 + float32Bias
	InfinityKey64 = 0x7ff0000000000000 + float64Bias
)

// mirror32 and mirror64 give the bits of floats the order of signed integers, and undo themselves.
func mirror32(v uint32) uint32 { return v ^ uint32(int32(v)>>31)>>1 }
func mirror64(v int64) int64   { return v ^ int64(uint64(v>>63)>>1) }

func keyOfFloat32(bits uint32) uint32 { return mirror32(bits) + float32Bias }
func keyOfFloat64(bits int64) int64   { return mirror64(bits) + float64Bias }

// ToKeys turns the samples in n bytes into keys, up to a whole KeyBlock. Among floats, −0 is
// below 0 and every NaN is above +Inf.
func ToKeys(row []byte, n int, format Format) {
	row = row[:RoundUp(n, KeyBlock):len(row)]
	switch format {
	case Float32:
		keysOfFloat32s(row)
	case Float64:
		keysOfFloat64s(row)
	case Int16:
		flipSigns(row)
	case BigEndian16:
		panic("simd: keys are made of native samples")
	case Uint8, Uint16, Fixed16, Product16:
	}
}

// FromKeys undoes ToKeys, bit for bit.
func FromKeys(row []byte, n int, format Format) {
	row = row[:RoundUp(n, KeyBlock):len(row)]
	switch format {
	case Float32:
		keysToFloat32s(row)
	case Float64:
		keysToFloat64s(row)
	case Uint8, Uint16, BigEndian16, Int16, Fixed16, Product16:
		ToKeys(row, n, format) // it undoes itself
	}
}

func keysOfFloat32s(row []byte) {
	done := keysOfFloat32sVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[uint32](row)
	for i, v := range keys {
		keys[i] = keyOfFloat32(v)
	}
}

func keysToFloat32s(row []byte) {
	done := keysToFloat32sVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[uint32](row)
	for i, v := range keys {
		keys[i] = mirror32(v - float32Bias)
	}
}

func keysOfFloat64s(row []byte) {
	done := keysOfFloat64sVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[int64](row)
	for i, v := range keys {
		keys[i] = keyOfFloat64(v)
	}
}

func keysToFloat64s(row []byte) {
	done := keysToFloat64sVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[int64](row)
	for i, v := range keys {
		keys[i] = mirror64(v - float64Bias)
	}
}

func flipSigns(row []byte) {
	done := keysFlipVector(&row[0], len(row))
	if done {
		return
	}
	keys := KeysIn[uint16](row)
	for i := range keys {
		keys[i] ^= 1 << 15
	}
}
