package main

import (
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	for _, f := range sampleFormats {
		register(Routine{Name: "widen" + f.name, Params: convertParams, Floats: bothFloats, Emit: widening{f, false}.emit})
		if f.hasAlpha {
			register(Routine{Name: "premultiply" + f.name, Params: convertParams, Floats: onlyFloat32, Emit: widening{f, true}.emit})
		}
	}
}

// widening turns stored samples into floats.
type widening struct {
	sampleFormat
	premultiply bool
}

// loader loads the constants, and returns a function that makes count vectors of m.Float.
// For F64 from any other format, count must be even.
func (w widening) loader(m *Machine) func(from Mem, count int) []Vec {
	switch {
	case w.stored == m.Float:
		return func(from Mem, count int) []Vec { return m.Loads(m.Float, from, count) }
	case w.stored == F64:
		return func(from Mem, count int) []Vec { return narrowFloats(m, m.Loads(F64, from, 2*count)) }
	case m.Float == F64:
		load := w.float32Loader(m)
		return func(from Mem, count int) []Vec { return widenFloats(m, load(from, count/2)) }
	}
	return w.float32Loader(m)
}

// float32Loader is loader for F32, which holds every integer sample exactly.
func (w widening) float32Loader(m *Machine) func(from Mem, count int) []Vec {
	if w.stored == F32 {
		return func(from Mem, count int) []Vec { return m.Loads(F32, from, count) }
	}
	integers := func(from Mem, count int) []Vec { return m.LoadsWidened(I32, w.stored, from, count) }
	if w.bigEndian {
		integers = bigEndianLoader(m)
	}
	finish := func(v Vec) Vec { return v }
	if w.premultiply {
		finish = premultiplier(m, w.largest)
	}
	if fraction, _ := math.Frexp(w.one); fraction == 0.5 { // the inverse is exact
		scale := m.Const(F32, 1/w.one)
		finish = func(v Vec) Vec { return m.Mul(v, scale) }
	} else if w.one != 0 {
		one := m.Const(F32, w.one)
		finish = func(v Vec) Vec { return m.Div(v, one) }
	}
	return func(from Mem, count int) []Vec {
		values := integers(from, count)
		return Each(count, func(i int) Vec { return finish(m.ToFloat(values[i])) })
	}
}

func bigEndianLoader(m *Machine) func(from Mem, count int) []Vec {
	swap := byteSwap(m)
	swapped := func(from Mem, count int) []Vec {
		values := m.LoadsWidened(I32, U16, from, count)
		return Each(count, func(i int) Vec { return m.Shuffle(values[i], swap.Low(m.Bytes)) })
	}
	if m.Target != AVX {
		return swapped
	}
	// AVX shuffles only 16 bytes at a time.
	return func(from Mem, count int) []Vec {
		var halves []Vec
		m.WithBytes(16, func() { halves = swapped(from, 2*count) })
		return Each(count, func(i int) Vec { return m.X86Vec(I32, "VINSERTF128", Imm(1), halves[2*i+1], halves[2*i].Low(32)) })
	}
}

func (w widening) emit(m *Machine) {
	load, size, lanes := w.loader(m), w.stored.Size(), m.Lanes(m.Float)
	floatSize := m.Float.Size()
	together := floatSize / 4 // vectors from one of F32
	if m.Target == NEON {
		together *= 4 // from one load of bytes
	}
	eachConvertedRow(m, w.stored, func(row convertedRow, n Int) {
		x := m.Int(Imm(0))
		convert := func(count int) {
			samples, floats := Indexed(row.samples, x, size), Indexed(row.floats, x, floatSize)
			prefetchLater(m, Indexed(row.upcoming, x, size), count*size)
			for done := 0; done < count; done += together * lanes {
				m.Store(floats.Offset(floatSize*done), load(samples.Offset(size*done), together)...)
			}
		}
		m.While(x, AtMost, m.Plus(n, Imm(-block)), func() {
			convert(block)
			m.Advance(x, Imm(block))
		})
		m.If(x, Less, n, func() {
			m.CoverFrom(x, n, together*lanes, func(Int) { convert(together * lanes) })
		})
	})
}
