package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register("bytesums",
		Routine{
			Name: "roll", Integers: true,
			Params: "size int, dst *[]byte, entering *[]byte, leaving *[]byte, count int, before *byte, after *byte, n int, ahead int",
			Emit: func(m *Machine) {
				m.IfElse(m.Arg("size"), Equal, Imm(2), func() { roll(m, U16) }, func() { roll(m, U32) })
			},
		},
		Routine{
			Name: "subtractBytes", Integers: true, Emit: subtractBytes,
			Params: "dst *byte, entering *byte, leaving *byte, n int, ahead int",
		},
		Routine{
			Name: "divideSums", Integers: true, Emit: divideSums,
			Params: "method int, dst *byte, totals *byte, sums *[]byte, count int, n int, ahead int, divisor int32, inverse float32, " +
				"multiplier uint16, shifter uint16, limit bool",
		})
}

func roll(m *Machine, sum Type) {
	const vectors = 4
	unit, ahead := vectors*m.Lanes(sum), m.Arg("ahead")
	m.Cover(m.Arg("n"), unit, func(x Int) {
		offset := m.Times(x, Imm(sum.Size()))
		sums := m.Loads(sum, Indexed(m.Arg("before"), offset, 1), vectors)
		dst, entering, leaving := m.Arg("dst"), m.Arg("entering"), m.Arg("leaving")
		m.Repeat(m.Arg("count"), func() {
			from := m.Plus(m.Row(entering, Imm(0)), x)
			added := m.LoadsWidened(sum, U8, At(from, 0), vectors)
			removed := m.LoadsWidened(sum, U8, rowAt(m, leaving, x), vectors)
			for i, v := range sums {
				m.Set(v, m.Add(v, m.Sub(added[i], removed[i])))
			}
			m.Store(rowAt(m, dst, offset), sums...)
			prefetchAhead(m, from, ahead, unit)
			for _, cursor := range []Int{dst, entering, leaving} {
				m.Advance(cursor, Imm(SliceBytes))
			}
		})
		m.Store(Indexed(m.Arg("after"), offset, 1), sums...)
	})
}

func subtractBytes(m *Machine) {
	const vectors = 4
	unit := vectors * m.Lanes(U16)
	dst, entering, leaving, ahead := m.Arg("dst"), m.Arg("entering"), m.Arg("leaving"), m.Arg("ahead")
	m.Cover(m.Arg("n"), unit, func(x Int) {
		from := m.Plus(entering, x)
		added, removed := m.LoadsWidened(U16, U8, At(from, 0), vectors), m.LoadsWidened(U16, U8, inRow(m, leaving, x), vectors)
		m.Store(Indexed(dst, x, 2), Each(vectors, func(i int) Vec { return m.Sub(added[i], removed[i]) })...)
		prefetchAhead(m, from, ahead, unit)
	})
}

// The methods of a simd.Divider.
const (
	withinWords = iota
	changesByInverse
	changesByRemainder
	intsByInverse
	intsByRemainder
)

// quotientVectors is the number of vectors of bytes that are made at once.
const quotientVectors = 2

func divideSums(m *Machine) {
	limits := m.Const(U8, Each(16, func(i int) float64 { return float64(i) })...)
	m.If(m.Arg("limit"), NotEqual, Imm(0), func() { m.Set(limits, alphaOfEachPixel(m, U8)) })
	m.Switch(m.Arg("method"), upTo(withinWords, intsByRemainder), func(method int) {
		quotients := quotientsBy(m, method)
		dst, ahead := m.Arg("dst"), m.Arg("ahead")
		m.Cover(m.Arg("n"), quotientVectors*m.Bytes, func(x Int) {
			words, to := quotients(x), m.Plus(dst, x)
			m.Store(At(to, 0), Each(quotientVectors, func(i int) Vec {
				bytes := m.Narrow(U8, words[2*i], words[2*i+1])
				return m.Min(bytes, m.Shuffle(bytes, limits))
			})...)
			prefetchAhead(m, to, ahead, quotientVectors*m.Bytes)
		})
	}, nil)
}

// quotientsBy loads a method's constants, and returns what emits the quotients from x on, as words.
func quotientsBy(m *Machine, method int) func(x Int) []Vec {
	if method == withinWords {
		half := m.Splat(U16, m.ShiftRightInt(m.Arg("divisor"), 1))
		multiplier, shifter := m.ArgVec("multiplier"), m.ArgVec("shifter")
		return func(x Int) []Vec {
			totals := Each(2*quotientVectors, func(int) Vec { return m.Copy(half) })
			eachRowOfSums(m, U16, x, func(from Mem) { combiner{lanes: U16, with: (*Machine).Add}.take(m, totals, from) })
			return Each(len(totals), func(i int) Vec { return m.MulHigh(m.MulHigh(totals[i], multiplier), shifter) })
		}
	}
	divide := roundedDivision(m, method == changesByRemainder || method == intsByRemainder)
	if method == changesByInverse || method == changesByRemainder {
		totals := m.Arg("totals")
		return func(x Int) []Vec { return quotientsAfterChanges(m, x, totals, divide) }
	}
	return func(x Int) []Vec {
		totals := m.Zeros(I32, 4*quotientVectors)
		eachRowOfSums(m, I32, x, func(from Mem) { combiner{lanes: I32, with: (*Machine).Add}.take(m, totals, from) })
		return Each(2*quotientVectors, func(i int) Vec { return m.Narrow(I16, divide(totals[2*i]), divide(totals[2*i+1])) })
	}
}

func eachRowOfSums(m *Machine, sum Type, x Int, add func(from Mem)) {
	cursor, offset := m.Arg("sums"), m.Times(x, Imm(sum.Size()))
	m.Repeat(m.Arg("count"), func() {
		add(rowAt(m, cursor, offset))
		m.Advance(cursor, Imm(SliceBytes))
	})
}

// quotientsAfterChanges widens without a shuffle: it keeps the totals of even and of odd
// samples in vectors of their own. Each call takes the next of those.
func quotientsAfterChanges(m *Machine, x, totals Int, divide func(Vec) Vec) []Vec {
	changes := m.Zeros(I16, 2*quotientVectors)
	eachRowOfSums(m, I16, x, func(from Mem) { combiner{lanes: I16, with: (*Machine).Add}.take(m, changes, from) })
	quotients := Each(len(changes), func(i int) Vec {
		pairs, at := changes[i].As(I32), At(totals, 2*i*m.Bytes)
		before := m.Sources(I32, at, 2)
		even := m.Add(m.ShiftRight(m.ShiftLeft(pairs, 16), 16), before[0])
		odd := m.Add(m.ShiftRight(pairs, 16), before[1])
		m.Store(at, even, odd)
		return m.Or(divide(even), m.ShiftLeft(divide(odd), 16)).As(I16)
	})
	m.Advance(totals, Imm(2*len(changes)*m.Bytes))
	return quotients
}

func roundedDivision(m *Machine, byRemainder bool) func(total Vec) Vec {
	inverse := m.ArgVec("inverse")
	if !byRemainder {
		return func(total Vec) Vec { return m.Round(m.Mul(m.ToFloat(total), inverse)) }
	}
	divisor, one := m.ArgVec("divisor"), m.Const(I32, 1)
	return func(total Vec) Vec {
		quotient := m.Truncate(m.Mul(m.ToFloat(total), inverse))
		remainder := m.Sub(total, m.Mul(quotient, divisor))
		excess := m.Add(m.Add(remainder, remainder), m.And(quotient, one))
		return m.Sub(quotient, m.ShiftRight(m.Sub(divisor, excess), 31))
	}
}
