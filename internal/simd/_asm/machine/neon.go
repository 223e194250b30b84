package machine

import (
	"fmt"
	"math/bits"
	"slices"
)

// neon is the arm64 target. Scalars, loads and stores are in the words of Go's assembler.
type neon struct {
	m *Machine
	// sums remembers the addresses that were worked out, since arm64 has no base + index + offset.
	sums map[Mem]addressSum
}

type addressSum struct {
	Int
	made *instruction
}

// localsOffset keeps clear of the saved link register, and keeps the stack's alignment.
const localsOffset = 16

// text emits a line of Go assembly, with a %v for each operand. The last few are written.
func (n neon) text(written int, format string, operands ...Operand) {
	i := &instruction{}
	for at, o := range operands {
		if at < len(operands)-written {
			i.reads = append(i.reads, o.registers()...)
		} else {
			i.writes = append(i.writes, o.registers()...)
		}
	}
	i.print = func() {
		n.m.listing.line(fmt.Sprintf(format, Each(len(operands), func(at int) any { return goSyntax(operands[at]) })...))
	}
	n.m.add(i)
}

// goSyntax leaves out a vector's letter, which depends on the instruction.
func goSyntax(o Operand) string {
	switch o := o.(type) {
	case Vec:
		return fmt.Sprint(o.r.number)
	case Int:
		return fmt.Sprint("R", o.r.number)
	case Imm:
		return fmt.Sprint("$", int(o))
	case Mem:
		switch {
		case o.base == nil:
			return fmt.Sprintf("%d(RSP)", localsOffset+o.offset)
		case o.index != nil && o.scale > 1:
			return fmt.Sprintf("(R%d)(R%d<<%d)", o.base.number, o.index.number, log2(o.scale))
		case o.index != nil:
			return fmt.Sprintf("(R%d)(R%d)", o.base.number, o.index.number)
		case o.offset == 0:
			return fmt.Sprintf("(R%d)", o.base.number)
		}
		return fmt.Sprintf("%d(R%d)", o.offset, o.base.number)
	}
	panic("not an operand of arm64")
}

func log2(n int) int { return bits.TrailingZeros(uint(n)) }

func (n neon) result(format string, operands ...Operand) Int {
	dst := n.m.newInt()
	n.text(1, format+", %v", append(operands, dst)...)
	return dst
}

// available leaves out R16 and R17, which are the linker's, R18, which is the platform's,
// R27, which is the assembler's, and R28 to R30: the goroutine, the frame and the link.
func (n neon) available(c class) []int {
	if c == scalarClass {
		return []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24, 25, 26}
	}
	return Each(NEON.Registers, func(i int) int { return i })
}

func (n neon) move(dst, src *register) {
	if dst.class == scalarClass {
		n.text(1, "MOVD %v, %v", Int{src}, Int{dst})
		return
	}
	n.text(1, "VMOV V%v.B16, V%v.B16", Vec{r: src}, Vec{r: dst})
}

func (n neon) jump(to Label) { n.text(0, "B "+string(to)) }

func (n neon) jumpIf(a Int, c Condition, b Scalar, to Label) {
	if b == Imm(0) && (c == Equal || c == NotEqual) {
		n.text(0, map[Condition]string{Equal: "CBZ", NotEqual: "CBNZ"}[c]+" %v, "+string(to), a)
		return
	}
	n.text(0, "CMP %v, %v", b, a)
	n.text(0, "B"+c.suffix()+" "+string(to))
}

func (n neon) countDown(count Int, c Condition, to Label) {
	n.text(1, "SUBS $1, %v, %v", count, count)
	n.text(0, "B"+c.suffix()+" "+string(to))
}

func (n neon) leave() { n.text(0, "RET") }

var neonLoads = byType{"MOVBU", "MOVHU", "MOVH", "MOVWU", "MOVW", "MOVWU", "MOVD", "MOVD"}

func (n neon) Arg(name string) Int {
	p := n.m.param(name)
	return n.result(fmt.Sprintf("%s %s+%d(FP)", neonLoads[p.kind], name, p.offset))
}

func (n neon) Int(value Scalar) Int {
	dst := n.result("MOVD %v", value)
	_, n.m.last().copies = value.(Int)
	return dst
}

func (n neon) LoadInt(t Type, from Mem) Int {
	return n.result(neonLoads[t]+" %v", n.scalarAddress(t, from))
}

func (n neon) StoreInt(t Type, to Mem, value Int) {
	mnemonic := map[int]string{1: "MOVB", 2: "MOVH", 4: "MOVW", 8: "MOVD"}[t.Size()]
	n.text(0, mnemonic+" %v, %v", value, n.scalarAddress(t, to))
}

func (n neon) scalarAddress(t Type, a Mem) Mem {
	if a.index != nil && a.offset == 0 && (a.scale == 1 || a.scale == t.Size()) {
		return a
	}
	return n.withoutIndex(a)
}

// withoutIndex is the same address as a register and an offset.
func (n neon) withoutIndex(a Mem) Mem {
	if a.index == nil && a.symbol == "" {
		return a
	}
	return At(n.sum(a.Offset(-a.offset)), a.offset)
}

// bare is the same address as a register alone.
func (n neon) bare(a Mem) Mem {
	a = n.withoutIndex(a)
	if a.offset == 0 && a.base != nil {
		return a
	}
	return At(n.sum(a), 0)
}

// sum is Address, but uses an earlier result that is near and still holds.
func (n neon) sum(a Mem) Int {
	const near = 48 // instructions; a longer memory would hold too many registers
	known := n.sums[a]
	for _, i := range slices.Backward(n.m.instructions[max(0, len(n.m.instructions)-near):]) {
		if i == known.made {
			return known.Int
		}
		if i.label != "" || slices.Contains(i.writes, a.base) || slices.Contains(i.writes, a.index) {
			break
		}
	}
	address := n.Address(a)
	n.sums[a] = addressSum{address, n.m.last()}
	return address
}

func (n neon) Address(a Mem) Int {
	switch {
	case a.symbol != "":
		return n.result(fmt.Sprintf("MOVD $%s<>+%d(SB)", a.symbol, a.offset))
	case a.base == nil:
		return n.result("MOVD $%v", a)
	case a.index == nil && a.offset == 0:
		return n.Int(Int{a.base})
	case a.index == nil:
		return n.result("ADD %v, %v", Imm(a.offset), Int{a.base})
	case a.offset != 0:
		return n.Address(n.withoutIndex(a))
	}
	return n.result(fmt.Sprintf("ADD %%v<<%d, %%v", log2(a.scale)), Int{a.index}, Int{a.base})
}

func (n neon) Advance(x Int, by Scalar) { n.text(1, "ADD %v, %v, %v", by, x, x) }

func (n neon) arithmetic(op operation, a Int, b Scalar) Int {
	if _, isImm := b.(Imm); isImm && op == "mul" {
		b = n.Int(b)
	}
	mnemonic := map[operation]string{"sub": "SUB", "mul": "MUL", "and": "AND", "shiftLeft": "LSL", "shiftRight": "ASR"}[op]
	return n.result(mnemonic+" %v, %v", b, a)
}

func (n neon) Choose(a Int, c Condition, b Scalar, yes, no Int) Int {
	n.text(0, "CMP %v, %v", b, a)
	return n.result("CSEL "+c.suffix()+", %v, %v", yes, no)
}
