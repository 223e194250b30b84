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
