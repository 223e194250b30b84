package arrayio

import (
	"encoding/binary"
	"math"
)

// kind is NumPy's letter for one.
type kind byte

const (
	boolean  kind = 'b'
	unsigned kind = 'u'
	signed   kind = 'i'
	floating kind = 'f'
)

// numberType has its size in bytes.
type numberType struct {
	kind kind
	size int
}

// held is the type in memory: the narrowest that a grid can view and that has t's values.
func (t numberType) held() numberType {
	switch {
	case t.kind == boolean:
		return numberType{unsigned, 1}
	case t.kind == floating:
		return numberType{floating, max(t.size, 4)}
	case t.size > 2:
		return numberType{floating, 8}
	case t.kind == signed:
		return numberType{signed, 2}
	}
	return t
}

// value reads a number of a type that is not held as it is.
func (t numberType) value(data []byte) (value float64, exact bool) {
	var wide [8]byte
	copy(wide[:], data[:t.size])
	bits := binary.LittleEndian.Uint64(wide[:])
	const largestExact = 1 << 53
	switch t.kind {
	case floating:
		return fromHalf(uint16(bits)), true
	case signed:
		spare := 64 - 8*t.size
		whole := int64(bits) << spare >> spare
		return float64(whole), whole >= -largestExact && whole <= largestExact
	case boolean:
		bits = min(bits, 1)
	}
	return float64(bits), bits <= largestExact
}

// put is the reverse of value. It rounds to nearest and saturates; a NaN gives the integer 0.
func (t numberType) put(data []byte, value float64) {
	var bits uint64
	allOnes := uint64(math.MaxUint64) >> (64 - 8*t.size)
	whole, highest := math.RoundToEven(value), allOnes
	switch t.kind {
	case signed:
		highest = allOnes / 2
	case boolean:
		highest = 1
	}
	switch {
	case t.kind == floating:
		bits = uint64(toHalf(value))
	case whole >= float64(highest):
		bits = highest
	case whole > 0:
		bits = uint64(whole)
	case whole < 0 && t.kind == signed:
		bits = uint64(int64(max(whole, -float64(highest+1))))
	}
	var wide [8]byte
	binary.LittleEndian.PutUint64(wide[:], bits)
	copy(data, wide[:t.size])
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
