package main

import (
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	register(
		Routine{Name: "extrapolate", Params: "row *T, from *T, n int, amount T", Floats: bothFloats, Emit: extrapolate},
		Routine{Name: "blend", Params: "row *T, from *T, mask *T, n int, white T, scale T", Floats: bothFloats, Emit: blendSamples},
		Routine{Name: "takeWhereZero", Params: "row *T, from *T, mask *T, n int", Floats: bothFloats, Emit: takeWhereZero},
		Routine{Name: "takeWhereNaN", Params: "row *T, from *T, n int", Floats: bothFloats, Emit: takeWhereNaN},
		Routine{Name: "takeWhereNear", Params: "row *T, from *T, n int, limit T", Floats: bothFloats, Emit: takeWhereNear},
		Routine{Name: "markEqual", Params: "row *T, probe *T, n int, value T", Floats: bothFloats, Emit: markEqual},
		Routine{Name: "differs", Params: "row *T, other *T, n int", Floats: bothFloats, Emit: differs},
		Routine{Name: "replaceNaN", Params: "row *T, n int, replacement T", Floats: bothFloats, Emit: replaceNaN},
		Routine{Name: "ratio", Params: "row *T, weights *T, otherwise *T, n int, floor T", Floats: bothFloats, Emit: ratio},
		Routine{Name: "divideRow", Params: "row *T, n int, divisor T", Floats: bothFloats, Emit: divideRow},
		Routine{Name: "hypot", Params: "row *T, other *T, n int", Floats: bothFloats, Emit: hypot, Integers: true},
		Routine{Name: "exceeds", Params: "rows *[]T, count int, n int, limit T, found *int32", Floats: bothFloats, Emit: exceeds},
	)
}

// makeSamples emits the loop over the argument row in which produce makes a vector from those of the inputs.
func makeSamples(m *Machine, inputs []string, produce func(inputs []Vec) Vec) {
	const together, nextPiece = 2, 2048
	row := m.Arg("row")
	rows := Each(len(inputs), func(k int) Int {
		if inputs[k] == "row" {
			return row
		}
		return m.Arg(inputs[k])
	})
	m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
		if inputs[0] != "row" { // it may lie in memory, and is taken in pieces that are too short for the hardware to follow
			prefetchLater(m, Indexed(rows[0], x, 1).Offset(nextPiece), together*m.Bytes)
		}
		loaded := Each(len(rows), func(k int) []Vec { return m.Loads(m.Float, Indexed(rows[k], x, 1), together) })
		m.Store(Indexed(row, x, 1), Each(together, func(i int) Vec {
			return produce(Each(len(rows), func(k int) Vec { return loaded[k][i] }))
		})...)
	})
}

// changeSamples is makeSamples from the row's own vector and those of other arguments.
func changeSamples(m *Machine, others []string, change func(v Vec, others []Vec) Vec) {
	makeSamples(m, append([]string{"row"}, others...), func(inputs []Vec) Vec { return change(inputs[0], inputs[1:]) })
}

func extrapolate(m *Machine) {
	amount := m.ArgVec("amount")
	changeSamples(m, []string{"from"}, func(v Vec, others []Vec) Vec {
		from := others[0]
		m.MulAdd(from, amount, m.Sub(from, v))
		return from
	})
}

func blendSamples(m *Machine) {
	white, scale := m.ArgVec("white"), m.ArgVec("scale")
	changeSamples(m, []string{"from", "mask"}, func(v Vec, others []Vec) Vec {
		from, mask := others[0], others[1]
		m.MulAdd(from, m.Mul(mask, scale), m.Sub(v, from))
		return m.Select(m.Equal(mask, white), v, from)
	})
}

func takeWhereZero(m *Machine) {
	zero := m.Zero(m.Float)
	changeSamples(m, []string{"from", "mask"}, func(v Vec, others []Vec) Vec {
		return m.Select(m.Equal(others[1], zero), others[0], v)
	})
}

func takeWhereNaN(m *Machine) {
	changeSamples(m, []string{"from"}, func(v Vec, others []Vec) Vec { return m.Select(m.Equal(v, v), v, others[0]) })
}

func takeWhereNear(m *Machine) {
	limit, magnitude := m.ArgVec("limit"), m.AllButSign(m.Float)
	changeSamples(m, []string{"from"}, func(v Vec, others []Vec) Vec {
		return m.Select(m.Greater(limit, m.And(m.Sub(v, others[0]), magnitude)), others[0], v)
	})
}

func markEqual(m *Machine) {
	value, nan := m.ArgVec("value"), m.Const(m.Float, math.NaN())
	changeSamples(m, []string{"probe"}, func(v Vec, others []Vec) Vec { return m.Select(m.Equal(others[0], value), nan, v) })
}

func differs(m *Machine) {
	zero, one := m.Zero(m.Float), m.Const(m.Float, 1)
	changeSamples(m, []string{"other"}, func(v Vec, others []Vec) Vec { return m.Select(m.Equal(v, others[0]), zero, one) })
}

func replaceNaN(m *Machine) {
	replacement := m.ArgVec("replacement")
	changeSamples(m, nil, func(v Vec, _ []Vec) Vec { return m.Select(m.Equal(v, v), v, replacement) })
}

func ratio(m *Machine) {
	largestFinite := map[Type]float64{F32: math.MaxFloat32, F64: math.MaxFloat64}[m.Float]
	floor, largest, sign := m.ArgVec("floor"), m.Const(m.Float, largestFinite), m.Const(m.Float, math.Copysign(0, -1))
	changeSamples(m, []string{"weights", "otherwise"}, func(v Vec, others []Vec) Vec {
		signs := m.And(v, sign)
		size := m.Xor(v, signs)
		quotient := m.Div(size, others[0])
		m.KeepLarger(size, largest)
		m.KeepSmaller(quotient, size)
		return m.Select(m.Greater(others[0], floor), m.Or(quotient, signs), others[1])
	})
}

func divideRow(m *Machine) {
	row, divisor := m.Arg("row"), m.ArgVec("divisor")
	m.For(m.Arg("n"), 4*m.Lanes(m.Float), func(x Int) {
		at := Indexed(row, x, m.Float.Size())
		samples := m.Loads(m.Float, at, 4)
		m.Store(at, Each(4, func(i int) Vec { return m.Div(samples[i], divisor) })...)
	})
}

// hypot scales both by a power of two near the reciprocal of the larger, and the root back.
func hypot(m *Machine) {
	bias := map[Type]int{F32: 127, F64: 1023}[m.Float]
	power := func(exponent int) Vec { return m.Const(m.Float, math.Ldexp(1, exponent)) }
	exponent, twiceBias := m.Const(m.Float, math.Inf(1)), power(bias).As(m.Float.Integer())
	smallest, largest := power(1-bias), power(bias-1)
	changeSamples(m, []string{"other"}, func(v Vec, others []Vec) Vec {
		unit := m.Max(m.And(v, exponent), m.And(others[0], exponent))
		unit = m.Min(m.Max(unit, smallest), largest)
		scale := m.Sub(twiceBias, unit.As(twiceBias.Type)).As(m.Float)
		a, b := m.Mul(v, scale), m.Mul(others[0], scale)
		squares := m.Mul(a, a)
		m.MulAdd(squares, b, b)
		return m.Mul(m.Sqrt(squares), unit)
	})
}

func exceeds(m *Machine) {
	const together = 4
	rows, n := m.Arg("rows"), m.ArgBytes("n", m.Float)
	magnitude, peaks := m.AllButSign(m.Float), m.Zeros(m.Float, together)
	m.Repeat(m.Arg("count"), func() {
		row := m.Row(rows, Imm(0))
		m.Cover(n, together*m.Bytes, func(x Int) {
			for i, samples := range m.Sources(m.Float, Indexed(row, x, 1), together) {
				m.KeepLarger(peaks[i], m.And(magnitude, samples))
			}
		})
		m.Advance(rows, Imm(SliceBytes))
	})
	peak := m.Max(m.Max(peaks[0], peaks[1]), m.Max(peaks[2], peaks[3]))
	m.StoreInt(I32, At(m.Arg("found"), 0), m.Count(m.Greater(peak, m.ArgVec("limit"))))
}
