package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// alphaStep is what narrowing does about alpha; its value starts the routine's name.
type alphaStep string

const (
	ignoreAlpha   alphaStep = "narrow"
	limitToAlpha  alphaStep = "limit"
	divideByAlpha alphaStep = "unpremultiply"
)

func narrowRoutines() []routine {
	var routines []routine
	for _, f := range sampleFormats {
		for _, step := range []alphaStep{ignoreAlpha, limitToAlpha, divideByAlpha} {
			if step == ignoreAlpha || f.hasAlpha {
				routines = append(routines, routine{string(step) + f.name, convertParams, narrower{f, step}.emit})
			}
		}
	}
	return routines
}

type narrower struct {
	sampleFormat
	step alphaStep
}

// Its registers, from the top.
const (
	narrowFactor = iota
	narrowMask
	narrowLargest
	narrowHalf
	narrowOrder
	narrowSwap
	narrowAlpha
)

func (w narrower) emit(s isa) {
	if w.step == divideByAlpha {
		s.selectColourLanes()
	}
	w.loadConstants(s)
	values := s.span(0, 4/w.bytes) // that fill one register once packed
	unit := 64 / w.bytes
	eachRow(w.sampleFormat, func(row rowPair) {
		cover(row.x, row.n, unit, func() {
			prefetch(row.upcoming, 64)
			for done := 0; done < unit; done += len(values) * s.lanes() {
				s.load(row.floats.Offset(4*done), values)
				w.store(s, values, row.samples.Offset(w.bytes*done))
			}
		})
	})
}

func (w narrower) loadConstants(s isa) {
	if w.bytes == 4 {
		return
	}
	hold := func(register int, value Mem) { VMOVUPS(value, s.v(s.fromTop(register))) }
	hold(narrowLargest, floatConstant("largest"+w.name, w.largest))
	switch {
	case s.wide() && w.bytes == 1:
		hold(narrowOrder, constant("byteOrder512", 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15))
	case s.wide():
		hold(narrowOrder, wordOrder512())
	case s.avx2 && w.bytes == 1:
		hold(narrowOrder, constant("byteOrder256", 0, 4, 1, 5, 2, 6, 3, 7))
	case s.avx2:
		hold(narrowOrder, constant("wordOrder256", 0, 1, 4, 5, 2, 3, 6, 7))
	}
	if w.bigEndian {
		hold(narrowSwap, swapBytes())
	}
	switch {
	case w.step == divideByAlpha:
		hold(narrowHalf, floatConstant("half", 0.5))
	case w.step == limitToAlpha && w.bytes == 1:
		hold(narrowAlpha, alphaBytes())
	case w.step == limitToAlpha:
		hold(narrowAlpha, constant("alphaWords", 0x07060706, 0x07060706, 0x0f0e0f0e, 0x0f0e0f0e))
	}
}

// store writes the values as consecutive samples, and overwrites them. From AVX2 on, each half
// of four vectors of bytes may go to a place of its own.
func (w narrower) store(s isa, values []reg.Register, to ...Mem) {
	if w.bytes == 4 {
		s.store(values, to[0])
		return
	}
	if w.step == divideByAlpha {
		s.unpremultiply(values)
	}
	for _, value := range values {
		w.round(s, value)
	}
	w.pack(s, values, to)
}

// unpremultiply collects the alphas of two or four vectors in one, to divide only once.
func (s isa) unpremultiply(values []reg.Register) {
	const greater = 14
	factors, other := s.v(s.fromTop(narrowFactor)), s.v(s.fromTop(narrowMask))
	largest, half := s.v(s.fromTop(narrowLargest)), s.v(s.fromTop(narrowHalf))
	VUNPCKHPS(values[len(values)-1], values[len(values)-2], factors)
	if len(values) == 4 {
		VUNPCKHPS(values[1], values[0], other)
		VUNPCKHPD(factors, other, factors)
	}
	if s.wide() {
		VCMPPS(Imm(greater), half, factors, reg.K2)
		VDIVPS_Z(factors, largest, reg.K2, factors)
	} else {
		VCMPPS(Imm(greater), half, factors, other)
		VDIVPS(factors, largest, factors)
		VANDPS(other, factors, factors)
	}
	for i, value := range values {
		VPERMILPS(Imm(uint64(0x55*(i+4-len(values)))), factors, other)
		s.scaleColour(other, value)
	}
}

// round turns floats into int32. NaN and very negative values become the smallest
// int32, which packing saturates; only the upper limit needs an instruction.
func (w narrower) round(s isa, value reg.Register) {
	const ordered = 7
	mask, largest := s.v(s.fromTop(narrowMask)), s.v(s.fromTop(narrowLargest))
	switch {
	case w.signed && s.wide():
		VCMPPS(Imm(ordered), value, value, reg.K2)
		VMOVAPS_Z(value, reg.K2, value)
	case w.signed:
		VCMPPS(Imm(ordered), value, value, mask)
		VANDPS(mask, value, value)
	}
	VMINPS(value, largest, value) // in this order NaN passes through
	VCVTPS2DQ(value, value)
}

// pack saturates int32s to samples and stores them. They fill a register, or half of one.
func (w narrower) pack(s isa, values []reg.Register, to []Mem) {
	toWords := VPACKUSDW
	if w.signed || w.bytes == 1 {
		toWords = VPACKSSDW
	}
	if s.avx2 {
		for i := 0; i < len(values); i += 2 {
			toWords(values[i+1], values[i], values[i])
		}
		if w.bytes == 1 {
			VPACKUSWB(values[len(values)-2], values[0], values[0])
		}
		VPERMD(values[0], s.v(s.fromTop(narrowOrder)), values[0])
		w.finish(s, values[0], len(values)*s.lanes()*w.bytes, to...)
		return
	}
	high := xmm(s.fromTop(narrowFactor))
	for _, value := range values {
		VEXTRACTF128(Imm(1), value, high)
		toWords(high, resized(value, 16), resized(value, 16))
	}
	for i := 0; i < len(values); i += 2 / w.bytes {
		if w.bytes == 1 {
			VPACKUSWB(resized(values[i+1], 16), resized(values[i], 16), resized(values[i], 16))
		}
		w.finish(s, values[i], 16, to[0].Offset(8*w.bytes*i))
	}
}

func (w narrower) finish(s isa, packed reg.Register, bytes int, to ...Mem) {
	own := func(register int) reg.Register { return vectorRegister(s.fromTop(register), bytes) }
	packed = resized(packed, bytes)
	if w.step == limitToAlpha {
		VPSHUFB(own(narrowAlpha), packed, own(narrowFactor))
		if w.bytes == 1 {
			VPMINUB(own(narrowFactor), packed, packed)
		} else {
			VPMINUW(own(narrowFactor), packed, packed)
		}
	}
	if w.bigEndian {
		VPSHUFB(own(narrowSwap), packed, packed)
	}
	if len(to) == 2 {
		if s.wide() {
			VEXTRACTF64X4(Imm(1), packed, to[1])
		} else {
			VEXTRACTF128(Imm(1), packed, to[1])
		}
		packed = resized(packed, bytes/2)
	}
	VMOVUPS(packed, to[0])
}
