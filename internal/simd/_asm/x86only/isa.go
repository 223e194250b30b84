package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror package simd.
const (
	block      = 64 // floats
	cell       = 16 // floats
	blockBytes = 4 * block
	cellBytes  = 4 * cell
	sliceBytes = 24 // one entry of a [][]float32
)

// isa is an instruction set. Vector registers are numbered by hand, since avo's
// allocator would hand out the upper sixteen below AVX-512 too.
type isa struct {
	name      string
	bytes     int // of a vector
	registers int
	avx2      bool // with FMA
}

var instructionSets = []isa{
	{name: "AVX512", bytes: 64, registers: 32, avx2: true},
	{name: "AVX2", bytes: 32, registers: 16, avx2: true},
	{name: "AVX", bytes: 32, registers: 16},
}

func (s isa) wide() bool { return s.bytes == 64 }
func (s isa) lanes() int { return s.bytes / 4 }

func vectorRegister(index, bytes int) reg.Register {
	spec := map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[bytes]
	return reg.Vector.Lookup(reg.Index(index), spec)
}

func xmm(index int) reg.Register { return vectorRegister(index, 16) }

// v is vector register number index.
func (s isa) v(index int) reg.Register { return vectorRegister(index, s.bytes) }

// fromTop numbers the registers from the last down, where helpers keep their own.
func (s isa) fromTop(n int) int { return s.registers - 1 - n }

// resized is the same register at another width.
func resized(r reg.Register, bytes int) reg.Register {
	return vectorRegister(int(r.(reg.Physical).PhysicalIndex()), bytes) //nolint:forcetypeassert // all are numbered by hand
}

// span is count registers from first on.
func (s isa) span(first, count int) []reg.Register {
	registers := make([]reg.Register, count)
	for i := range registers {
		registers[i] = s.v(first + i)
	}
	return registers
}

// integerBytes is the width of integer arithmetic, which plain AVX has in 128 bits only.
func (s isa) integerBytes() int {
	if s.avx2 {
		return s.bytes
	}
	return 16
}

// spare is the register that multiplyAdd overwrites when there is no FMA.
func (s isa) spare() reg.Register { return s.v(s.registers - 1) }

// multiplyAdd emits sum += a*b; a may be memory.
func (s isa) multiplyAdd(a Op, b, sum reg.Register) {
	if s.avx2 {
		VFMADD231PS(a, b, sum)
		return
	}
	VMULPS(a, b, s.spare())
	VADDPS(s.spare(), sum, sum)
}

// scaleAdd emits x = x*factor + addend; factor may be memory.
func (s isa) scaleAdd(factor Op, addend, x reg.Register) {
	if s.avx2 {
		VFMADD132PS(factor, addend, x)
		return
	}
	VMULPS(factor, x, x)
	VADDPS(addend, x, x)
}

func (s isa) zero(registers ...reg.Register) {
	for _, r := range registers {
		VXORPS(r, r, r)
	}
}

// load fills the registers with consecutive vectors.
func (s isa) load(from Mem, registers []reg.Register) {
	for i, r := range registers {
		VMOVUPS(from.Offset(i*s.bytes), r)
	}
}

func (s isa) store(registers []reg.Register, to Mem) {
	for i, r := range registers {
		VMOVUPS(r, to.Offset(i*s.bytes))
	}
}

// Go's assembler has one label space per function, so a running number keeps them apart.
var labelCount int

func newLabel(name string) LabelRef {
	labelCount++
	return LabelRef(fmt.Sprintf("%s%d", name, labelCount))
}

func place(label LabelRef) { Label(string(label)) }

func argument(name string) reg.Register { return Load(Param(name), GP64()) }

// floatBytes loads an argument that counts floats, as bytes.
func floatBytes(name string) reg.Register {
	r := argument(name)
	SHLQ(Imm(2), r)
	return r
}

func copyOf(from Op) reg.Register {
	r := GP64()
	MOVQ(from, r)
	return r
}

func loadInt32(from Mem) reg.Register {
	r := GP64()
	MOVLQSX(from, r)
	return r
}

func advance(r reg.Register, bytes int) {
	if bytes < 0 {
		SUBQ(U32(-bytes), r)
		return
	}
	ADDQ(U32(bytes), r)
}

func at(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 1} }

// repeat emits body, run count times; count is at least 1 and is used up.
func repeat(count reg.Register, body func()) {
	top := newLabel("repeat")
	place(top)
	body()
	DECQ(count)
	JNE(top)
}

// repeatAny is repeat for a count that may be 0.
func repeatAny(count reg.Register, body func()) {
	done := newLabel("done")
	TESTQ(count, count)
	JLE(done)
	repeat(count, body)
	place(done)
}

// sweep emits `for x := 0; x < end; x += step`, with end > 0.
func sweep(end Op, step int, body func(x reg.Register)) {
	x, top := GP64(), newLabel("sweep")
	XORQ(x, x)
	place(top)
	body(x)
	advance(x, step)
	CMPQ(x, end)
	JLT(top)
}

// cover emits body for units that together cover [0, end), with end ≥ unit. The last
// unit steps back to finish at end, so body must give the same result when repeated.
func cover(x, end reg.Register, unit int, body func()) {
	last, top, done := copyOf(end), newLabel("cover"), newLabel("done")
	advance(last, -unit)
	place(top)
	CMPQ(x, end)
	JGE(done)
	CMPQ(x, last)
	CMOVQGT(last, x)
	body()
	advance(x, unit)
	JMP(top)
	place(done)
}

// linkAddress resolves the {row, column} pair at link against a table of rows.
func linkAddress(table reg.Register, link Mem, columnBytes Op, x reg.Register) Mem {
	row, column := loadInt32(link), loadInt32(link.Offset(4))
	LEAQ(Mem{Base: row, Index: row, Scale: 2}, row)
	IMULQ(columnBytes, column)
	ADDQ(Mem{Base: table, Index: row, Scale: 8}, column)
	return indexed(column, x)
}

// rowAt is sample x of row i in a table of rows.
func rowAt(table reg.Register, i int, x reg.Register) Mem {
	return Mem{Base: copyOf(at(table, i*sliceBytes)), Index: x, Scale: 4}
}
