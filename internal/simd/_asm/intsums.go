package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	register(
		Routine{
			Name: "roll", Integers: true,
			Params: "sampleSize int, size int, dst *[]byte, entering *[]byte, leaving *[]byte, count int, before *byte, after *byte, n int, ahead int",
			Emit: func(m *Machine) {
				m.IfElse(m.Arg("sampleSize"), Equal, Imm(2), func() { roll(m, U16, U32) }, func() {
					m.IfElse(m.Arg("size"), Equal, Imm(2), func() { roll(m, U8, U16) }, func() { roll(m, U8, U32) })
				})
			},
		},
		Routine{
			Name: "subtractBytes", Integers: true, Emit: subtractBytes,
			Params: "dst *byte, entering *byte, leaving *byte, n int, ahead int",
		},
		Routine{
			Name: "accumulate", Integers: true, Emit: accumulate,
			Params: "size int, vectors int, row *byte, taps int, step int, n int",
		},
		Routine{
			Name: "divideSums", Integers: true, Spills: true, Emit: divideSums,
			Params: "method int, means int, dst *byte, totals *byte, sums *[]byte, count int, n int, ahead int, divisor int32, inverse float32, " +
				"multiplier uint16, shifter uint16, limit bool",
		})
}

func roll(m *Machine, sample, sum Type) {
	const vectors = 8
	unit, ahead := vectors*m.Lanes(sum), m.Arg("ahead")
	m.Cover(m.Arg("n"), unit, func(x Int) {
		offset := m.Times(x, Imm(sum.Size()))
		sums := m.Loads(sum, Indexed(m.Arg("before"), offset, 1), vectors)
		dst, entering, leaving, column := m.Arg("dst"), m.Arg("entering"), m.Arg("leaving"), m.Times(x, Imm(sample.Size()))
		m.Repeat(m.Arg("count"), func() {
			from := m.Plus(m.Row(entering, Imm(0)), column)
			eachChange(m, sample, sum, At(from, 0), rowAt(m, leaving, column), vectors, func(i int, pair []Vec) {
				m.Set(sums[i], m.Add(sums[i], pair[0]))
				m.Set(sums[i+1], m.Add(sums[i+1], pair[1]))
			})
			m.Store(rowAt(m, dst, offset), sums...)
			prefetchAhead(m, from, ahead, unit*sample.Size())
			for _, cursor := range []Int{dst, entering, leaving} {
				m.Advance(cursor, Imm(SliceBytes))
			}
		})
		m.Store(Indexed(m.Arg("after"), offset, 1), sums...)
	})
}

// eachChange emits use for two vectors of entering − leaving at a time, from the i-th on.
func eachChange(m *Machine, sample, t Type, entering, leaving Mem, vectors int, use func(i int, pair []Vec)) {
	for i := 0; i < vectors; i += 2 {
		offset := i * m.Lanes(t) * sample.Size()
		added, removed := m.LoadsWidened(t, sample, entering.Offset(offset), 2), m.LoadsWidened(t, sample, leaving.Offset(offset), 2)
		use(i, []Vec{m.Sub(added[0], removed[0]), m.Sub(added[1], removed[1])})
	}
}

func subtractBytes(m *Machine) {
	const vectors = 8
	unit := vectors * m.Lanes(U16)
	dst, entering, leaving, ahead := m.Arg("dst"), m.Arg("entering"), m.Arg("leaving"), m.Arg("ahead")
	m.Cover(m.Arg("n"), unit, func(x Int) {
		from, to := m.Plus(entering, x), m.Address(Indexed(dst, x, 2))
		eachChange(m, U8, U16, At(from, 0), inRow(m, leaving, x), vectors, func(i int, pair []Vec) {
			m.Store(At(to, i*m.Bytes), pair...)
		})
		prefetchAhead(m, from, ahead, unit)
	})
}

// accumulate is simd.Accumulate, for a period of so many vectors.
func accumulate(m *Machine) {
	const together = 6
	m.Switch(m.Arg("size"), []int{2, 4}, func(size int) {
		adding := combiner{lanes: map[int]Type{2: U16, 4: U32}[size], with: (*Machine).Add}
		m.Switch(m.Arg("vectors"), []int{1, 3}, func(period int) {
			row, others, step := m.Arg("row"), m.Plus(m.Arg("taps"), Imm(-1)), m.Arg("step")
			totals := m.Zeros(adding.lanes, period)
			m.For(m.Arg("n"), together*m.Bytes, func(x Int) {
				tap := m.Plus(row, x)
				sums := m.Loads(adding.lanes, At(tap, 0), together)
				m.RepeatAny(others, func() {
					m.Advance(tap, step)
					adding.take(m, sums, At(tap, 0))
				})
				for i := range sums {
					before := totals[i%period]
					if i >= period {
						before = sums[i-period]
					}
					sums[i] = m.Add(sums[i], before)
				}
				m.Store(inRow(m, row, x), sums...)
				for i, total := range totals {
					m.Set(total, sums[together-period+i])
				}
			})
		}, nil)
	}, nil)
}

// The methods of a simd.Divider.
const (
	withinWords = iota
	changesByInverse
	changesByRemainder
	intsByInverse
	intsByRemainder
)

// The kinds of means, as in package simd.
const (
	byteMeans = iota
	wordMeans
	straightMeans
)

// partVectors is the number of vectors of each part that are added at once.
const partVectors = 8

func divideSums(m *Machine) {
	m.Switch(m.Arg("method"), upTo(withinWords, intsByRemainder), func(method int) {
		if method < intsByInverse {
			storeByteMeans(m, method)
			return
		}
		m.Switch(m.Arg("means"), []int{byteMeans, wordMeans, straightMeans}, func(means int) {
			switch means {
			case byteMeans:
				storeByteMeans(m, method)
			case wordMeans:
				storeMeans(m, 2, partVectors*m.Lanes(I32), quotientsBy(m, method, U16))
			case straightMeans:
				storeStraightMeans(m)
			}
		}, nil)
	}, nil)
}

// storeStraightMeans needs no division by the area for colour, which is a ratio of two totals.
func storeStraightMeans(m *Machine) {
	inverse, straighten := m.ArgVec("inverse"), straightener(m)
	storeMeans(m, 1, partVectors*m.Lanes(I32), func(x Int) (pixels []Vec) {
		for totals := range slices.Chunk(addParts(m, I32, x), 4) {
			pixels = append(pixels, m.InterleaveQuarters(straighten(m.TransposeWithin(totals), inverse)))
		}
		return pixels
	})
}

// storeMeans emits the loop over units of samples of the given size.
func storeMeans(m *Machine, size, unit int, means func(x Int) []Vec) {
	dst, ahead := m.Arg("dst"), m.Arg("ahead")
	m.Cover(m.Arg("n"), unit, func(x Int) {
		results, to := means(x), m.Address(Indexed(dst, x, size))
		m.Store(At(to, 0), results...)
		prefetchAhead(m, to, ahead, unit*size)
	})
}

func storeByteMeans(m *Machine, method int) {
	limits := m.Const(U8, Each(16, func(i int) float64 { return float64(i) })...)
	m.If(m.Arg("limit"), NotEqual, Imm(0), func() { m.Set(limits, m.Load(U8, alphaPattern(m, U8))) })
	quotients, unit := quotientsBy(m, method, I16), partVectors*m.Lanes(U16)
	if method >= intsByInverse {
		unit /= 2
	}
	storeMeans(m, 1, unit, func(x Int) []Vec {
		words := quotients(x)
		return Each(len(words)/2, func(i int) Vec {
			bytes := m.Narrow(U8, words[2*i], words[2*i+1])
			return m.Min(bytes, m.Shuffle(bytes, limits))
		})
	})
}

// quotientsBy loads a method's constants, and returns what emits the quotients from x on, as words.
func quotientsBy(m *Machine, method int, word Type) func(x Int) []Vec {
	if method == withinWords {
		half := m.Splat(U16, m.ShiftRightInt(m.Arg("divisor"), 1))
		multiplier, shifter := m.ArgVec("multiplier"), m.ArgVec("shifter")
		return func(x Int) []Vec {
			totals := addParts(m, U16, x)
			return Each(len(totals), func(i int) Vec { return m.MulHigh(m.MulHigh(m.Add(totals[i], half), multiplier), shifter) })
		}
	}
	divide := roundedDivision(m, method == changesByRemainder || method == intsByRemainder)
	if method == changesByInverse || method == changesByRemainder {
		totals := m.Arg("totals")
		return func(x Int) []Vec { return quotientsAfterChanges(m, x, totals, divide) }
	}
	return func(x Int) []Vec {
		totals := addParts(m, I32, x)
		return Each(len(totals)/2, func(i int) Vec { return m.Narrow(word, divide(totals[2*i]), divide(totals[2*i+1])) })
	}
}

// addParts adds so many rows, or for a count of 0 takes the second from the first.
func addParts(m *Machine, part Type, x Int) []Vec {
	cursor, offset := m.Arg("sums"), m.Times(x, Imm(part.Size()))
	totals := m.Loads(part, rowAt(m, cursor, offset), partVectors)
	next := func(with func(*Machine, Vec, Source) Vec) {
		m.Advance(cursor, Imm(SliceBytes))
		combiner{lanes: part, with: with}.take(m, totals, rowAt(m, cursor, offset))
	}
	count := m.Arg("count")
	m.IfElse(count, Equal, Imm(0), func() { next((*Machine).Sub) }, func() {
		m.RepeatAny(m.Plus(count, Imm(-1)), func() { next((*Machine).Add) })
	})
	return totals
}

// quotientsAfterChanges widens without a shuffle: it keeps the totals of even and of odd
// samples in vectors of their own. Each call takes the next of those.
func quotientsAfterChanges(m *Machine, x, totals Int, divide func(Vec) Vec) []Vec {
	changes := addParts(m, I16, x)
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
