// Package machine is the vocabulary in which a primitive is written once, and the targets
// that turn it into assembly. A primitive calls a [Machine]'s methods, each of which appends
// instructions on fresh registers; real ones are allocated when the routine is complete.
//
// [Vectors], [Scalars] and the loops in flow.go are the whole vocabulary. An operation returns
// a new value and leaves its operands alone, unless it returns nothing: then it changes its
// first operand. That is how a value is carried round a loop.
package machine

import (
	"fmt"
	"strings"
)

// Target is a CPU level that has assembly.
type Target struct {
	Name      string // of the Level in package simd
	Arch      string // as GOARCH
	Bytes     int    // of a vector
	Registers int    // how many vectors can be live at once
}

// The targets.
var (
	AVX512 = Target{"AVX512", "amd64", 64, 32}
	AVX2   = Target{"AVX2", "amd64", 32, 16}
	AVX    = Target{"AVX", "amd64", 32, 16}
	NEON   = Target{"NEON", "arm64", 16, 32}

	Targets = []Target{AVX512, AVX2, AVX, NEON}
)

// Routine is one primitive. Package simd calls it as nameVector, which reports whether
// the level in use has it.
type Routine struct {
	Name string
	// Params is a Go parameter list, each with its own type: "dst *float32, n int".
	Params string
	Emit   func(m *Machine)
	// Floats makes the routine generic: T in Params is float32 or float64. It is emitted for each
	// type in the list, which is Machine.Float meanwhile. For the other, nameVector reports false.
	Floats []Type
	// Only lists the targets that have the routine, unless all do.
	Only []Target
	// Integers gives AVX vectors of 16 bytes, since it has no wider integer operations.
	Integers bool
	// Spills lets values wait on the stack. Without it, too few registers are an error.
	Spills bool

	float Type // of an instance
}

// Machine collects the instructions of one routine for one target.
type Machine struct {
	Vectors
	Scalars
	Target Target
	// Bytes is the width of the vectors that are being made.
	Bytes int
	// Float is what T stands for in a generic routine, and F32 in others.
	Float Type

	backend      backend
	listing      *listing
	params       []param
	instructions []*instruction
	registers    []*register
	labels       int
	frame        int // bytes of stack
}

// backend is what the vocabulary's own code needs from a target.
type backend interface {
	// available lists the numbers of a class's registers.
	available(c class) []int
	move(dst, src *register)
	jump(to Label)
	jumpIf(a Int, c Condition, b Scalar, to Label)
	// countDown takes 1 from count, and jumps on the sign of the rest: Equal or NotEqual.
	countDown(count Int, c Condition, to Label)
	leave()
}

// Lanes is the number of lanes of type t in a vector.
func (m *Machine) Lanes(t Type) int { return m.Bytes / t.Size() }

// WithBytes emits body with narrower vectors, of 16 bytes at least.
func (m *Machine) WithBytes(bytes int, body func()) {
	previous := m.Bytes
	m.Bytes = min(bytes, previous)
	body()
	m.Bytes = previous
}

// class is a kind of register.
type class int

const (
	vectorClass class = iota
	maskClass
	scalarClass
)

// register stands for a real one, whose number is known after allocation.
type register struct {
	id     int
	class  class
	bytes  int
	number int
	below  int  // if not 0, the number must be smaller
	pinned bool // spilling it would gain nothing
}

// instruction is what the allocator knows of one, and how to print it afterwards.
type instruction struct {
	reads, writes []*register
	label, jump   Label
	ends          bool // control does not reach the next instruction
	copies        bool
	print         func()
}

func (m *Machine) newRegister(c class, bytes int) *register {
	r := &register{id: len(m.registers), class: c, bytes: bytes}
	m.registers = append(m.registers, r)
	return r
}

func (m *Machine) add(i *instruction) { m.instructions = append(m.instructions, i) }

func (m *Machine) last() *instruction { return m.instructions[len(m.instructions)-1] }

// reserve returns the offset of so many more bytes of stack.
func (m *Machine) reserve(bytes int) int {
	offset := m.frame
	m.frame += (bytes + 15) &^ 15
	return offset
}

// Local is the address of so many bytes of stack, aligned for any vector and not cleared.
func (m *Machine) Local(bytes int) Int {
	const alignment = 64
	end := m.Address(Mem{offset: m.reserve(bytes+alignment) + alignment - 1})
	return m.AndInt(end, Imm(-alignment))
}

// param is a parameter at its place in the caller's frame.
type param struct {
	name   string
	kind   Type
	offset int
}

var paramTypes = map[string]Type{
	"int": I64, "bool": U8, "byte": U8, "uint8": U8, "uint16": U16, "int16": I16, "uint32": U32, "int32": I32, "float32": F32, "float64": F64,
}

func parseParams(list string) (params []param) {
	offset := 0
	for field := range strings.SplitSeq(list, ",") {
		name, typeName, _ := strings.Cut(strings.TrimSpace(field), " ")
		kind, known := paramTypes[typeName]
		if strings.HasPrefix(typeName, "*") {
			kind, known = I64, true
		}
		check(known, "parameter %q is neither a pointer nor a number", field)
		offset = (offset + kind.Size() - 1) / kind.Size() * kind.Size()
		params = append(params, param{name, kind, offset})
		offset += kind.Size()
	}
	return params
}

func (m *Machine) param(name string) param {
	for _, p := range m.params {
		if p.name == name {
			return p
		}
	}
	panic("no parameter " + name)
}

// check stops the generator at a mistake in a primitive.
func check(ok bool, format string, args ...any) {
	if !ok {
		panic(fmt.Sprintf(format, args...))
	}
}
