package main

import (
	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// keyTypes are the types in which samples are ordered.
var keyTypes = []Type{U8, U16, U32, I64}

func init() {
	recoder := func(name string, t Type, prepare func(m *Machine) func(Vec) Vec) Routine {
		return Routine{Name: name, Params: "row *byte, n int", Integers: true, Emit: func(m *Machine) { recodeKeys(m, t, prepare(m)) }}
	}
	register(
		recoder("keysFlip", U16, keysFlip),
		recoder("keysOfFloat32s", I32, keys32.ofFloats),
		recoder("keysToFloat32s", I32, keys32.toFloats),
		recoder("keysOfFloat64s", I64, keys64.ofFloats),
		recoder("keysToFloat64s", I64, keys64.toFloats))
}

func recodeKeys(m *Machine, t Type, change func(Vec) Vec) {
	const vectors = 2
	row := m.Arg("row")
	m.For(m.Arg("n"), vectors*m.Bytes, func(x Int) {
		at := Indexed(row, x, 1)
		values := m.Loads(t, at, vectors)
		m.Store(at, Each(vectors, func(i int) Vec { return change(values[i]) })...)
	})
}

func keysFlip(m *Machine) func(Vec) Vec {
	sign := m.Const(U16, 1<<15)
	return func(v Vec) Vec { return m.Xor(v, sign) }
}

// floatKeys is how floats of one size become keys, as in package simd.
type floatKeys struct {
	bits Type
	bias float64
}

var keys32, keys64 = floatKeys{I32, 1<<31 - (1<<23 - 1)}, floatKeys{I64, -(1<<52 - 1)}

// ofFloats loads its constants, and returns a function that makes keys. It inverts all but the sign
// of a negative float, which is to subtract its bits from the largest integer, and adds the bias.
func (k floatKeys) ofFloats(m *Machine) func(Vec) Vec {
	bias := m.Const(k.bits, k.bias)
	mirror := m.Add(m.AllButSign(k.bits), bias)
	return func(v Vec) Vec { return m.SelectBySign(v, m.Sub(mirror, v), m.Add(v, bias)) }
}

func (k floatKeys) toFloats(m *Machine) func(Vec) Vec {
	bias, mirror := m.Const(k.bits, k.bias), m.AllButSign(k.bits)
	return func(key Vec) Vec {
		v := m.Sub(key, bias)
		return m.SelectBySign(v, m.Sub(mirror, v), v)
	}
}
