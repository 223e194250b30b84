package machine

import "fmt"

var neonLanewise = map[operation]byType{
	"add":          {"add", "add", "add", "add", "add", "fadd", "add", "fadd"},
	"sub":          {"sub", "sub", "sub", "sub", "sub", "fsub", "sub", "fsub"},
	"addSaturated": {"uqadd", "uqadd", "sqadd"},
	"subSaturated": {"uqsub", "uqsub", "sqsub"},
	"average":      {"urhadd", "urhadd"},
	"mul":          {"", "mul", "mul", "mul", "mul", "fmul", "", "fmul"},
	"min":          {"umin", "umin", "smin", "umin", "smin", "fmin", "", "fmin"},
	"max":          {"umax", "umax", "smax", "umax", "smax", "fmax", "", "fmax"},
	"div":          {F32: "fdiv", F64: "fdiv"},
	"sqrt":         {F32: "fsqrt", F64: "fsqrt"},
	"and":          {F32: "and"},
	"or":           {F32: "orr"},
	"xor":          {F32: "eor"},
	"toFloat":      {I32: "scvtf"},
	"round":        {F32: "fcvtns"},
	"truncate":     {F32: "fcvtzs"},
	"equal":        {"cmeq", "cmeq", "cmeq", "cmeq", "cmeq", "fcmeq", "cmeq", "fcmeq"},
	"greater":      {"cmhi", "cmhi", "cmgt", "cmhi", "cmgt", "fcmgt", "cmgt", "fcmgt"},
}

// arrangement is a full vector of t in Go's syntax.
func arrangement(t Type) string { return map[int]string{1: "B16", 2: "H8", 4: "S4", 8: "D2"}[t.Size()] }

// held is a source in a register.
func (n neon) held(t Type, s Source) Operand {
	if lane, isLane := s.(Lane); isLane {
		return lane
	}
	v := n.m.Held(t, s)
	if v.lane > 0 {
		return Lane{v, v.lane - 1}
	}
	return v
}

// factors puts a weight last, where a lane can stand.
func (n neon) factors(a Vec, b Source) []Operand {
	if a.lane > 0 {
		return []Operand{n.held(a.Type, b), n.held(a.Type, a)}
	}
	return []Operand{a, n.held(a.Type, b)}
}

func (n neon) lanewise(op operation, a Vec, b ...Source) Vec {
	operands := []Operand{a}
	if len(b) > 0 {
		operands = n.factors(a, b[0])
	}
	return n.m.NEONVec(a.Type, neonLanewise[op].of(a.Type, op), operands...)
}

// vectorAddress is an address from which count vectors are in reach of one instruction each.
func (n neon) vectorAddress(a Mem, count int) Mem {
	a = n.withoutIndex(a)
	aligned, end := a.offset%16 == 0, a.offset+16*count
	switch {
	case count == 1 && (a.offset >= -256 && a.offset < 256 || aligned && a.offset > 0 && end < 1<<16):
	case aligned && a.offset >= -1024 && end <= 1024:
	default:
		return n.bare(a)
	}
	return a
}

func (n neon) Load(t Type, from Mem) Vec { return n.Loads(t, from, 1)[0] }

func (n neon) Loads(t Type, from Mem, count int) []Vec {
	from = n.vectorAddress(from, count)
	values := Each(count, func(int) Vec { return n.m.New(t) })
	for i := 0; i+1 < count; i += 2 {
		n.text(2, "FLDPQ %v, (F%v, F%v)", from.Offset(16*i), values[i], values[i+1])
	}
	if count%2 == 1 {
		n.text(1, "FMOVQ %v, F%v", from.Offset(16*(count-1)), values[count-1])
	}
	return values
}

func (n neon) Sources(t Type, from Mem, count int) []Source {
	values := n.Loads(t, from, count)
	return Each(count, func(i int) Source { return values[i] })
}

func (n neon) Store(to Mem, values ...Vec) {
	count := len(values)
	to = n.vectorAddress(to, count)
	if values[0].bytes == 8 {
		n.text(0, "FMOVD F%v, %v", values[0], to)
		return
	}
	for i := 0; i+1 < count; i += 2 {
		n.text(0, "FSTPQ (F%v, F%v), %v", values[i], values[i+1], to.Offset(16*i))
	}
	if count%2 == 1 {
		n.text(0, "FMOVQ F%v, %v", values[count-1], to.Offset(16*(count-1)))
	}
}

// vector emits a line of Go assembly whose last operand is a new vector.
func (n neon) vector(t Type, format string, operands ...Operand) Vec {
	dst := n.m.New(t)
	n.text(1, format, append(operands, dst)...)
	return dst
}

func (n neon) Broadcast(t Type, from Mem) Vec {
	return n.vector(t, "VLD1R %v, [V%v."+arrangement(t)+"]", n.bare(from))
}

func (n neon) Weights(from Mem, count int) func(i int) Vec {
	var weights []Vec
	add := func(v Vec, lanes int) {
		for v.lane = 1; v.lane <= lanes; v.lane++ {
			weights = append(weights, v)
		}
	}
	t := n.m.Float
	full := 16 / t.Size()
	if count >= full {
		for _, v := range n.Loads(t, from, count/full) {
			add(v, full)
		}
	}
	for lanes := full / 2; lanes > 0; lanes /= 2 {
		if count&lanes != 0 {
			add(n.loadLow(t, from.Offset(t.Size()*len(weights)), t.Size()*lanes), lanes)
		}
	}
	return func(i int) Vec { return weights[i] }
}

func (n neon) Splat(t Type, value Int) Vec { return n.vector(t, "VDUP %v, V%v."+arrangement(t), value) }

func (n neon) Zero(t Type) Vec { return n.vector(t, "VMOVI $0, V%v.B16") }

func (n neon) First(v Vec) Int {
	first := n.result("VMOV V%v."+arrangement(v.Type)[:1]+"[0]", v)
	if v.Type.signed() {
		return n.result(neonLoads[v.Type]+" %v", first)
	}
	return first
}

func (n neon) MulAdd(sum, a Vec, b Source) { n.accumulate("mla", sum, a, b) }
func (n neon) MulSub(sum, a Vec, b Source) { n.accumulate("mls", sum, a, b) }

func (n neon) accumulate(mnemonic string, sum, a Vec, b Source) {
	if sum.Type.Floating() {
		mnemonic = "f" + mnemonic
	}
	n.m.NEON(mnemonic, sum, n.factors(a.As(sum.Type), b)...)
}

// ScaleAdd is not fused, since FMLA adds to its destination and would need two copies.
func (n neon) ScaleAdd(v Vec, factor Source, addend Vec) {
	n.m.Set(v, n.m.Add(n.m.Mul(v, factor), addend))
}

func (n neon) RoundToEven(v Vec) Vec { return n.m.NEONVec(v.Type, "frintn", v) }

func (n neon) MulHigh(a Vec, b Source) Vec {
	factor := n.held(U16, b)
	low, high := n.m.NEONVec(U32, "umull", a, factor), n.m.NEONVec(U32, "umull2", a, factor)
	return n.m.NEONVec(U16, "uzp2", low.As(U16), high.As(U16))
}

func (n neon) ShiftLeft(v Vec, bits int) Vec { return n.m.NEONVec(v.Type, "shl", v, Imm(bits)) }

func (n neon) ShiftRight(v Vec, bits int) Vec {
	switch {
	case bits == 0:
		return n.m.Copy(v)
	case v.Type.signed():
		return n.m.NEONVec(v.Type, "sshr", v, Imm(bits))
	}
	return n.m.NEONVec(v.Type, "ushr", v, Imm(bits))
}

// FMAXNM and FMINNM would take one instruction, but they let a signalling NaN through.
func (n neon) KeepLarger(best, v Vec)  { n.m.NEON("bit", best, v, n.Greater(v, best).v) }
func (n neon) KeepSmaller(best, v Vec) { n.m.NEON("bit", best, v, n.Greater(best, v).v) }

func (n neon) Equal(a Vec, b Source) Mask   { return Mask{n.lanewise("equal", a, b)} }
func (n neon) Greater(a Vec, b Source) Mask { return Mask{n.lanewise("greater", a, b)} }

func (n neon) Select(mask Mask, yes, no Vec) Vec {
	dst := n.m.Copy(no)
	n.m.NEON("bit", dst, yes, mask.v)
	return dst
}

func (n neon) Where(mask Mask, v Vec) Vec { return n.m.And(v, mask.v) }

// Count adds lanes that are −1 where true. ADDV takes none of 8 bytes, so their halves are counted.
func (n neon) Count(mask Mask) Int {
	if mask.v.Type.Size() == 8 {
		return n.m.ShiftRightInt(n.Count(Mask{mask.v.As(U32)}), 1)
	}
	sum := n.First(n.m.NEONVec(mask.v.Type, "addv", mask.v).As(U8))
	return n.m.AndInt(n.result("NEG %v", sum), Imm(0xff))
}

// Bits adds the weights of the true lanes. Bytes hold only eight, so the two halves are paired first.
func (n neon) Bits(mask Mask) Int {
	if mask.v.Type.Size() == 1 {
		places := n.Where(mask, n.m.Const(U8, 1, 2, 4, 8, 16, 32, 64, 128))
		pairs, _ := n.Interleave(places, n.Slide(places, places, 8))
		return n.First(n.m.NEONVec(U16, "addv", pairs.As(U16)))
	}
	places := n.Where(mask, n.m.Const(U32, 1, 2, 4, 8))
	return n.First(n.m.NEONVec(U32, "addv", places))
}

// loadLow fills the first 4 or 8 bytes of a vector.
func (n neon) loadLow(t Type, from Mem, bytes int) Vec {
	return n.vector(t, map[int]string{4: "FMOVS", 8: "FMOVD"}[bytes]+" %v, F%v", n.withoutIndex(from))
}

func (n neon) LoadWidened(to, stored Type, from Mem) Vec {
	v := n.loadLow(stored, from, 16/to.Size()*stored.Size())
	for v.Type.Size() < to.Size() {
		v = n.extend(v, "")
	}
	return v.As(to)
}

func (n neon) LoadsWidened(to, stored Type, from Mem, count int) []Vec {
	ratio := to.Size() / stored.Size()
	if count%ratio != 0 {
		return Each(count, func(i int) Vec { return n.LoadWidened(to, stored, from.Offset(16/ratio*i)) })
	}
	values := n.Loads(stored, from, count/ratio)
	for len(values) < count {
		values = Each(2*len(values), func(i int) Vec { return n.extend(values[i/2], []string{"", "2"}[i%2]) })
	}
	return Each(count, func(i int) Vec { return values[i].As(to) })
}

// Quantizer has nothing to load: FCVTNS saturates, and gives 0 for a NaN.
func (n neon) Quantizer(to Type) func(values ...Vec) []Vec {
	return func(values ...Vec) []Vec {
		packed := n.m.narrowAll(to, Each(len(values), func(i int) Vec { return n.m.Round(values[i]) }))
		packed[0].bytes = min(16, 4*len(values)*to.Size())
		return packed
	}
}

func (n neon) extend(v Vec, half string) Vec {
	if v.Type.signed() {
		return n.m.NEONVec(v.Type.wider(), "sxtl"+half, v)
	}
	return n.m.NEONVec(v.Type.wider(), "uxtl"+half, v)
}

func (n neon) Widen(v Vec) (first, second Vec) { return n.extend(v, ""), n.extend(v, "2") }

func (n neon) Narrow(to Type, first, second Vec) Vec {
	mnemonic := byType{"sqxtun", "sqxtun", "sqxtn"}.of(to, "narrowing")
	dst := n.m.NEONVec(to, mnemonic, first)
	n.m.NEON(mnemonic+"2", dst, second)
	return dst
}

func (n neon) WidenFloats(v Vec) (first, second Vec) {
	return n.m.NEONVec(F64, "fcvtl", v), n.m.NEONVec(F64, "fcvtl2", v)
}

func (n neon) NarrowFloats(first, second Vec) Vec {
	dst := n.m.NEONVec(F32, "fcvtn", first)
	n.m.NEON("fcvtn2", dst, second)
	return dst
}

// both emits the two halves of a permutation, on lanes of type t.
func (n neon) both(mnemonic string, t Type, a, b Vec) (first, second Vec) {
	first = n.m.NEONVec(t, mnemonic+"1", a.As(t), b.As(t))
	second = n.m.NEONVec(t, mnemonic+"2", a.As(t), b.As(t))
	return first.As(a.Type), second.As(a.Type)
}

func (n neon) Interleave(a, b Vec) (first, second Vec) { return n.both("zip", a.Type, a, b) }

func (n neon) NarrowWithin(to Type, first, second Vec) Vec { return n.Narrow(to, first, second) }

func (n neon) InterleaveWithin(a Vec, b Source) (first, second Vec) {
	return n.Interleave(a, n.m.Held(a.Type, b))
}

func (n neon) SpreadWithin(v Vec, lane int) Vec {
	return n.vector(v.Type, fmt.Sprintf("VDUP V%%v.S[%d], V%%v.S4", lane), v)
}

func (n neon) Transpose(rows []Vec) []Vec {
	even01, odd01 := n.both("trn", U32, rows[0], rows[1])
	even23, odd23 := n.both("trn", U32, rows[2], rows[3])
	columns := make([]Vec, 4)
	columns[0], columns[2] = n.both("trn", I64, even01, even23)
	columns[1], columns[3] = n.both("trn", I64, odd01, odd23)
	return columns
}

func (n neon) Shuffle(v Vec, pattern Source) Vec {
	return n.vector(v.Type, "VTBL V%v.B16, [V%v.B16], V%v.B16", n.held(U8, pattern), v)
}

func (n neon) Slide(a, b Vec, lanes int) Vec {
	switch lanes * a.Type.Size() {
	case 0:
		return a
	case 16:
		return b
	}
	return n.vector(a.Type, "VEXT %v, V%v.B16, V%v.B16, V%v.B16", Imm(lanes*a.Type.Size()), b, a)
}

func (n neon) Prefetch(from Mem, cache int) {
	from = n.withoutIndex(from)
	if from.offset < 0 || from.offset%8 != 0 {
		from = n.bare(from)
	}
	n.text(0, fmt.Sprintf("PRFM %%v, PLDL%dKEEP", cache), from)
}

func (n neon) FlushingDenormals(body func()) {
	const flushToZero = 1 << 24
	saved := n.result("MRS FPCR")
	n.text(0, "MSR %v, FPCR", n.result("ORR %v, %v", Imm(flushToZero), saved))
	body()
	n.text(0, "MSR %v, FPCR", saved)
}
