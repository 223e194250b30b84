package machine

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is the targets AVX, AVX2 and AVX-512. avo knows their instructions and prints them.
type x86 struct{ m *Machine }

// sized is an Int's low bytes.
type sized struct {
	Int
	bytes int
}

// literal is an operand without registers, in avo's terms.
type literal struct{ operand.Op }

func (literal) registers() []*register { return nil }

// X86 emits any instruction that avo knows, with operands in the order of Go's assembler.
func (m *Machine) X86(mnemonic string, operands ...Operand) {
	// A trial with avo's virtual registers tells which ones are read and which written.
	var named []*register
	virtual := func(r *register, kind reg.Kind, spec reg.Spec) reg.Register {
		if !slices.Contains(named, r) {
			named = append(named, r)
		}
		return reg.NewVirtual(reg.Index(slices.Index(named, r)), kind, spec)
	}
	trial := avoInstruction(mnemonic, operands, virtual)
	for _, extension := range trial.ISA {
		missing := m.Target != AVX512 && strings.HasPrefix(extension, "AVX512") || m.Target == AVX && (extension == "AVX2" || extension == "FMA3")
		check(!missing, "%s needs %s here; should the routine set Integers?", mnemonic, extension)
	}
	ours := func(registers []reg.Register) (list []*register) {
		for _, r := range registers {
			if r.ID().IsVirtual() {
				list = append(list, named[r.ID().Index()])
			}
		}
		return list
	}
	i := &instruction{reads: ours(trial.InputRegisters()), writes: ours(trial.OutputRegisters())}
	if mnemonic == "VXORPS" && len(named) == 1 {
		i.reads = nil
	}
	i.print = func() { m.listing.avo.Instruction(avoInstruction(mnemonic, operands, physical)) }
	m.add(i)
}

// X86Vec is X86 with a new vector of type t as the last operand.
func (m *Machine) X86Vec(t Type, mnemonic string, operands ...Operand) Vec {
	dst := m.New(t)
	m.X86(mnemonic, append(operands, dst)...)
	return dst
}

type registerNamer func(r *register, kind reg.Kind, spec reg.Spec) reg.Register

func physical(r *register, kind reg.Kind, spec reg.Spec) reg.Register {
	return reg.LookupPhysical(kind, reg.Index(r.number), spec)
}

func avoInstruction(mnemonic string, operands []Operand, name registerNamer) *ir.Instruction {
	context := build.NewContext()
	context.Function("trial")
	method := reflect.ValueOf(context).MethodByName(mnemonic)
	check(method.IsValid(), "avo has no %s", mnemonic)
	method.Call(Each(len(operands), func(i int) reflect.Value { return reflect.ValueOf(avoOperand(operands[i], name)) }))
	file, err := context.Result()
	check(err == nil, "%s: %v", mnemonic, err)
	return file.Functions()[0].Instructions()[0]
}

var specs = map[int]reg.Spec{1: reg.S8L, 2: reg.S16, 4: reg.S32, 8: reg.S64, 16: reg.S128, 32: reg.S256, 64: reg.S512}

func avoOperand(o Operand, name registerNamer) operand.Op {
	switch o := o.(type) {
	case Vec:
		return name(o.r, reg.KindVector, specs[o.bytes])
	case Mask:
		if o.v.r.class == maskClass {
			return name(o.v.r, reg.KindOpmask, reg.S64)
		}
		return avoOperand(o.v, name)
	case Int:
		return name(o.r, reg.KindGP, reg.S64)
	case sized:
		return name(o.r, reg.KindGP, specs[o.bytes])
	case Imm:
		check(o >= 0 && o < 256, "%d is no byte", o)
		return operand.U8(o)
	case literal:
		return o.Op
	case Mem:
		return avoMem(o, name)
	}
	panic("not an operand of x86")
}

func avoMem(a Mem, name registerNamer) operand.Mem {
	switch {
	case a.symbol != "":
		return operand.NewDataAddr(operand.NewStaticSymbol(a.symbol), a.offset)
	case a.base == nil:
		return operand.NewStackAddr(a.offset)
	}
	address := operand.Mem{Base: name(a.base, reg.KindGP, reg.S64), Disp: a.offset}
	if a.index != nil {
		address.Index, address.Scale = name(a.index, reg.KindGP, reg.S64), uint8(a.scale)
	}
	return address
}

// imm32 lets a constant be wider than a byte.
func imm32(s Scalar) Operand {
	if value, isImm := s.(Imm); isImm {
		check(value == Imm(int32(value)), "%d has more than 32 bits", value)
		return literal{operand.I32(value)}
	}
	return s
}

func labelRef(l Label) Operand { return literal{operand.LabelRef(l)} }

func (x x86) available(c class) []int {
	switch c {
	case scalarClass:
		return []int{0, 1, 2, 3, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} // not SP or BP
	case maskClass:
		return []int{1, 2, 3, 4, 5, 6, 7}
	}
	return Each(x.m.Target.Registers, func(i int) int { return i })
}

func (x x86) move(dst, src *register) {
	if dst.class == scalarClass {
		x.m.X86("MOVQ", Int{src}, Int{dst})
		return
	}
	x.m.X86("VMOVAPS", src.vec(F32).Low(dst.bytes), dst.vec(F32))
}

func (x x86) jump(to Label) { x.m.X86("JMP", labelRef(to)) }

func (x x86) jumpIf(a Int, c Condition, b Scalar, to Label) {
	x.m.X86("CMPQ", a, imm32(b))
	x.m.X86("J"+c.suffix(), labelRef(to))
}

func (x x86) countDown(count Int, c Condition, to Label) {
	x.m.X86("DECQ", count)
	x.m.X86("J"+c.suffix(), labelRef(to))
}

func (x x86) leave() {
	x.m.X86("VZEROUPPER")
	x.m.X86("RET")
}

func (x x86) result(mnemonic string, operands ...Operand) Int {
	dst := x.m.newInt()
	x.m.X86(mnemonic, append(operands, dst)...)
	return dst
}

func (x x86) load(t Type, from Operand) Int {
	if t == U32 || t == F32 {
		dst := x.m.newInt()
		x.m.X86("MOVL", from, sized{dst, 4})
		return dst
	}
	return x.result(map[Type]string{U8: "MOVBQZX", U16: "MOVWQZX", I16: "MOVWQSX", I32: "MOVLQSX", I64: "MOVQ", F64: "MOVQ"}[t], from)
}

func (x x86) Arg(name string) Int {
	p := x.m.param(name)
	return x.load(p.kind, literal{operand.NewParamAddr(name, p.offset)})
}

func (x x86) Int(value Scalar) Int {
	dst := x.result("MOVQ", imm32(value))
	_, x.m.last().copies = value.(Int)
	return dst
}

func (x x86) LoadInt(t Type, from Mem) Int { return x.load(t, from) }

func (x x86) StoreInt(t Type, to Mem, value Int) {
	x.m.X86(map[int]string{1: "MOVB", 2: "MOVW", 4: "MOVL", 8: "MOVQ"}[t.Size()], sized{value, t.Size()}, to)
}

func (x x86) Address(a Mem) Int { return x.result("LEAQ", a) }

func (x x86) Advance(cursor Int, by Scalar) { x.m.X86("ADDQ", imm32(by), cursor) }

func (x x86) arithmetic(op operation, a Int, b Scalar) Int {
	if _, isImm := b.(Imm); isImm && op == "mul" {
		return x.result("IMUL3Q", imm32(b), a)
	}
	dst := x.Int(a)
	if shift, ok := map[operation]string{"shiftLeft": "SHLQ", "shiftRight": "SARQ"}[op]; ok {
		x.m.X86(shift, b, dst)
		return dst
	}
	x.m.X86(map[operation]string{"sub": "SUBQ", "mul": "IMULQ", "and": "ANDQ"}[op], imm32(b), dst)
	return dst
}

func (x x86) Choose(a Int, c Condition, b Scalar, yes, no Int) Int {
	dst := x.Int(no)
	x.m.X86("CMPQ", a, imm32(b))
	x.m.X86("CMOVQ"+c.suffix(), yes, dst)
	return dst
}
