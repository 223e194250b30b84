package machine

import (
	"fmt"
	"strings"
)

// Go's assembler lacks most of NEON's arithmetic, so it is encoded here and printed as WORDs.
// TestWordsSayWhatTheyAre decodes each, and compares it with its comment.

// traits say how an instruction's operands are encoded.
type traits int

const (
	hasSize     traits = 1 << iota // bits 22 and 23 are the size of its narrowest lanes
	onFloats                       // bit 22 is set for lanes of 8 bytes
	onBytes                        // its lanes are written as bytes
	halved                         // its narrow operands are low halves, or high ones if its name ends in 2
	accumulates                    // it reads its destination
	shiftsLeft                     // by a constant
	shiftsRight
	toScalar // its result is one lane
)

// encoding is an instruction with every register and size at 0.
type encoding struct {
	bits   uint32
	traits traits
	byLane uint32 // the form whose last operand is a Lane
}

var encodings = map[string]encoding{
	"add":    {bits: 0x4e208400, traits: hasSize},
	"sub":    {bits: 0x6e208400, traits: hasSize},
	"mul":    {bits: 0x4e209c00, traits: hasSize, byLane: 0x4f008000},
	"mla":    {bits: 0x4e209400, traits: hasSize | accumulates, byLane: 0x6f000000},
	"mls":    {bits: 0x6e209400, traits: hasSize | accumulates, byLane: 0x6f004000},
	"smax":   {bits: 0x4e206400, traits: hasSize},
	"smin":   {bits: 0x4e206c00, traits: hasSize},
	"umax":   {bits: 0x6e206400, traits: hasSize},
	"umin":   {bits: 0x6e206c00, traits: hasSize},
	"sqadd":  {bits: 0x4e200c00, traits: hasSize},
	"uqadd":  {bits: 0x6e200c00, traits: hasSize},
	"sqsub":  {bits: 0x4e202c00, traits: hasSize},
	"uqsub":  {bits: 0x6e202c00, traits: hasSize},
	"urhadd": {bits: 0x6e201400, traits: hasSize},
	"cmeq":   {bits: 0x6e208c00, traits: hasSize},
	"cmgt":   {bits: 0x4e203400, traits: hasSize},
	"cmhi":   {bits: 0x6e203400, traits: hasSize},
	"addv":   {bits: 0x4e31b800, traits: hasSize | toScalar},

	"and": {bits: 0x4e201c00, traits: onBytes},
	"orr": {bits: 0x4ea01c00, traits: onBytes},
	"eor": {bits: 0x6e201c00, traits: onBytes},
	"bsl": {bits: 0x6e601c00, traits: onBytes | accumulates},
	"bit": {bits: 0x6ea01c00, traits: onBytes | accumulates},

	"zip1": {bits: 0x4e003800, traits: hasSize},
	"zip2": {bits: 0x4e007800, traits: hasSize},
	"uzp1": {bits: 0x4e001800, traits: hasSize},
	"uzp2": {bits: 0x4e005800, traits: hasSize},
	"trn1": {bits: 0x4e002800, traits: hasSize},
	"trn2": {bits: 0x4e006800, traits: hasSize},

	"shl":  {bits: 0x4f005400, traits: shiftsLeft},
	"ushr": {bits: 0x6f000400, traits: shiftsRight},
	"sshr": {bits: 0x4f000400, traits: shiftsRight},

	"uxtl":    {bits: 0x2f00a400, traits: halved | shiftsLeft},
	"sxtl":    {bits: 0x0f00a400, traits: halved | shiftsLeft},
	"uaddl":   {bits: 0x2e200000, traits: halved | hasSize},
	"umull":   {bits: 0x2e20c000, traits: halved | hasSize, byLane: 0x2f00a000},
	"umlal":   {bits: 0x2e208000, traits: halved | hasSize | accumulates, byLane: 0x2f002000},
	"sqxtn":   {bits: 0x0e214800, traits: halved | hasSize},
	"sqxtun":  {bits: 0x2e212800, traits: halved | hasSize},
	"uqrshrn": {bits: 0x2f009c00, traits: halved | shiftsRight},
	"rshrn":   {bits: 0x0f008c00, traits: halved | shiftsRight},

	"fadd":   {bits: 0x4e20d400, traits: onFloats},
	"fsub":   {bits: 0x4ea0d400, traits: onFloats},
	"fmul":   {bits: 0x6e20dc00, traits: onFloats, byLane: 0x4f809000},
	"fmla":   {bits: 0x4e20cc00, traits: onFloats | accumulates, byLane: 0x4f801000},
	"fmls":   {bits: 0x4ea0cc00, traits: onFloats | accumulates, byLane: 0x4f805000},
	"fdiv":   {bits: 0x6e20fc00, traits: onFloats},
	"fsqrt":  {bits: 0x6ea1f800, traits: onFloats},
	"fmax":   {bits: 0x4e20f400, traits: onFloats},
	"fmin":   {bits: 0x4ea0f400, traits: onFloats},
	"fcmeq":  {bits: 0x4e20e400, traits: onFloats},
	"fcmgt":  {bits: 0x6ea0e400, traits: onFloats},
	"scvtf":  {bits: 0x4e21d800, traits: onFloats},
	"fcvtns": {bits: 0x4e21a800, traits: onFloats},
	"fcvtzs": {bits: 0x4ea1b800, traits: onFloats},
	"frintn": {bits: 0x4e218800, traits: onFloats},
	"fcvtl":  {bits: 0x0e617800, traits: halved},
	"fcvtn":  {bits: 0x0e616800, traits: halved},
}

// NEON emits an instruction from the table of encodings, with operands in Arm's order.
// Their types give the sizes of the lanes.
func (m *Machine) NEON(mnemonic string, dst Vec, operands ...Operand) {
	e, known := encodings[mnemonic]
	upper := !known && strings.HasSuffix(mnemonic, "2")
	if upper {
		e, known = encodings[strings.TrimSuffix(mnemonic, "2")]
		e.bits, e.byLane = e.bits|1<<30, e.byLane|1<<30
	}
	check(known, "no encoding of %s", mnemonic)
	i, narrowest := &instruction{writes: dst.registers()}, dst.Type.Size()
	for _, o := range operands {
		i.reads = append(i.reads, o.registers()...)
		switch o := o.(type) {
		case Vec:
			check(o.lane == 0, "a weight can only be a factor")
			narrowest = min(narrowest, o.Type.Size())
		case Lane:
			check(e.byLane&^(1<<30) != 0, "%s takes no lane", mnemonic)
			e.bits = e.byLane
			if o.Of.Type.Size() == 2 {
				o.Of.r.below = 16
			}
		}
	}
	if e.traits&accumulates != 0 || upper && dst.Type.Size() == narrowest {
		i.reads = append(i.reads, dst.r)
	}
	i.print = func() {
		all := append([]Operand{dst}, operands...)
		m.listing.line(fmt.Sprintf("WORD $0x%08x // %s %s", e.word(all, narrowest), mnemonic, e.armSyntax(all, narrowest, upper)))
	}
	m.add(i)
}

// NEONVec is NEON with a new vector of type t as the destination.
func (m *Machine) NEONVec(t Type, mnemonic string, operands ...Operand) Vec {
	dst := m.New(t)
	m.NEON(mnemonic, dst, operands...)
	return dst
}

func (e encoding) word(operands []Operand, size int) uint32 {
	fields, shift := 0, 0
	for at, o := range operands {
		switch o := o.(type) {
		case Vec:
			fields |= o.r.number << []int{0, 5, 16}[at]
		case Lane:
			hlm := o.Index * size / 2
			fields |= o.Of.r.number<<16 | hlm>>2<<11 | hlm&3<<20
		case Imm:
			shift = int(o)
		}
	}
	switch {
	case e.traits&hasSize != 0:
		fields |= log2(size) << 22
	case e.traits&onFloats != 0:
		fields |= size / 8 << 22
	case e.traits&shiftsLeft != 0:
		fields |= (8*size + shift) << 16
	case e.traits&shiftsRight != 0:
		fields |= (16*size - shift) << 16
	}
	return e.bits | uint32(fields)
}

func (e encoding) armSyntax(operands []Operand, narrowest int, upper bool) string {
	letters := map[int]string{1: "b", 2: "h", 4: "s", 8: "d"}
	return strings.Join(Each(len(operands), func(at int) string {
		switch o := operands[at].(type) {
		case Vec:
			size, bytes := o.Type.Size(), 16
			switch {
			case e.traits&toScalar != 0 && at == 0:
				return fmt.Sprint(letters[size], o.r.number)
			case e.traits&onBytes != 0:
				size = 1
			case e.traits&halved != 0 && size == narrowest && !upper:
				bytes = 8
			}
			return fmt.Sprintf("v%d.%d%s", o.r.number, bytes/size, letters[size])
		case Lane:
			return fmt.Sprintf("v%d.%s[%d]", o.Of.r.number, letters[narrowest], o.Index)
		}
		return fmt.Sprint("#", constant(operands[at]))
	}), ", ")
}
