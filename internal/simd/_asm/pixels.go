package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const planes = "rgba *byte, luma *byte, blue *byte, red *byte, n int"
	register(
		Routine{Name: "copyAlpha", Params: "dst *T, src *T, n int", Floats: onlyFloat32, Emit: copyAlpha},
		Routine{Name: "decodeFullChroma", Params: planes, Integers: true, Emit: func(m *Machine) { decodeYCbCr(m, 1) }},
		Routine{Name: "decodeHalfChroma", Params: planes, Integers: true, Emit: func(m *Machine) { decodeYCbCr(m, 2) }})
}

func copyAlpha(m *Machine) {
	const vectors = 4
	dst, src, colour := m.Arg("dst"), m.Arg("src"), newColourLanes(m)
	m.For(m.ArgBytes("n", F32), vectors*m.Bytes, func(x Int) {
		alphas, colours := m.Loads(F32, Indexed(src, x, 1), vectors), m.Sources(F32, Indexed(dst, x, 1), vectors)
		m.Store(Indexed(dst, x, 1), Each(vectors, func(i int) Vec { return colour.join(colours[i], alphas[i]) })...)
	})
}

// decodeYCbCr does JFIF's conversion in 16.16 fixed point, one pixel per lane. A chroma sample
// serves so many pixels.
func decodeYCbCr(m *Machine, pixelsPerChroma int) {
	lumaScale, centre, opaque := m.Const(I32, 0x10101), m.Const(I32, 128), m.Const(I32, 255)
	redFromCr, blueFromCb := m.Const(I32, 91881), m.Const(I32, 116130)
	greenFromCb, greenFromCr := m.Const(I32, -22554), m.Const(I32, -46802)
	toPixels := m.Const(U8, Each(16, func(i int) float64 { return float64(i%4*4 + i/4) })...)
	rgba, luma, blue, red := m.Arg("rgba"), m.Arg("luma"), m.Arg("blue"), m.Arg("red")
	lanes := m.Lanes(I32)
	chroma := func(plane Int) Vec {
		v := m.Sub(m.LoadWidened(I32, U8, At(plane, 0)), centre)
		m.Advance(plane, Imm(lanes))
		return v
	}
	lowByte := opaque
	m.For(m.Arg("n"), pixelsPerChroma*lanes, func(x Int) {
		cb, cr := chroma(blue), chroma(red)
		toRed, toGreen, toBlue := m.Mul(cr, redFromCr), m.Mul(cb, greenFromCb), m.Mul(cb, blueFromCb)
		m.MulAdd(toGreen, cr, greenFromCr)
		pixels := func(lumas Vec) Vec {
			y := m.Mul(lumas, lumaScale)
			channel := func(offset Vec) Vec { return m.ShiftRight(m.Add(y, offset), 16) }
			redGreen := m.NarrowWithin(I16, channel(toRed), channel(toGreen))
			blueAlpha := m.NarrowWithin(I16, channel(toBlue), opaque)
			return m.Shuffle(m.NarrowWithin(U8, redGreen, blueAlpha), toPixels).As(U32)
		}
		if pixelsPerChroma == 1 {
			m.Store(Indexed(rgba, x, 4), pixels(m.LoadWidened(I32, U8, Indexed(luma, x, 1))))
			return
		}
		pairs := m.LoadWidened(I32, U16, Indexed(luma, x, 1))
		first, second := m.Interleave(pixels(m.And(pairs, lowByte)), pixels(m.ShiftRight(pairs, 8)))
		m.Store(Indexed(rgba, x, 4), first, second)
	})
}
