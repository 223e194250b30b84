package machine

import "math/bits"

// byType has a mnemonic for each of U8, U16, I16, U32, I32, F32, I64 and F64 that has the operation.
type byType [F64 + 1]string

func (names byType) of(t Type, op operation) string {
	check(names[t] != "", "no %s for %v", op, t)
	return names[t]
}

var x86Lanewise = map[operation]byType{
	"add":          {"VPADDB", "VPADDW", "VPADDW", "VPADDD", "VPADDD", "VADDPS", "VPADDQ", "VADDPD"},
	"sub":          {"VPSUBB", "VPSUBW", "VPSUBW", "VPSUBD", "VPSUBD", "VSUBPS", "VPSUBQ", "VSUBPD"},
	"addSaturated": {"VPADDUSB", "VPADDUSW", "VPADDSW"},
	"subSaturated": {"VPSUBUSB", "VPSUBUSW", "VPSUBSW"},
	"average":      {"VPAVGB", "VPAVGW"},
	"mul":          {"", "VPMULLW", "VPMULLW", "VPMULLD", "VPMULLD", "VMULPS", "", "VMULPD"},
	"min":          {"VPMINUB", "VPMINUW", "VPMINSW", "VPMINUD", "VPMINSD", "VMINPS", "VPMINSQ", "VMINPD"},
	"max":          {"VPMAXUB", "VPMAXUW", "VPMAXSW", "VPMAXUD", "VPMAXSD", "VMAXPS", "VPMAXSQ", "VMAXPD"},
	"div":          {F32: "VDIVPS", F64: "VDIVPD"},
	"sqrt":         {F32: "VSQRTPS", F64: "VSQRTPD"},
	"and":          {F32: "VANDPS"},
	"or":           {F32: "VORPS"},
	"xor":          {F32: "VXORPS"},
	"toFloat":      {I32: "VCVTDQ2PS"},
	"round":        {F32: "VCVTPS2DQ"},
	"truncate":     {F32: "VCVTTPS2DQ"},
}

// sizeLetter ends the mnemonic of an integer instruction.
func sizeLetter(t Type) string { return map[int]string{1: "B", 2: "W", 4: "D", 8: "Q"}[t.Size()] }

// floatSuffix ends the mnemonic of an instruction on floats, or on lanes of their size.
func floatSuffix(t Type) string { return map[int]string{4: "PS", 8: "PD"}[t.Size()] }

// like emits an instruction whose last operand is a new vector of v's type and width.
func (x x86) like(v Vec, mnemonic string, operands ...Operand) Vec {
	dst := x.m.like(v)
	x.m.X86(mnemonic, append(operands, dst)...)
	return dst
}

func (x x86) lanewise(op operation, a Vec, b ...Source) Vec {
	mnemonic := x86Lanewise[op].of(a.Type, op)
	if len(b) == 0 {
		return x.like(a, mnemonic, a)
	}
	return x.like(a, mnemonic, b[0], a)
}

func (x x86) Load(t Type, from Mem) Vec { return x.m.X86Vec(t, "VMOVUPS", from) }

func (x x86) Loads(t Type, from Mem, count int) []Vec {
	return Each(count, func(i int) Vec { return x.Load(t, from.Offset(i*x.m.Bytes)) })
}

func (x x86) Sources(_ Type, from Mem, count int) []Source {
	return Each(count, func(i int) Source { return from.Offset(i * x.m.Bytes) })
}

func (x x86) Store(to Mem, values ...Vec) {
	for i, v := range values {
		x.m.X86("VMOVUPS", v, to.Offset(i*v.bytes))
	}
}

func (x x86) Broadcast(t Type, from Mem) Vec {
	switch {
	case t.Size() == 4:
		return x.m.X86Vec(t, "VBROADCASTSS", from)
	case t.Size() == 8 && x.m.Bytes > 16:
		return x.m.X86Vec(t, "VBROADCASTSD", from)
	case x.m.Target == AVX:
		return x.Splat(t, x.LoadInt(t, from))
	}
	return x.m.X86Vec(t, "VPBROADCAST"+sizeLetter(t), from)
}

func (x x86) Weights(from Mem, _ int) func(i int) Vec {
	return func(i int) Vec { return x.Broadcast(x.m.Float, from.Offset(i*x.m.Float.Size())) }
}

func (x x86) Splat(t Type, value Int) Vec {
	low := x.like(Vec{Type: t, bytes: 16}, "VMOVQ", value)
	if x.m.Target != AVX {
		return x.m.X86Vec(t, "VPBROADCAST"+sizeLetter(t), low)
	}
	low = x.Shuffle(low, x.m.Table(U8, Each(t.Size(), func(i int) float64 { return float64(i) })...))
	if x.m.Bytes == 16 {
		return low
	}
	return x.m.X86Vec(t, "VINSERTF128", Imm(1), low, low.Low(32))
}

func (x x86) Zero(t Type) Vec {
	v := x.m.New(t)
	x.m.X86("VXORPS", v, v, v)
	return v
}

func (x x86) First(v Vec) Int {
	return x.load(v.Type, sized{x.result("VMOVQ", v.Low(16)), v.Type.Size()})
}

func (x x86) MulAdd(sum, a Vec, b Source) { x.accumulate("VFMADD231", "add", sum, a, b) }
func (x x86) MulSub(sum, a Vec, b Source) { x.accumulate("VFNMADD231", "sub", sum, a, b) }

func (x x86) accumulate(fused string, op operation, sum, a Vec, b Source) {
	if sum.Type.Floating() && x.m.Target != AVX {
		x.m.X86(fused+floatSuffix(sum.Type), b, a, sum)
		return
	}
	x.m.X86(x86Lanewise[op].of(sum.Type, op), x.m.Mul(a, b), sum, sum)
}

func (x x86) ScaleAdd(v Vec, factor Source, addend Vec) {
	if x.m.Target == AVX {
		x.m.Set(v, x.m.Add(x.m.Mul(v, factor), addend))
		return
	}
	x.m.X86("VFMADD132"+floatSuffix(v.Type), factor, addend, v)
}

func (x x86) RoundToEven(v Vec) Vec {
	const nearestWithoutException = 8
	mnemonic := "VROUND"
	if x.m.Target == AVX512 {
		mnemonic = "VRNDSCALE"
	}
	return x.like(v, mnemonic+floatSuffix(v.Type), Imm(nearestWithoutException), v)
}

func (x x86) MulHigh(a Vec, b Source) Vec { return x.like(a, "VPMULHUW", b, a) }

func (x x86) ShiftLeft(v Vec, bits int) Vec {
	return x.like(v, "VPSLL"+sizeLetter(v.Type), Imm(bits), v)
}

func (x x86) ShiftRight(v Vec, bits int) Vec {
	return x.like(v, byType{"", "VPSRLW", "VPSRAW", "VPSRLD", "VPSRAD"}.of(v.Type, "shift"), Imm(bits), v)
}

// Of a NaN and a number, VMAXPS and VMINPS give their first operand.
func (x x86) KeepLarger(best, v Vec)  { x.m.X86(x86Lanewise["max"][best.Type], best, v, best) }
func (x x86) KeepSmaller(best, v Vec) { x.m.X86(x86Lanewise["min"][best.Type], best, v, best) }

// compare writes a mask: a register of its own kind on AVX-512, and else a vector.
func (x x86) compare(a Vec, mnemonic string, operands ...Operand) Mask {
	mask := Mask{x.m.like(a)}
	if x.m.Target == AVX512 {
		mask.v.r.class = maskClass
	}
	x.m.X86(mnemonic, append(operands, a, mask)...)
	return mask
}

func (x x86) Equal(a Vec, b Source) Mask {
	if a.Type.Floating() {
		return x.compare(a, "VCMP"+floatSuffix(a.Type), Imm(0), b)
	}
	return x.compare(a, "VPCMPEQ"+sizeLetter(a.Type), b)
}

func (x x86) Greater(a Vec, b Source) Mask {
	const floatGreater, integerGreater = 14, 6
	switch {
	case a.Type.Floating():
		return x.compare(a, "VCMP"+floatSuffix(a.Type), Imm(floatGreater), b)
	case a.Type.signed():
		return x.compare(a, "VPCMPGT"+sizeLetter(a.Type), b)
	case x.m.Target == AVX512:
		return x.compare(a, "VPCMPU"+sizeLetter(a.Type), Imm(integerGreater), b)
	}
	sign := x.Load(a.Type, x.m.Table(a.Type, float64(int(1)<<(8*a.Type.Size()-1)))).Low(a.bytes)
	return x.compare(x.m.Xor(a, sign), "VPCMPGT"+sizeLetter(a.Type), x.m.Xor(sign, b))
}

func (x x86) Select(mask Mask, yes, no Vec) Vec {
	switch {
	case x.m.Target == AVX512:
		dst := x.m.Copy(no)
		x.m.X86(maskedMove(mask), yes, mask, dst)
		return dst
	case mask.v.Type.Size() >= 4:
		return x.like(yes, "VBLENDV"+floatSuffix(mask.v.Type), mask, yes, no)
	}
	return x.like(yes, "VPBLENDVB", mask, yes, no)
}

func maskedMove(mask Mask) string {
	return map[int]string{1: "VMOVDQU8", 2: "VMOVDQU16", 4: "VMOVDQU32", 8: "VMOVDQU64"}[mask.v.Type.Size()]
}

func (x x86) Where(mask Mask, v Vec) Vec {
	if x.m.Target == AVX512 {
		return x.like(v, maskedMove(mask)+"_Z", v, mask)
	}
	return x.m.And(v, mask.v)
}

// truths has so many bits set for each true lane.
func (x x86) truths(mask Mask) (truths Int, bitsPerLane int) {
	truths, bitsPerLane = x.m.newInt(), 1
	switch {
	case x.m.Target == AVX512:
		x.m.X86("KMOVQ", mask, truths)
	case mask.v.Type.Size() >= 4:
		x.m.X86("VMOVMSK"+floatSuffix(mask.v.Type), mask, sized{truths, 4})
	default:
		x.m.X86("VPMOVMSKB", mask, sized{truths, 4})
		bitsPerLane = mask.v.Type.Size()
	}
	return truths, bitsPerLane
}

func (x x86) Bits(mask Mask) Int {
	truths, _ := x.truths(mask)
	return truths
}

func (x x86) Count(mask Mask) Int {
	truths, bitsPerLane := x.truths(mask)
	x.m.X86("POPCNTQ", truths, truths)
	if bitsPerLane == 1 {
		return truths
	}
	return x.m.ShiftRightInt(truths, bits.TrailingZeros(uint(bitsPerLane)))
}

func (x x86) Prefetch(from Mem, cache int) {
	x.m.X86(map[int]string{1: "PREFETCHT0", 2: "PREFETCHT1"}[cache], from)
}

func (x x86) FlushingDenormals(body func()) {
	const flushInputsAndResults = 0x8040
	saved := Mem{offset: x.m.reserve(8)}
	flushing := saved.Offset(4)
	x.m.X86("VSTMXCSR", saved)
	control := x.LoadInt(U32, saved)
	x.m.X86("ORQ", imm32(Imm(flushInputsAndResults)), control)
	x.StoreInt(U32, flushing, control)
	x.m.X86("VLDMXCSR", flushing)
	body()
	x.m.X86("VLDMXCSR", saved)
}
