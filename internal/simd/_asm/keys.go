package main

import (
	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// keyTypes are the types in which samples are ordered.
var keyTypes = []Type{U8, U16, U32}

func init() {
	recoder := func(name string, t Type, prepare func(m *Machine) func(Vec) Vec) Routine {
		return Routine{Name: name, Params: "row *byte, n int", Integers: true, Emit: func(m *Machine) { recodeKeys(m, t, prepare(m)) }}
	}
	register("keys", recoder("keysFlip", U16, keysFlip))
	register("keys", recoder("keysOfFloats", I32, keysOfFloats))
	register("keys", recoder("keysToFloats", I32, keysToFloats))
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

// keysBias is simd's floatBias.
const keysBias = 1<<31 - (1<<23 - 1)

func keysMirror(m *Machine, v Vec) Vec { return m.Xor(v, m.ShiftRight(m.ShiftRight(v, 31).As(U32), 1)) }

func keysOfFloats(m *Machine) func(Vec) Vec {
	bias := m.Const(I32, keysBias)
	return func(v Vec) Vec { return m.Add(keysMirror(m, v), bias) }
}

func keysToFloats(m *Machine) func(Vec) Vec {
	bias := m.Const(I32, keysBias)
	return func(v Vec) Vec { return keysMirror(m, m.Sub(v, bias)) }
}
