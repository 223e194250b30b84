package machine

import "math/bits"

// Scalars is the operations on 64-bit integers and pointers that a target supplies.
type Scalars interface {
	// Arg loads a parameter, anew at each call. Of a float it gives the bits.
	Arg(name string) Int
	// Int has the value in a register of its own, which can be changed.
	Int(value Scalar) Int
	// LoadInt extends the number at from as its type says.
	LoadInt(t Type, from Mem) Int
	// StoreInt writes as many low bits as the type has.
	StoreInt(t Type, to Mem, value Int)
	// Address is where a points.
	Address(a Mem) Int
	// Advance does x += by.
	Advance(x Int, by Scalar)
	// arithmetic applies an operation from the target's table.
	arithmetic(op operation, a Int, b Scalar) Int
	// Choose is yes if a and b meet the condition, and else no.
	Choose(a Int, c Condition, b Scalar, yes, no Int) Int
}

// SetInt does dst = value.
func (m *Machine) SetInt(dst Int, value Scalar) {
	src, isInt := value.(Int)
	if !isInt {
		src = m.Int(value)
	}
	m.copyRegister(dst.r, src.r)
}

// Plus is a + b.
func (m *Machine) Plus(a Int, b Scalar) Int {
	if index, isInt := b.(Int); isInt {
		return m.Address(Indexed(a, index, 1))
	}
	return m.Address(At(a, int(constant(b))))
}

// Minus is a − b.
func (m *Machine) Minus(a Int, b Scalar) Int { return m.arithmetic("sub", a, b) }

// Times is a·b.
func (m *Machine) Times(a Int, b Scalar) Int {
	factor, isImm := b.(Imm)
	switch {
	case isImm && factor == 1:
		return m.Int(a)
	case isImm && factor > 0 && factor&(factor-1) == 0:
		return m.arithmetic("shiftLeft", a, Imm(bits.TrailingZeros(uint(factor))))
	case isImm && (factor == 3 || factor == 5 || factor == 9):
		return m.Address(Indexed(a, a, int(factor)-1))
	}
	return m.arithmetic("mul", a, b)
}

// ShiftRightInt is a >> bits, and keeps the sign.
func (m *Machine) ShiftRightInt(a Int, bits int) Int { return m.arithmetic("shiftRight", a, Imm(bits)) }

// AndInt is a & b.
func (m *Machine) AndInt(a Int, b Scalar) Int { return m.arithmetic("and", a, b) }

// MinInt is the smaller.
func (m *Machine) MinInt(a, b Int) Int { return m.Choose(a, Greater, b, b, a) }

// MaxInt is the larger.
func (m *Machine) MaxInt(a, b Int) Int { return m.Choose(a, Less, b, b, a) }

// ArgBytes loads a parameter that counts numbers of type t, as bytes.
func (m *Machine) ArgBytes(name string, t Type) Int { return m.Times(m.Arg(name), Imm(t.Size())) }

// Row is the address of the first sample of row i in a table of rows.
func (m *Machine) Row(table Int, i Scalar) Int {
	if index, isInt := i.(Int); isInt {
		return m.LoadInt(I64, Indexed(table, m.Times(index, Imm(SliceBytes/8)), 8))
	}
	return m.LoadInt(I64, At(table, int(constant(i))*SliceBytes))
}

func (m *Machine) newInt() Int { return Int{m.newRegister(scalarClass, 8)} }

func (m *Machine) copyRegister(dst, src *register) {
	m.backend.move(dst, src)
	m.last().copies = true
}

func constant(s Operand) Imm {
	value, ok := s.(Imm)
	check(ok, "%T is no constant", s)
	return value
}
