package machine

import (
	"encoding/binary"
	"math"
)

// Vectors is the vector operations that a target supplies. Memory need not be aligned.
type Vectors interface {
	// Load is the vector at from.
	Load(t Type, from Mem) Vec
	// Loads is count consecutive vectors. NEON loads them in pairs.
	Loads(t Type, from Mem, count int) []Vec
	// Sources is Loads for vectors that are used once each, which x86 leaves in memory.
	Sources(t Type, from Mem, count int) []Source
	// Store writes consecutive vectors.
	Store(to Mem, values ...Vec)
	// Broadcast has the number at from in every lane.
	Broadcast(t Type, from Mem) Vec
	// Weights is Broadcast for each of count numbers of type Float, which can then serve only as
	// factors. NEON loads them at once, side by side, and x86 loads one whenever it is asked for.
	Weights(from Mem, count int) func(i int) Vec
	// Splat has the low bits of value in every lane.
	Splat(t Type, value Int) Vec
	// Zero has no bit set.
	Zero(t Type) Vec
	// First is the bits of the first lane, extended as its type says.
	First(v Vec) Int

	// lanewise applies an operation from the target's table.
	lanewise(op operation, a Vec, b ...Source) Vec
	// MulAdd does sum += a·b. Floats are rounded once, except on AVX.
	MulAdd(sum, a Vec, b Source)
	// MulSub does sum -= a·b.
	MulSub(sum, a Vec, b Source)
	// ScaleAdd does v = v·factor + addend, for floats. It rounds twice on AVX and NEON.
	ScaleAdd(v Vec, factor Source, addend Vec)
	// RoundToEven is the nearest whole number, as a float.
	RoundToEven(v Vec) Vec
	// MulHigh is a·b >> 16, for U16.
	MulHigh(a Vec, b Source) Vec
	// ShiftLeft is for lanes of 16 and 32 bits.
	ShiftLeft(v Vec, bits int) Vec
	// ShiftRight is too, and keeps the sign of a signed type.
	ShiftRight(v Vec, bits int) Vec
	// KeepLarger does best = v where v > best. So it passes over a NaN in v.
	KeepLarger(best, v Vec)
	// KeepSmaller does best = v where v < best.
	KeepSmaller(best, v Vec)

	// Equal is false for a NaN.
	Equal(a Vec, b Source) Mask
	// Greater is a > b, and false for a NaN.
	Greater(a Vec, b Source) Mask
	// Select is yes where the mask is true and no elsewhere, in lanes of the mask's size.
	Select(mask Mask, yes, no Vec) Vec
	// Where is v where the mask is true and 0 elsewhere.
	Where(mask Mask, v Vec) Vec
	// Count is the number of true lanes.
	Count(mask Mask) Int
	// Bits has bit i set if lane i is true, for lanes of 8 and 32 bits.
	Bits(mask Mask) Int

	// LoadWidened fills a vector of integer type to with narrower integers. It reads no more.
	LoadWidened(to, stored Type, from Mem) Vec
	// LoadsWidened is count consecutive ones.
	LoadsWidened(to, stored Type, from Mem, count int) []Vec
	// Quantizer loads what it needs, and returns a function that packs two or four vectors of
	// F32 as U8, U16 or I16. That rounds ties to even and saturates; a NaN gives 0.
	Quantizer(to Type) func(values ...Vec) []Vec
	// Widen is the first and the second half of v's integers, at twice the size.
	Widen(v Vec) (first, second Vec)
	// Narrow joins two vectors at half the size. It reads them as signed, and saturates.
	Narrow(to Type, first, second Vec) Vec
	// WidenFloats is the first and the second half of an F32, as F64.
	WidenFloats(v Vec) (first, second Vec)
	// NarrowFloats joins two vectors of F64 as one of F32, rounded to nearest.
	NarrowFloats(first, second Vec) Vec
	// Interleave is a[0], b[0], a[1], b[1] and so on, in two vectors.
	Interleave(a, b Vec) (first, second Vec)
	// NarrowWithin is Narrow within each 16 bytes, which spares x86 a permutation.
	NarrowWithin(to Type, first, second Vec) Vec
	// InterleaveWithin is Interleave within each 16 bytes.
	InterleaveWithin(a Vec, b Source) (first, second Vec)
	// SpreadWithin fills each 16 bytes with one of their four 32-bit lanes.
	SpreadWithin(v Vec, lane int) Vec
	// Transpose turns a square of 32-bit lanes. It needs up to two registers more.
	Transpose(rows []Vec) []Vec
	// Shuffle picks bytes within each 16: v[pattern[i]], or 0 where the pattern is 0x80.
	Shuffle(v Vec, pattern Source) Vec
	// Slide is the vector that starts so many lanes into a and goes on into b.
	Slide(a, b Vec, lanes int) Vec

	// Prefetch asks for the line at from, which need not exist, for the first or second cache.
	Prefetch(from Mem, cache int)
	// FlushingDenormals emits body with denormal floats taken as zero. It must not jump out.
	FlushingDenormals(body func())
}

// operation names a row in each target's table of what takes one instruction.
type operation string

// Add is a + b. Integers wrap.
func (m *Machine) Add(a Vec, b Source) Vec { return m.lanewise("add", a, b) }

// Sub is a − b.
func (m *Machine) Sub(a Vec, b Source) Vec { return m.lanewise("sub", a, b) }

// AddSaturated is for lanes of 8 and 16 bits.
func (m *Machine) AddSaturated(a Vec, b Source) Vec { return m.lanewise("addSaturated", a, b) }

// SubSaturated is for lanes of 8 and 16 bits.
func (m *Machine) SubSaturated(a Vec, b Source) Vec { return m.lanewise("subSaturated", a, b) }

// Average is (a + b + 1) / 2, for U8 and U16.
func (m *Machine) Average(a Vec, b Source) Vec { return m.lanewise("average", a, b) }

// Mul is a·b, for floats and for the low bits of 16- and 32-bit integers.
func (m *Machine) Mul(a Vec, b Source) Vec { return m.lanewise("mul", a, b) }

// Div is for floats.
func (m *Machine) Div(a Vec, b Source) Vec { return m.lanewise("div", a, b) }

// Sqrt is for floats.
func (m *Machine) Sqrt(a Vec) Vec { return m.lanewise("sqrt", a) }

// Min differs between targets for a NaN, and for zeros of both signs. KeepSmaller does not.
func (m *Machine) Min(a Vec, b Source) Vec {
	if m.lacksExtremes(a.Type) {
		other := m.Held(a.Type, b)
		return m.Select(m.Greater(a, other), other, a)
	}
	return m.lanewise("min", a, b)
}

// Max differs between targets as Min does.
func (m *Machine) Max(a Vec, b Source) Vec {
	if m.lacksExtremes(a.Type) {
		other := m.Held(a.Type, b)
		return m.Select(m.Greater(a, other), a, other)
	}
	return m.lanewise("max", a, b)
}

// Exchange is Min and Max, which share their comparison where they need one.
func (m *Machine) Exchange(a, b Vec) (low, high Vec) {
	if m.lacksExtremes(a.Type) {
		swapped := m.Greater(a, b)
		return m.Select(swapped, b, a), m.Select(swapped, a, b)
	}
	return m.Min(a, b), m.Max(a, b)
}

// SelectBySign is negative where the I32 or I64 of v is below zero, and otherwise elsewhere.
func (m *Machine) SelectBySign(v, negative, otherwise Vec) Vec {
	if m.Target == AVX || m.Target == AVX2 { // they blend by the highest bit alone
		return m.Select(Mask{v}, negative, otherwise)
	}
	return m.Select(m.Greater(m.Zero(v.Type), v), negative, otherwise)
}

// lacksExtremes reports whether the target has no instruction for Min and Max of t.
func (m *Machine) lacksExtremes(t Type) bool { return t == I64 && m.Target != AVX512 }

// And works on the bits of any type.
func (m *Machine) And(a Vec, b Source) Vec { return m.lanewise("and", a.As(F32), b).As(a.Type) }

// Or works on the bits of any type.
func (m *Machine) Or(a Vec, b Source) Vec { return m.lanewise("or", a.As(F32), b).As(a.Type) }

// Xor works on the bits of any type.
func (m *Machine) Xor(a Vec, b Source) Vec { return m.lanewise("xor", a.As(F32), b).As(a.Type) }

// ToFloat converts 32-bit integers, which it reads as signed.
func (m *Machine) ToFloat(v Vec) Vec { return m.lanewise("toFloat", v.As(I32)).As(F32) }

// Round converts F32 to I32, with ties to even. What does not fit differs between targets.
func (m *Machine) Round(v Vec) Vec { return m.lanewise("round", v).As(I32) }

// Truncate is Round towards zero.
func (m *Machine) Truncate(v Vec) Vec { return m.lanewise("truncate", v).As(I32) }

// New is a vector that nothing has been written to yet.
func (m *Machine) New(t Type) Vec { return m.newRegister(vectorClass, m.Bytes).vec(t) }

// like is a new vector of v's type and width.
func (m *Machine) like(v Vec) Vec { return m.newRegister(vectorClass, v.bytes).vec(v.Type) }

// Set does dst = v. It costs nothing where the two can share a register.
func (m *Machine) Set(dst, v Vec) { m.copyRegister(dst.r, v.r) }

// Copy is a vector that can be changed without changing v.
func (m *Machine) Copy(v Vec) Vec {
	dst := m.like(v)
	m.Set(dst, v)
	return dst
}

// Zeros is count vectors of zeros.
func (m *Machine) Zeros(t Type, count int) []Vec {
	return Each(count, func(int) Vec { return m.Zero(t) })
}

// Each lists what value returns for 0 to count−1.
func Each[T any](count int, value func(i int) T) []T {
	values := make([]T, count)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

// EachSource calls use for count consecutive Sources, of which it holds few at a time.
func (m *Machine) EachSource(t Type, from Mem, count int, use func(i int, s Source)) {
	const held = 4
	for first := 0; first < count; first += held {
		for i, s := range m.Sources(t, from.Offset(first*m.Bytes), min(held, count-first)) {
			use(first+i, s)
		}
	}
}

// Held is a source in a register.
func (m *Machine) Held(t Type, s Source) Vec {
	if from, inMemory := s.(Mem); inMemory {
		return m.Load(t, from)
	}
	v, _ := s.(Vec)
	return v.As(t)
}

// Lookup loads a table of 16 bytes for each of up to 8 parts, and returns a function that gives
// its entry for each byte, or else its last. In memory each part is repeated to fill 64 bytes.
func (m *Machine) Lookup(table Int, parts int) func(index Vec) Vec {
	entries := Each(parts, func(i int) Vec { return m.Load(U8, At(table, 64*i)) })
	// x86 shuffles by the low bits of any index from 0 to 127, so each part must cancel the one before.
	for i := parts - 1; i > 0 && m.Target != NEON; i-- {
		entries[i] = m.Xor(entries[i], entries[i-1])
	}
	last, sixteen := m.Const(U8, float64(16*parts-1)), m.Const(U8, 16)
	return func(index Vec) Vec {
		index = m.Min(index, last)
		entry := m.Shuffle(entries[0], index)
		for _, part := range entries[1:] {
			index = m.Sub(index, sixteen)
			entry = m.Xor(entry, m.Shuffle(part, index))
		}
		return entry
	}
}

// Table is read-only memory, a vector long at least, that repeats the values.
func (m *Machine) Table(t Type, values ...float64) Mem {
	return m.tableOfBits(t, Each(len(values), func(i int) uint64 { return bitsOf(t, values[i]) }))
}

func bitsOf(t Type, value float64) uint64 {
	switch t {
	case F32:
		return uint64(math.Float32bits(float32(value)))
	case F64:
		return math.Float64bits(value)
	default:
		return uint64(int64(value))
	}
}

func (m *Machine) tableOfBits(t Type, lanes []uint64) Mem {
	var data []byte
	for len(data) < m.Target.Bytes {
		for _, bits := range lanes {
			data = append(data, binary.LittleEndian.AppendUint64(nil, bits)[:t.Size()]...)
		}
	}
	return Mem{symbol: m.listing.tables.add(data)}
}

// AllButSign has every bit set but the highest of each lane. Like Const, it is a load.
func (m *Machine) AllButSign(t Type) Vec {
	return m.Load(t, m.tableOfBits(t, []uint64{1<<(8*t.Size()-1) - 1}))
}

// Const is a vector that repeats the values. It is a load, so make it outside loops.
func (m *Machine) Const(t Type, values ...float64) Vec { return m.Load(t, m.Table(t, values...)) }

// ArgVec has a parameter's value in every lane.
func (m *Machine) ArgVec(name string) Vec { return m.Splat(m.param(name).kind, m.Arg(name)) }

// narrowAll applies NarrowWithin to pairs of vectors of I32 until they are of type to.
// A vector without a partner is paired with itself.
func (m *Machine) narrowAll(to Type, values []Vec) []Vec {
	if to == U8 {
		values = m.narrowAll(I16, values)
	}
	return Each((len(values)+1)/2, func(i int) Vec {
		return m.NarrowWithin(to, values[2*i], values[min(2*i+1, len(values)-1)])
	})
}

// TransposeWithin turns each square of 32-bit lanes that four vectors have in the same 16 bytes.
func (m *Machine) TransposeWithin(rows []Vec) []Vec {
	low01, high01 := m.InterleaveWithin(rows[0], rows[1])
	low23, high23 := m.InterleaveWithin(rows[2], rows[3])
	first, second := m.InterleaveWithin(low01.As(I64), low23)
	third, fourth := m.InterleaveWithin(high01.As(I64), high23)
	t := rows[0].Type
	return []Vec{first.As(t), second.As(t), third.As(t), fourth.As(t)}
}
