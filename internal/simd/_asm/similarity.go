package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{
			Name:   "weighPixels",
			Params: "weights *T, stride int, centres *T, others *T, pitch int, channels int, logs *float32, count int, n int, factor float32, holes bool",
			Floats: bothFloats, Emit: weighPixels, Spills: true,
		},
		Routine{
			Name:   "addNeighbours",
			Params: "sums *T, totals *T, own *T, values *T, pitch int, channels int, weights *T, weightStep int, valueStep int, count int, n int, holes bool",
			Floats: bothFloats, Emit: addNeighbours, Spills: true,
		},
		Routine{Name: "settleMeans", Params: "row *T, totals *T, own *T, coverage *T, n int, centre T", Floats: bothFloats, Emit: settleMeans},
	)
}

const mostChannels = 4

// abreast is how many vectors take each step of a long chain of operations side by side, which keeps the
// processor from waiting. They are at most two cells.
func abreast(m *Machine) int { return min(2*cell/m.Lanes(m.Float), 4) }

// powerOfTwo is simd's function of that name, for exponents less ½. It puts the bits of each result
// together as a float, which AVX can do as well.
func powerOfTwo(m *Machine, exponents []Vec, atMostOne bool) []Vec {
	const unit, bias = 1 << 23, 126
	// scaleAdd does v = v·factor + addend for each.
	scaleAdd := func(values []Vec, factor func(i int) Vec, addend float64) {
		constant := m.Const(F32, unit*addend)
		for i, v := range values {
			m.ScaleAdd(v, factor(i), constant)
		}
	}
	wholes := eachOf(exponents, func(_ int, v Vec) Vec { return m.RoundToEven(v) })
	fractions := eachOf(exponents, func(i int, v Vec) Vec { return m.Sub(v, wholes[i]) })
	highest := m.Const(F32, unit*0.07802452726)
	slopes := eachOf(fractions, func(int, Vec) Vec { return m.Copy(highest) })
	scaleAdd(slopes, func(i int) Vec { return fractions[i] }, 0.3431039396)
	units := m.Const(F32, unit)
	scaleAdd(wholes, func(int) Vec { return units }, bias+1.414111843)
	scaleAdd(slopes, func(i int) Vec { return fractions[i] }, 0.9804190868)
	for i, whole := range wholes {
		m.MulAdd(whole, slopes[i], fractions[i])
	}
	if atMostOne {
		one := m.Const(F32, 0x3f800000)
		for _, bits := range wholes {
			m.KeepSmaller(bits, one)
		}
	}
	zero := m.Zero(F32)
	return eachOf(wholes, func(_ int, bits Vec) Vec {
		if m.Target == AVX {
			positive := m.Copy(zero)
			m.KeepLarger(positive, bits)
			return m.Round(positive).As(F32)
		}
		return m.Max(m.Round(bits), zero).As(F32) // a NaN has become 0 or negative
	})
}

// falling is 2^(offset + ½ + factor·square) for an even number of vectors of m.Float, computed as F32.
func falling(m *Machine, squares []Vec, offset, factor Vec, atMostOne bool) []Vec {
	if m.Float == F64 {
		squares = narrowFloats(m, squares)
	}
	for _, square := range squares {
		m.ScaleAdd(square, factor, offset)
	}
	weights := powerOfTwo(m, squares, atMostOne)
	if m.Float == F64 {
		return widenFloats(m, weights)
	}
	return weights
}

// differences is a − b for count vectors.
func differences(m *Machine, a, b Mem, count int) []Vec {
	subtracted := m.Sources(m.Float, b, count)
	return eachOf(m.Loads(m.Float, a, count), func(i int, v Vec) Vec { return m.Sub(v, subtracted[i]) })
}

func withoutNaN(m *Machine, v Vec) Vec { return m.Where(m.Equal(v, v), v) }

// eitherWay emits body for both values of a bool.
func eitherWay(m *Machine, name string, body func(set bool)) {
	m.IfElse(m.Arg(name), NotEqual, Imm(0), func() { body(true) }, func() { body(false) })
}

func weighPixels(m *Machine) {
	m.FlushingDenormals(func() {
		eitherWay(m, "holes", func(holes bool) {
			m.Switch(m.Arg("channels"), upTo(1, mostChannels), func(channels int) { weighPixelsOf(m, channels, holes) }, nil)
		})
	})
}

func weighPixelsOf(m *Machine, channels int, holes bool) {
	together, factor, pitch := abreast(m), m.ArgVec("factor"), newStrided(m, "pitch")
	weights, others, logs := m.Arg("weights"), m.Arg("others"), m.Arg("logs")
	m.Repeat(m.Arg("count"), func() {
		log := m.Sub(m.Broadcast(F32, At(logs, 0)), m.Table(F32, 0.5))
		centre, other := m.Arg("centres"), m.Int(others)
		m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
			squares := make([]Vec, together)
			for c := range channels {
				for i, d := range differences(m, pitch.at(other, c), pitch.at(centre, c), together) {
					if holes {
						d = withoutNaN(m, d)
					}
					if c == 0 {
						squares[i] = m.Mul(d, d)
					} else {
						m.MulAdd(squares[i], d, d)
					}
				}
			}
			m.Store(Indexed(weights, x, 1), falling(m, squares, log, factor, false)...)
			m.Advance(centre, Imm(together*m.Bytes))
			m.Advance(other, Imm(together*m.Bytes))
		})
		m.Advance(weights, m.ArgBytes("stride", m.Float))
		m.Advance(others, Imm(m.Float.Size()))
		m.Advance(logs, Imm(4))
	})
}

func addNeighbours(m *Machine) {
	m.FlushingDenormals(func() {
		m.IfElse(m.Arg("holes"), NotEqual, Imm(0), func() { addNeighboursOf(m, 1, true) }, func() {
			m.Switch(m.Arg("channels"), upTo(1, mostChannels), func(channels int) { addNeighboursOf(m, channels, false) }, nil)
		})
	})
}

func addNeighboursOf(m *Machine, channels int, holes bool) {
	together := 4
	for together*(2*channels+1)+2 > m.Target.Registers || holes && together > 2 {
		together /= 2
	}
	pitch := newStrided(m, "pitch")
	weightStep, valueStep := m.ArgBytes("weightStep", m.Float), m.ArgBytes("valueStep", m.Float)
	m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
		at := func(name string) Int { return m.Plus(m.Arg(name), x) }
		load := func(first Int, count int) [][]Vec {
			return Each(count, func(c int) []Vec { return m.Loads(m.Float, pitch.at(first, c), together) })
		}
		sumsAt, totalsAt := at("sums"), at("totals")
		sums, totals, own := load(sumsAt, channels), load(totalsAt, 1)[0], load(at("own"), channels)
		if holes {
			own[0] = eachOf(own[0], func(_ int, v Vec) Vec { return withoutNaN(m, v) })
		}
		weights, values := at("weights"), at("values")
		m.Repeat(m.Arg("count"), func() {
			for i := range together {
				weight := m.Load(m.Float, At(weights, i*m.Bytes))
				for c := range channels {
					d := m.Sub(own[c][i], m.Sources(m.Float, pitch.at(values, c).Offset(i*m.Bytes), 1)[0])
					if holes {
						present := m.Equal(d, d)
						d, weight = m.Where(present, d), m.Where(present, weight)
					}
					m.MulAdd(sums[c][i], weight, d)
				}
				m.Set(totals[i], m.Add(totals[i], weight))
			}
			m.Advance(weights, weightStep)
			m.Advance(values, valueStep)
		})
		for c := range channels {
			m.Store(pitch.at(sumsAt, c), sums[c]...)
		}
		m.Store(At(totalsAt, 0), totals...)
	})
}

func settleMeans(m *Machine) {
	zero, centre := m.Zero(m.Float), m.ArgVec("centre")
	changeSamples(m, []string{"totals", "own", "coverage"}, func(sum Vec, others []Vec) Vec {
		total, own, coverage := others[0], others[1], others[2]
		m.MulAdd(total, m.Where(m.Equal(own, own), centre), m.Mul(coverage, coverage))
		return m.Select(m.Greater(total, zero), m.Sub(withoutNaN(m, own), m.Div(sum, total)), own)
	})
}
