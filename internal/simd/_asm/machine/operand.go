package machine

// Type is what a lane holds, or a number in memory.
type Type int

// The types. I64 is also for pointers and counts. Its lanes can be added and compared, but not
// multiplied or shifted.
const (
	U8 Type = iota
	U16
	I16
	U32
	I32
	F32
	I64
	F64
)

func (t Type) String() string {
	return [...]string{"U8", "U16", "I16", "U32", "I32", "F32", "I64", "F64"}[t]
}

// Size is in bytes.
func (t Type) Size() int { return [...]int{1, 2, 2, 4, 4, 4, 8, 8}[t] }

func (t Type) signed() bool { return t == I16 || t == I32 || t == I64 }

// Floating reports whether t is F32 or F64.
func (t Type) Floating() bool { return t == F32 || t == F64 }

// Integer is the signed integer of a float's size.
func (t Type) Integer() Type {
	check(t.Floating(), "%v is no float", t)
	if t == F64 {
		return I64
	}
	return I32
}

// wider is the integer type of twice the size.
func (t Type) wider() Type {
	wider, ok := map[Type]Type{U8: U16, U16: U32, I16: I32}[t]
	check(ok, "nothing is wider than %v", t)
	return wider
}

// SliceBytes is the size of one entry of a table of rows, such as a [][]float32.
const SliceBytes = 24

// Operand is anything that an instruction takes.
type Operand interface{ registers() []*register }

// Source is a Vec, or a Mem that holds one. Its lanes are read as the other operand's type.
type Source interface {
	Operand
	source()
}

// Scalar is an Int or an Imm.
type Scalar interface {
	Operand
	scalar()
}

// Vec is a vector register.
type Vec struct {
	r     *register
	Type  Type
	bytes int
	lane  int // if not 0, the value is in this lane alone, counting from 1: see Weights
}

func (r *register) vec(t Type) Vec { return Vec{r: r, Type: t, bytes: r.bytes} }

// Bytes is the vector's width.
func (v Vec) Bytes() int { return v.bytes }

// As is the same register, with its bits read as another type.
func (v Vec) As(t Type) Vec { return Vec{v.r, t, v.bytes, v.lane} }

// Low is the same register's first bytes.
func (v Vec) Low(bytes int) Vec { return Vec{v.r, v.Type, bytes, v.lane} }

// Lane is one lane of a vector, which NEON can multiply by.
type Lane struct {
	Of    Vec
	Index int
}

// Mask is a truth for each lane.
type Mask struct{ v Vec }

// Int is a 64-bit register: a count, an offset or a pointer.
type Int struct{ r *register }

// Imm is a constant of up to 32 bits.
type Imm int

// Mem is an address.
type Mem struct {
	base, index *register // no base is the stack
	scale       int
	offset      int
	symbol      string
}

// At is base + offset.
func At(base Int, offset int) Mem { return Mem{base: base.r, offset: offset} }

// Indexed is base + index·scale, for a scale of 1, 2, 4 or 8.
func Indexed(base, index Int, scale int) Mem { return Mem{base: base.r, index: index.r, scale: scale} }

// Offset is so many bytes further on.
func (a Mem) Offset(bytes int) Mem {
	a.offset += bytes
	return a
}

func (v Vec) registers() []*register  { return []*register{v.r} }
func (l Lane) registers() []*register { return []*register{l.Of.r} }
func (k Mask) registers() []*register { return []*register{k.v.r} }
func (i Int) registers() []*register  { return []*register{i.r} }
func (Imm) registers() []*register    { return nil }

func (a Mem) registers() (used []*register) {
	for _, r := range []*register{a.base, a.index} {
		if r != nil {
			used = append(used, r)
		}
	}
	return used
}

func (Vec) source()  {}
func (Mem) source()  {}
func (Lane) source() {}
func (Int) scalar()  {}
func (Imm) scalar()  {}
