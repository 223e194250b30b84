package machine

import (
	"math"
	"slices"
)

var (
	integers = []Type{U8, U16, I16, U32, I32}
	numbers  = slices.Concat(integers, floats, []Type{I64})
	floats   = []Type{F32, F64}
	factors  = slices.Concat(integers[1:], floats)
)

func when(truth bool, yes, no float64) float64 {
	if truth {
		return yes
	}
	return no
}

func product(t Type, a, b float64) float64 {
	if t.Floating() {
		return a * b
	}
	return wrap(t, int64(a)*int64(b))
}

func arithmeticTrials() (trials []trial) {
	type reference func(t Type, a, b float64) float64
	add := func(name string, types []Type, emit func(m *Machine, a Vec, b Source) Vec, want reference) {
		for _, t := range types {
			trials = append(trials, trial{name, t, t,
				func(m *Machine, dst, src Mem) { m.Store(dst, emit(m, m.Load(t, src), src.Offset(m.Bytes))) },
				func(src []float64, lanes int) []float64 {
					return Each(lanes, func(i int) float64 {
						exact := want(t, src[i], src[lanes+i])
						if t.Floating() {
							return when(t == F32, float64(float32(exact)), exact)
						}
						return wrap(t, int64(exact))
					})
				}})
		}
	}
	inRegisters := func(name string, types []Type, emit func(m *Machine, a, b Vec) Vec, want reference) {
		add(name, types, func(m *Machine, a Vec, b Source) Vec {
			from, _ := b.(Mem)
			return emit(m, a, m.Load(a.Type, from))
		}, want)
	}
	add("Add", numbers, (*Machine).Add, func(_ Type, a, b float64) float64 { return a + b })
	add("Sub", numbers, (*Machine).Sub, func(_ Type, a, b float64) float64 { return a - b })
	add("AddSaturated", integers[:3], (*Machine).AddSaturated, func(t Type, a, b float64) float64 { return saturate(t, a+b) })
	add("SubSaturated", integers[:3], (*Machine).SubSaturated, func(t Type, a, b float64) float64 { return saturate(t, a-b) })
	add("Average", integers[:2], (*Machine).Average, func(_ Type, a, b float64) float64 { return (a + b + 1) / 2 })
	add("Mul", factors, (*Machine).Mul, product)
	add("MulHigh", []Type{U16}, (*Machine).MulHigh, func(_ Type, a, b float64) float64 { return a * b / 65536 })
	add("Div", floats, (*Machine).Div, func(_ Type, a, b float64) float64 { return a / b })
	add("Min", numbers, (*Machine).Min, func(_ Type, a, b float64) float64 { return min(a, b) })
	add("Max", numbers, (*Machine).Max, func(_ Type, a, b float64) float64 { return max(a, b) })
	add("And", integers, (*Machine).And, func(_ Type, a, b float64) float64 { return float64(int64(a) & int64(b)) })
	add("Or", integers, (*Machine).Or, func(_ Type, a, b float64) float64 { return float64(int64(a) | int64(b)) })
	add("Xor", integers, (*Machine).Xor, func(_ Type, a, b float64) float64 { return float64(int64(a) ^ int64(b)) })
	inRegisters("Sqrt", floats, func(m *Machine, a, _ Vec) Vec { return m.Sqrt(a) },
		func(_ Type, a, _ float64) float64 { return math.Sqrt(a) })
	inRegisters("Round", floats[:1], func(m *Machine, a, _ Vec) Vec { return m.ToFloat(m.Round(a)) },
		func(_ Type, a, _ float64) float64 { return math.RoundToEven(a) })
	inRegisters("RoundToEven", floats, func(m *Machine, a, _ Vec) Vec { return m.RoundToEven(a) },
		func(_ Type, a, _ float64) float64 { return math.RoundToEven(a) })
	inRegisters("AllButSign", floats, func(m *Machine, a, _ Vec) Vec { return m.And(a, m.AllButSign(a.Type)) },
		func(_ Type, a, _ float64) float64 { return math.Abs(a) })
	inRegisters("Truncate", floats[:1], func(m *Machine, a, _ Vec) Vec { return m.ToFloat(m.Truncate(a)) },
		func(_ Type, a, _ float64) float64 { return math.Trunc(a) })
	inRegisters("ShiftLeft", integers[1:], func(m *Machine, a, _ Vec) Vec { return m.ShiftLeft(a, 3) },
		func(_ Type, a, _ float64) float64 { return a * 8 })
	inRegisters("ShiftRight", integers[1:], func(m *Machine, a, _ Vec) Vec { return m.ShiftRight(a, 3) },
		func(_ Type, a, _ float64) float64 { return math.Floor(a / 8) })
	inRegisters("MulAdd", factors, func(m *Machine, a, b Vec) Vec { m.MulAdd(a, b, b); return a },
		func(t Type, a, b float64) float64 { return a + product(t, b, b) })
	inRegisters("MulSub", factors, func(m *Machine, a, b Vec) Vec { m.MulSub(a, b, b); return a },
		func(t Type, a, b float64) float64 { return a - product(t, b, b) })
	inRegisters("KeepLarger", floats, func(m *Machine, a, b Vec) Vec { m.KeepLarger(a, m.Sqrt(b)); return a },
		func(_ Type, a, b float64) float64 { return when(math.Sqrt(b) > a, math.Sqrt(b), a) })
	inRegisters("KeepSmaller", floats, func(m *Machine, a, b Vec) Vec { m.KeepSmaller(a, m.Sqrt(b)); return a },
		func(_ Type, a, b float64) float64 { return when(math.Sqrt(b) < a, math.Sqrt(b), a) })
	inRegisters("Select", numbers, func(m *Machine, a, b Vec) Vec { return m.Select(m.Greater(a, b), m.Const(a.Type, 3), b) },
		func(_ Type, a, b float64) float64 { return when(a > b, 3, b) })
	add("Where", numbers, func(m *Machine, a Vec, b Source) Vec { return m.Where(m.Equal(a, b), a) },
		func(_ Type, a, b float64) float64 { return when(a == b, a, 0) })
	inRegisters("FlushingDenormals", floats[:1], func(m *Machine, a, _ Vec) Vec {
		tiny := m.Const(F32, 1e-42)
		m.FlushingDenormals(func() { m.MulAdd(a, m.Const(F32, 1e38), tiny) })
		return m.Add(a, m.Where(m.Greater(tiny, m.Zero(F32)), m.Const(F32, 1)))
	}, func(_ Type, a, _ float64) float64 { return a + 1 })
	return trials
}

func movingTrials() (trials []trial) {
	// add has the trial's result picked from the source, for so many vectors of type out.
	add := func(name string, in, out Type, vectors int, emit func(m *Machine, src Mem) []Vec, pick func(src []float64, i, lanes int) float64) {
		trials = append(trials, trial{name, in, out,
			func(m *Machine, dst, src Mem) { m.Store(dst, emit(m, src)...) },
			func(src []float64, lanes int) []float64 {
				return Each(vectors*lanes*in.Size()/out.Size(), func(i int) float64 { return pick(src, i, lanes) })
			}})
	}
	same := func(src []float64, i, _ int) float64 { return src[i] }
	pair := func(a, b Vec) []Vec { return []Vec{a, b} }
	for _, t := range numbers {
		add("Broadcast", t, t, 2, func(m *Machine, src Mem) []Vec {
			return pair(m.Broadcast(t, src.Offset(t.Size())), m.Splat(t, m.First(m.Load(t, src.Offset(t.Size())))))
		}, func(src []float64, _, _ int) float64 { return src[1] })
		add("Interleave", t, t, 2, func(m *Machine, src Mem) []Vec {
			return pair(m.Interleave(m.Load(t, src), m.Load(t, src.Offset(m.Bytes))))
		}, func(src []float64, i, lanes int) float64 { return src[i%2*lanes+i/2] })
		add("Count", t, I32, 1, func(m *Machine, src Mem) []Vec {
			return []Vec{m.Splat(I32, m.Count(m.Greater(m.Load(t, src), m.Table(t, 7))))}
		}, func(src []float64, _, lanes int) float64 {
			return float64(len(slices.DeleteFunc(slices.Clone(src[:lanes]), func(v float64) bool { return v <= 7 })))
		})
	}
	for _, t := range integers[:3] {
		add("Widen", t, t.wider(), 2, func(m *Machine, src Mem) []Vec { return pair(m.Widen(m.Load(t, src))) }, same)
		add("LoadWidened", t, I32, 1, func(m *Machine, src Mem) []Vec { return []Vec{m.LoadWidened(I32, t, src)} }, same)
		from := map[int]Type{1: I16, 2: I32}[t.Size()]
		add("Narrow", from, t, 1, func(m *Machine, src Mem) []Vec {
			return []Vec{m.Narrow(t, m.Load(from, src), m.Load(from, src.Offset(m.Bytes)))}
		}, func(src []float64, i, _ int) float64 { return saturate(t, src[i]) })
	}
	add("Slide", U16, U16, 8, func(m *Machine, src Mem) []Vec {
		v := m.Loads(U16, src, 2)
		return Each(8, func(k int) Vec { return m.Slide(v[0], v[1], k*(m.Lanes(U16)-1)/7) })
	}, func(src []float64, i, lanes int) float64 { return src[i/lanes*(lanes-1)/7+i%lanes] })
	add("Shuffle", U8, U8, 1, func(m *Machine, src Mem) []Vec { return []Vec{m.Shuffle(m.Load(U8, src), m.Table(U8, 9, 0x80))} },
		func(src []float64, i, _ int) float64 { return when(i%2 == 0, src[i/16*16+9], 0) })
	add("Bits", F32, I32, 1, func(m *Machine, src Mem) []Vec {
		return []Vec{m.Splat(I32, m.Bits(m.Greater(m.Load(F32, src), m.Table(F32, 7))))}
	}, func(src []float64, _, lanes int) (bits float64) {
		for i, v := range src[:lanes] {
			if v > 7 {
				bits += math.Ldexp(1, i)
			}
		}
		return bits
	})
	add("Bits", U8, U8, 1, func(m *Machine, src Mem) []Vec {
		return []Vec{m.Splat(U16, m.Bits(m.Greater(m.Load(U8, src), m.Table(U8, 7)))).As(U8)}
	}, func(src []float64, i, _ int) (sum float64) {
		for bit, v := range src[i%2*8:][:8] {
			sum += when(v > 7, float64(int(1)<<bit), 0)
		}
		return sum
	})
	for _, t := range []Type{I32, I64} {
		add("SelectBySign", t, t, 1, func(m *Machine, src Mem) []Vec {
			return []Vec{m.SelectBySign(m.Load(t, src), m.Const(t, 3), m.Const(t, 4))}
		}, func(src []float64, i, _ int) float64 { return when(src[i] < 0, 3, 4) })
	}
	add("Transpose", F32, F32, 4, func(m *Machine, src Mem) []Vec { return m.Transpose(m.Loads(F32, src, m.Lanes(F32))) },
		func(src []float64, i, lanes int) float64 { return src[i%lanes*lanes+i/lanes] })
	add("LoadsWidened", U8, I32, 8, func(m *Machine, src Mem) []Vec { return m.LoadsWidened(I32, U8, src, 8) }, same)
	add("SpreadWithin", F32, F32, 1, func(m *Machine, src Mem) []Vec { return []Vec{m.SpreadWithin(m.Load(F32, src), 2)} },
		func(src []float64, i, _ int) float64 { return src[i/4*4+2] })
	for _, t := range floats {
		add("Weights and ScaleAdd", t, t, 7, func(m *Machine, src Mem) []Vec {
			weight := m.Weights(src.Offset(t.Size()), 7)
			return Each(7, func(i int) Vec {
				v := m.Load(t, src)
				m.ScaleAdd(v, weight(i), m.Const(t, 1))
				return v
			})
		}, func(src []float64, i, lanes int) float64 { return src[i%lanes]*src[1+i/lanes] + 1 })
	}
	for _, bytes := range []int{16, 64} {
		add("WidenFloats", F32, F64, 2, func(m *Machine, src Mem) (wide []Vec) {
			m.WithBytes(bytes, func() {
				for _, v := range m.Loads(F32, src, m.Target.Bytes/m.Bytes) {
					wide = append(wide, pair(m.WidenFloats(v))...)
				}
			})
			return wide
		}, same)
		add("NarrowFloats", F64, F32, 1, func(m *Machine, src Mem) (narrow []Vec) {
			m.WithBytes(bytes, func() {
				v := m.Loads(F64, src, 2*m.Target.Bytes/m.Bytes)
				narrow = Each(len(v)/2, func(i int) Vec { return m.NarrowFloats(v[2*i], v[2*i+1]) })
			})
			return narrow
		}, same)
	}
	for _, t := range integers[:3] {
		add("Quantizer", F32, t, t.Size(), func(m *Machine, src Mem) []Vec {
			v := m.Loads(F32, src, 4)
			return m.Quantizer(t)(Each(4, func(i int) Vec { return m.Mul(v[i], m.Table(F32, 2, 4002)) })...)
		}, func(src []float64, i, _ int) float64 {
			return saturate(t, math.RoundToEven(src[i]*when(i%2 == 0, 2, 4002)))
		})
	}
	add("spilled vectors", F32, F32, 40, func(m *Machine, src Mem) []Vec {
		v := Each(40, func(i int) Vec { return m.Load(F32, src.Offset(i*m.Bytes)) })
		m.Repeat(Imm(3), func() {
			for _, each := range v {
				m.Set(each, m.Add(each, each))
			}
		})
		return v
	}, func(src []float64, i, _ int) float64 { return 8 * src[i] })
	return trials
}

func scalarTrials() (trials []trial) {
	add := func(name string, emit func(m *Machine, a, b Int) Int, want func(a, b int) int) {
		trials = append(trials, trial{name, I64, I64,
			func(m *Machine, dst, src Mem) {
				m.For(Imm(32), 1, func(x Int) {
					from := Indexed(m.Address(src), x, 8)
					m.StoreInt(I64, Indexed(m.Address(dst), x, 8), emit(m, m.LoadInt(I64, from), m.LoadInt(I16, from.Offset(8))))
				})
			},
			func(src []float64, _ int) []float64 {
				return Each(32, func(i int) float64 { return float64(want(int(src[i]), int(src[i+1]))) })
			}})
	}
	add("arithmetic", func(m *Machine, a, b Int) Int {
		sum := m.Plus(m.Times(a, b), m.Minus(m.Times(a, Imm(24)), Imm(100000)))
		return m.Minus(m.AndInt(sum, Imm(-8)), m.ShiftRightInt(m.Times(b, Imm(3)), 2))
	}, func(a, b int) int { return (a*b+24*a-100000)&-8 - 3*b>>2 })
	add("MinInt and MaxInt", func(m *Machine, a, b Int) Int { return m.Minus(m.MaxInt(a, b), m.MinInt(a, b)) },
		func(a, b int) int { return max(a-b, b-a) })
	add("Cover", func(m *Machine, a, _ Int) Int {
		sum := m.Int(Imm(0))
		m.Cover(m.Plus(m.AndInt(a, Imm(15)), Imm(4)), 4, func(x Int) { m.Advance(sum, m.Plus(x, Imm(1))) })
		return sum
	}, func(a, _ int) (sum int) {
		for x := 0; x < a&15+4; x += 4 {
			sum += min(x, a&15) + 1
		}
		return sum
	})
	add("Switch", func(m *Machine, a, b Int) Int {
		m.Switch(m.AndInt(a, Imm(3)), []int{0, 2}, func(c int) { m.SetInt(b, Imm(c)) }, func() {
			m.RepeatAny(a, func() { m.Advance(b, Imm(-1)) })
		})
		return b
	}, func(a, b int) int { return int(when(a&1 == 0, float64(a&3), float64(b-max(a, 0)))) })
	add("spilled Ints", func(m *Machine, a, b Int) Int {
		local := m.Local(1024)
		m.StoreInt(I64, At(local, 1016), b)
		for _, term := range Each(30, func(i int) Int { return m.Plus(b, Imm(i)) }) {
			m.Advance(a, term)
		}
		return m.Plus(a, m.LoadInt(I64, At(local, 1016)))
	}, func(a, b int) int { return a + 31*b + 29*30/2 })
	return trials
}
