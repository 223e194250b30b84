package simd

import (
	"math"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Format is a way to store a sample.
type Format uint8

// The formats. All but BigEndian16, which is package image's, are in native byte order.
const (
	Float32 Format = iota
	Float64
	Uint8
	Uint16
	BigEndian16
	Int16
	// Fixed16 is a uint16 that stands for its value divided by FixedOne.
	Fixed16
	// Product16 is a uint16 that stands for its value divided by ProductOne. It holds 8-bit colour
	// that is premultiplied by its alpha, exactly.
	Product16
)

// ProductOne is 1 in Product16.
const ProductOne = math.MaxUint8

// formatFacts is a row of the table of formats.
type formatFacts struct {
	name     string
	size     int
	lowest   float64
	largest  float32
	floating bool
	native   Format
}

var formatTable = [...]formatFacts{
	Float32:     {"float32", 4, math.Inf(-1), 1, true, Float32},
	Float64:     {"float64", 8, math.Inf(-1), 1, true, Float64},
	Uint8:       {"uint8", 1, 0, math.MaxUint8, false, Uint8},
	Uint16:      {"uint16", 2, 0, math.MaxUint16, false, Uint16},
	BigEndian16: {"big-endian uint16", 2, 0, math.MaxUint16, false, Uint16},
	Int16:       {"int16", 2, math.MinInt16, math.MaxInt16, false, Int16},
	Fixed16:     {"fixed16", 2, 0, math.MaxUint8, false, Fixed16},
	Product16:   {"product16", 2, 0, math.MaxUint8, false, Product16},
}

// FormatOf is the format of a Go type.
func FormatOf[T uint8 | uint16 | int16 | float32 | float64]() Format {
	var zero T
	switch size := unsafe.Sizeof(zero); {
	case size == 1:
		return Uint8
	case size == 4:
		return Float32
	case size == 8:
		return Float64
	case zero-1 < 0:
		return Int16
	}
	return Uint16
}

func (f Format) String() string { return formatTable[f].name }

// Size is the number of bytes of a sample.
func (f Format) Size() int { return formatTable[f].size }

// Largest is the value of white: an integer type's maximum, 255 for Fixed16 and Product16, and 1 for floats.
func (f Format) Largest() float32 { return formatTable[f].largest }

// Lowest is the smallest value of a sample, which is −Inf for floats.
func (f Format) Lowest() float64 { return formatTable[f].lowest }

// Floating reports whether the samples are floats.
func (f Format) Floating() bool { return formatTable[f].floating }

// Native is the format of the same numbers in the CPU's byte order.
func (f Format) Native() Format { return formatTable[f].native }

// Swapped reports whether the bytes are in the opposite of the CPU's order.
func (f Format) Swapped() bool { return f == BigEndian16 && !cpu.IsBigEndian }

// Holds reports whether a sample can have exactly the value. Floats hold NaN and the infinities.
func (f Format) Holds(value float64) bool {
	switch f {
	case Float64:
		return true
	case Float32:
		return float64(float32(value)) == value || math.IsNaN(value)
	case Fixed16:
		return Uint16.Holds(value * FixedOne)
	case Product16:
		return Uint16.Holds(value * ProductOne)
	case Uint8, Uint16, BigEndian16, Int16:
		return value >= f.Lowest() && value <= float64(f.Largest()) && value == math.Trunc(value)
	}
	panic(unknownFormat)
}

const unknownFormat = "simd: no such format"
