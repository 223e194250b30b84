package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

var constants = map[string]Mem{}

// constant is a read-only 64-byte vector that repeats the pattern.
func constant(name string, pattern ...uint32) Mem {
	if known, ok := constants[name]; ok {
		return known
	}
	constants[name] = GLOBL(name, RODATA|NOPTR)
	for i := 0; i < 16; i += 2 {
		low, high := pattern[i%len(pattern)], pattern[(i+1)%len(pattern)]
		DATA(4*i, U64(uint64(high)<<32|uint64(low)))
	}
	return constants[name]
}

func floatConstant(name string, value float32) Mem { return constant(name, math.Float32bits(value)) }

// swapBytes is the VPSHUFB pattern between big-endian and native 16-bit samples.
func swapBytes() Mem { return constant("swapBytes", 0x02030001, 0x06070405, 0x0a0b0809, 0x0e0f0c0d) }

// alphaBytes is the VPSHUFB pattern that gives each byte of a pixel its alpha.
func alphaBytes() Mem { return constant("alphaBytes", 0x03030303, 0x07070707, 0x0b0b0b0b, 0x0f0f0f0f) }

// wordOrder512 is the VPERMD pattern that sorts two vectors after one packing.
func wordOrder512() Mem {
	return constant("wordOrder512", 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15)
}
