package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "dst *byte, src *byte, n int, ahead int"
	register(
		Routine{Name: "toProducts", Params: params, Integers: true, Emit: toProducts},
		Routine{Name: "fromProducts", Params: params, Integers: true, Emit: fromProducts})
}

func toProducts(m *Machine) {
	dst, src, ahead := m.Arg("dst"), m.Arg("src"), m.Arg("ahead")
	alphas, opaque := m.Load(U8, alphaPattern(m, U16)), m.Const(U16, 0, 0, 0, 255)
	m.Cover(m.Arg("n"), cacheLine, func(x Int) {
		from := m.Plus(src, x)
		prefetchLater(m, Indexed(from, ahead, 1), cacheLine)
		pixels := m.LoadsWidened(U16, U8, At(from, 0), cacheLine/m.Lanes(U16))
		m.Store(Indexed(dst, x, 2), Each(len(pixels), func(i int) Vec {
			return m.Mul(m.Or(pixels[i], opaque), m.Shuffle(pixels[i], alphas))
		})...)
	})
}

// straightener loads its constants, and returns a function that makes pixels of straight bytes. It takes a
// vector of integers for each premultiplied channel, so that one division serves all of their pixels.
// toLevels is the factor that makes alpha a byte.
func straightener(m *Machine) func(channels []Vec, toLevels Vec) Vec {
	toPixels := m.Const(U8, Each(16, func(i int) float64 { return float64(i%4*4 + i/4) })...)
	opaque, half := m.Const(F32, 255), m.Const(F32, 0.5)
	return func(channels []Vec, toLevels Vec) Vec {
		alpha := m.ToFloat(channels[alphaLane])
		level := m.Mul(alpha, toLevels)
		factor := m.Where(m.Greater(level, half), m.Div(opaque, alpha))
		colour := func(i int) Vec { return m.Round(m.Mul(m.ToFloat(channels[i]), factor)) }
		redGreen := m.NarrowWithin(I16, colour(0), colour(1))
		blueAlpha := m.NarrowWithin(I16, colour(2), m.Round(level))
		return m.Shuffle(m.NarrowWithin(U8, redGreen, blueAlpha), toPixels)
	}
}

func fromProducts(m *Machine) {
	dst, src, ahead := m.Arg("dst"), m.Arg("src"), m.Arg("ahead")
	byChannel := m.Const(U8, 0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15)
	lowWord, toLevels, straighten := m.Const(I32, 0xffff), m.Const(F32, 1.0/255), straightener(m)
	m.Cover(m.Arg("n"), cacheLine, func(x Int) {
		to := m.Plus(dst, x)
		prefetchLater(m, Indexed(to, ahead, 1), cacheLine)
		for done := 0; done < cacheLine; done += m.Bytes {
			pixels := m.Loads(U16, Indexed(src, x, 2).Offset(2*done), 2)
			redGreen, blueAlpha := m.InterleaveWithin(m.Shuffle(pixels[0], byChannel).As(I64), m.Shuffle(pixels[1], byChannel))
			channels := []Vec{
				m.And(redGreen, lowWord), m.ShiftRight(redGreen.As(U32), 16),
				m.And(blueAlpha, lowWord), m.ShiftRight(blueAlpha.As(U32), 16),
			}
			m.Store(At(to, done), m.InOrder(straighten(channels, toLevels)))
		}
	})
}
