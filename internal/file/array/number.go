package array

import (
	"encoding/binary"
	"math"

	"github.com/imfilter/imfilter/internal/file/describe"
)

// Kind is NumPy's letter for one.
type Kind byte

// The kinds of number.
const (
	Boolean  Kind = 'b'
	Unsigned Kind = 'u'
	Signed   Kind = 'i'
	Floating Kind = 'f'
)

// Type has its size in bytes.
type Type struct {
	Kind Kind
	Size int
}

// Number is the type as a description would have it.
func (t Type) Number() describe.Number {
	if t.Kind == Boolean {
		return describe.Number{Bits: 1}
	}
	return describe.Number{Bits: 8 * t.Size, Signed: t.Kind == Signed, Float: t.Kind == Floating}
}

// held is the type in memory: the narrowest that a grid can view and that has t's values.
func (t Type) held() Type {
	switch {
	case t.Kind == Boolean:
		return Type{Unsigned, 1}
	case t.Kind == Floating:
		return Type{Floating, max(t.Size, 4)}
	case t.Size > 2:
		return Type{Floating, 8}
	case t.Kind == Signed:
		return Type{Signed, 2}
	}
	return t
}

// value reads a number of a type that is not held as it is.
func (t Type) value(data []byte) (value float64, exact bool) {
	var wide [8]byte
	copy(wide[:], data[:t.Size])
	bits := binary.LittleEndian.Uint64(wide[:])
	const largestExact = 1 << 53
	switch t.Kind {
	case Floating:
		return fromHalf(uint16(bits)), true
	case Signed:
		spare := 64 - 8*t.Size
		whole := int64(bits) << spare >> spare
		return float64(whole), whole >= -largestExact && whole <= largestExact
	case Boolean:
		bits = min(bits, 1)
	}
	return float64(bits), bits <= largestExact
}

// Put writes a number little-endian. It rounds to nearest and saturates; a NaN gives the integer 0.
func (t Type) Put(data []byte, value float64) {
	var bits uint64
	allOnes := uint64(math.MaxUint64) >> (64 - 8*t.Size)
	whole, highest := math.RoundToEven(value), allOnes
	switch t.Kind {
	case Signed:
		highest = allOnes / 2
	case Boolean:
		highest = 1
	}
	switch {
	case t.Kind == Floating:
		bits = floatBits(value, t.Size)
	case whole >= float64(highest):
		bits = highest
	case whole > 0:
		bits = uint64(whole)
	case whole < 0 && t.Kind == Signed:
		bits = uint64(int64(max(whole, -float64(highest+1))))
	}
	var wide [8]byte
	binary.LittleEndian.PutUint64(wide[:], bits)
	copy(data, wide[:t.Size])
}

func floatBits(value float64, size int) uint64 {
	switch size {
	case 2:
		return uint64(toHalf(value))
	case 4:
		return uint64(math.Float32bits(float32(value)))
	}
	return math.Float64bits(value)
}

// limits are the least and the greatest number of a type of integers.
func (t Type) limits() (lowest, highest float64) {
	count := math.Ldexp(1, 8*t.Size)
	switch t.Kind {
	case Boolean:
		return 0, 1
	case Signed:
		return -count / 2, count/2 - 1
	}
	return 0, count - 1
}

// Nearest is the whole number within the limits that is nearest to a valid result, but for
// noData, which would make a hole of it.
func Nearest(value, lowest, highest float64, noData *float64) float64 {
	whole := min(max(math.RoundToEven(value), lowest), highest)
	switch {
	case noData == nil || whole != *noData:
		return whole
	case whole == highest, value < whole && whole > lowest:
		return min(whole-1, math.Nextafter(whole, lowest)) // past 2⁵³, a step is more than 1
	}
	return max(whole+1, math.Nextafter(whole, highest))
}

// IEEE 754's binary16 has a sign, 5 bits of exponent and 10 of fraction.
const (
	halfSign     = 0x8000
	halfInfinity = 0x7c00
	halfNaN      = 0x7e00
	halfFraction = 10
	// halfTiniest is the power of two that the lowest bit of a subnormal stands for.
	halfTiniest = -24
)

func fromHalf(bits uint16) float64 {
	magnitude := int(bits &^ halfSign)
	doublings := max(magnitude>>halfFraction-1, 0)
	value := math.Ldexp(float64(magnitude-doublings<<halfFraction), halfTiniest+doublings)
	switch {
	case magnitude > halfInfinity:
		return math.NaN()
	case magnitude == halfInfinity:
		value = math.Inf(1)
	}
	if bits&halfSign != 0 {
		return -value
	}
	return value
}

func toHalf(value float64) uint16 {
	if math.IsNaN(value) {
		return halfNaN
	}
	// A significand that rounds up carries into the exponent, and at the top into infinity.
	magnitude := min(math.Abs(value), 1<<16)
	doublings := max(math.Ilogb(magnitude), halfTiniest+halfFraction) - halfTiniest - halfFraction
	significand := math.RoundToEven(math.Ldexp(magnitude, -halfTiniest-doublings))
	bits := uint16(doublings<<halfFraction + int(significand))
	if math.Signbit(value) {
		bits |= halfSign
	}
	return bits
}

// halfBeside is the value, or if that is valid but would be stored as noData, the next float16.
func halfBeside(value, noData float64) float64 {
	bits := toHalf(value)
	if value == noData || fromHalf(bits) != noData {
		return value
	}
	isLargest := bits&^halfSign == halfInfinity-1
	if math.Abs(value) < math.Abs(noData) || isLargest {
		return fromHalf(bits - 1)
	}
	return fromHalf(bits + 1)
}
