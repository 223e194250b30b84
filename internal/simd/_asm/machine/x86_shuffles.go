package machine

import "slices"

// Most of x86's shuffles work within each 16 bytes, so a second one puts those in order.

func extension(to, from Type) string {
	if from.signed() {
		return "VPMOVSX" + sizeLetter(from) + sizeLetter(to)
	}
	return "VPMOVZX" + sizeLetter(from) + sizeLetter(to)
}

func (x x86) LoadWidened(to, stored Type, from Mem) Vec {
	if x.m.Target != AVX || x.m.Bytes == 16 {
		return x.m.X86Vec(to, extension(to, stored), from)
	}
	half := Vec{Type: to, bytes: 16}
	low := x.like(half, extension(to, stored), from)
	high := x.like(half, extension(to, stored), from.Offset(16/to.Size()*stored.Size()))
	return x.m.X86Vec(to, "VINSERTF128", Imm(1), high, low.Low(32))
}

func (x x86) LoadsWidened(to, stored Type, from Mem, count int) []Vec {
	return Each(count, func(i int) Vec { return x.LoadWidened(to, stored, from.Offset(i*x.m.Lanes(to)*stored.Size())) })
}

func (x x86) Widen(v Vec) (first, second Vec) {
	return x.widen(v, v.Type.wider(), extension(v.Type.wider(), v.Type))
}

// widen converts each half of v to a whole vector of type to.
func (x x86) widen(v Vec, to Type, mnemonic string) (first, second Vec) {
	first = x.like(v.As(to), mnemonic, v.Low(max(v.bytes/2, 16)))
	return first, x.like(v.As(to), mnemonic, x.upperHalf(v))
}

// upperHalf has the second half of v at its start.
func (x x86) upperHalf(v Vec) Vec {
	half := v.Low(max(v.bytes/2, 16))
	switch {
	case v.bytes == 64:
		return x.like(half, "VEXTRACTI64X4", Imm(1), v)
	case v.bytes == 16:
		return x.like(half, "VPUNPCKHQDQ", v, v)
	case v.Type.Floating(): // AVX has only this form
		return x.like(half, "VEXTRACTF128", Imm(1), v)
	}
	return x.like(half, "VEXTRACTI128", Imm(1), v)
}

func (x x86) WidenFloats(v Vec) (first, second Vec) { return x.widen(v, F64, "VCVTPS2PD") }

func (x x86) NarrowFloats(first, second Vec) Vec {
	whole := first.As(F32)
	half := whole.Low(max(whole.bytes/2, 16))
	convert := map[int]string{16: "VCVTPD2PSX", 32: "VCVTPD2PSY", 64: "VCVTPD2PS"}[whole.bytes]
	low, high := x.like(half, convert, first), x.like(half, convert, second)
	switch whole.bytes {
	case 64:
		return x.like(whole, "VINSERTF64X4", Imm(1), high, low.Low(64))
	case 32:
		return x.like(whole, "VINSERTF128", Imm(1), high, low.Low(32))
	}
	return x.like(whole, "VUNPCKLPD", high, low)
}

func (x x86) NarrowWithin(to Type, first, second Vec) Vec {
	return x.like(first.As(to), byType{"VPACKUSWB", "VPACKUSDW", "VPACKSSDW"}.of(to, "narrowing"), second, first)
}

func (x x86) Narrow(to Type, first, second Vec) Vec {
	return x.m.InOrder(x.NarrowWithin(to, first, second))
}

// InOrder turns the result of NarrowWithin into that of Narrow.
func (m *Machine) InOrder(packed Vec) Vec {
	x := x86{m} // NEON's vectors have 16 bytes, and need nothing
	switch packed.bytes {
	case 64:
		return x.like(packed, "VPERMQ", packed, x.m.Const(I64, 0, 2, 4, 6, 1, 3, 5, 7))
	case 32:
		return x.like(packed, "VPERMQ", Imm(0xd8), packed)
	}
	return packed
}

func (x x86) Interleave(a, b Vec) (first, second Vec) {
	return x.m.X86Sorter()(x.InterleaveWithin(a, b))
}

func (x x86) InterleaveWithin(a Vec, b Source) (first, second Vec) {
	names := map[int][2]string{
		1: {"VPUNPCKLBW", "VPUNPCKHBW"}, 2: {"VPUNPCKLWD", "VPUNPCKHWD"}, 4: {"VUNPCKLPS", "VUNPCKHPS"}, 8: {"VUNPCKLPD", "VUNPCKHPD"},
	}[a.Type.Size()]
	return x.like(a, names[0], b, a), x.like(a, names[1], b, a)
}

func (x x86) SpreadWithin(v Vec, lane int) Vec { return x.like(v, "VPERMILPS", Imm(0x55*lane), v) }

// X86Sorter loads what it needs, and returns a function that turns the results of
// InterleaveWithin into those of Interleave.
func (m *Machine) X86Sorter() func(low, high Vec) (first, second Vec) {
	firsts, seconds := m.Const(I64, 0, 1, 8, 9, 2, 3, 10, 11), m.Const(I64, 4, 5, 12, 13, 6, 7, 14, 15)
	return func(low, high Vec) (first, second Vec) { return x86{m}.sort(low, high, firsts, seconds) }
}

func (x x86) sort(low, high, firsts, seconds Vec) (first, second Vec) {
	m := x.m
	switch low.bytes {
	case 64:
		first, second = m.Copy(firsts), m.Copy(seconds)
		m.X86("VPERMI2Q", high, low, first)
		m.X86("VPERMI2Q", high, low, second)
		return first.As(low.Type), second.As(low.Type)
	case 32:
		return x.like(low, "VINSERTF128", Imm(1), high.Low(16), low), x.like(low, "VPERM2F128", Imm(0x31), high, low)
	}
	return low, high
}

func (x x86) Transpose(rows []Vec) []Vec {
	v := slices.Clone(rows)
	for square := range slices.Chunk(v, 4) {
		copy(square, x.m.TransposeWithin(square))
	}
	// The 4×4 squares are turned; what is left is to move them.
	mnemonic, even, odd := "VPERM2F128", Imm(0x20), Imm(0x31)
	if len(v) == 16 {
		mnemonic, even, odd = "VSHUFF32X4", 0x88, 0xdd
	}
	for distance := 4; distance < len(v); distance *= 2 {
		for i := range v {
			if i&distance == 0 {
				a, b := v[i], v[i+distance]
				v[i], v[i+distance] = x.like(a, mnemonic, even, b, a), x.like(a, mnemonic, odd, b, a)
			}
		}
	}
	return v
}

func (x x86) Shuffle(v Vec, pattern Source) Vec { return x.like(v, "VPSHUFB", pattern, v) }

func (x x86) Slide(a, b Vec, lanes int) Vec {
	bytes := lanes * a.Type.Size()
	if bytes%4 == 0 && bytes%a.bytes != 0 && x.m.Target == AVX512 {
		return x.like(a, "VALIGND", Imm(bytes/4), a, b)
	}
	// from is the vector that starts at a multiple of 16 bytes.
	from := func(start int) Vec {
		switch {
		case start == 0:
			return a
		case start == a.bytes:
			return b
		case a.bytes == 64:
			return x.like(a, "VALIGND", Imm(start/4), a, b)
		}
		return x.like(a, "VPERM2F128", Imm(0x21), b, a)
	}
	if bytes%16 == 0 {
		return from(bytes)
	}
	return x.like(a, "VPALIGNR", Imm(bytes%16), from(bytes&^15), from(bytes&^15+16))
}

// InterleaveQuarters is InOrder after two steps of NarrowWithin, which leave in each 16 bytes a 32-bit lane
// from each of four vectors.
func (m *Machine) InterleaveQuarters(packed Vec) Vec {
	parts := packed.bytes / 16
	if parts == 1 {
		return packed
	}
	order := m.Const(I32, Each(4*parts, func(i int) float64 { return float64(i%parts*4 + i/parts) })...)
	return x86{m}.like(packed, "VPERMD", packed, order)
}
