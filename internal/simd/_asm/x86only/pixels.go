package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func pixelRoutines() []routine {
	planes := []string{"rgba *byte", "luma *byte", "blue *byte", "red *byte", "n int"}
	return []routine{
		{"copyAlpha", []string{"dst *float32", "src *float32", "n int"}, isa.copyAlpha},
		{"decodeFullChroma", planes, func(s isa) { s.decodeYCbCr(false) }},
		{"decodeHalfChroma", planes, func(s isa) { s.decodeYCbCr(true) }},
	}
}

func (s isa) copyAlpha() {
	dst, src := argument("dst"), argument("src")
	s.selectColourLanes()
	sweep(floatBytes("n"), s.bytes, func(x reg.Register) {
		VMOVUPS(indexed(src, x), s.v(0))
		if s.wide() {
			VMOVUPS(indexed(dst, x), reg.K1, s.v(0))
		} else {
			VBLENDPS(Imm(0x77), indexed(dst, x), s.v(0), s.v(0))
		}
		VMOVUPS(s.v(0), indexed(dst, x))
	})
}

// decodeYCbCr does JFIF's conversion in 16.16 fixed point, one pixel per lane.
func (s isa) decodeYCbCr(halfChroma bool) {
	bytes := s.integerBytes()
	r := func(index int) reg.Register { return vectorRegister(index, bytes) }
	next := 6
	hold := func(name string, pattern ...uint32) reg.Register {
		next++
		VMOVUPS(constant(name, pattern...), r(next))
		return r(next)
	}
	lumaScale, centre, opaque := hold("lumaScale", 0x10101), hold("chromaCentre", 128), hold("opaque", 255)
	redFromCr, greenFromCb := hold("redFromCr", 91881), hold("greenFromCb", 22554)
	greenFromCr, blueFromCb := hold("greenFromCr", 46802), hold("blueFromCb", 116130)
	interleave := hold("interleave", 0x0c080400, 0x0d090501, 0x0e0a0602, 0x0f0b0703)

	rgba, luma, blue, red := argument("rgba"), argument("luma"), argument("blue"), argument("red")
	pixels := bytes / 4
	chroma := func(plane reg.Register, index int) reg.Register {
		if halfChroma {
			switch pixels {
			case 16:
				VMOVQ(at(plane, 0), xmm(index))
			case 8:
				VMOVD(at(plane, 0), xmm(index))
			default:
				VPINSRW(Imm(0), at(plane, 0), xmm(7), xmm(index))
			}
			VPUNPCKLBW(xmm(index), xmm(index), xmm(index))
			VPMOVZXBD(xmm(index), r(index))
			advance(plane, pixels/2)
		} else {
			VPMOVZXBD(at(plane, 0), r(index))
			advance(plane, pixels)
		}
		VPSUBD(centre, r(index), r(index))
		return r(index)
	}
	sweep(argument("n"), pixels, func(x reg.Register) {
		y, cb, cr, outRed, outGreen, outBlue := r(0), chroma(blue, 1), chroma(red, 2), r(3), r(4), r(5)
		VPMOVZXBD(indexed(luma, x), y)
		VPMULLD(lumaScale, y, y)
		VPMULLD(redFromCr, cr, outRed)
		VPMULLD(blueFromCb, cb, outBlue)
		VPMULLD(greenFromCb, cb, cb)
		VPMULLD(greenFromCr, cr, cr)
		VPADDD(y, outRed, outRed)
		VPADDD(y, outBlue, outBlue)
		VPSUBD(cb, y, outGreen)
		VPSUBD(cr, outGreen, outGreen)
		for _, channel := range []reg.Register{outRed, outGreen, outBlue} {
			VPSRAD(Imm(16), channel, channel)
		}
		VPACKSSDW(outGreen, outRed, outRed)
		VPACKSSDW(opaque, outBlue, outBlue)
		VPACKUSWB(outBlue, outRed, outRed)
		VPSHUFB(interleave, outRed, outRed)
		VMOVUPS(outRed, Mem{Base: rgba, Index: x, Scale: 4})
	})
}
