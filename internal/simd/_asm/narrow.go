package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// alphaStep is what narrowing does about alpha; its value starts the routine's name.
type alphaStep string

const (
	ignoreAlpha   alphaStep = "narrow"
	limitToAlpha  alphaStep = "limit"
	divideByAlpha alphaStep = "unpremultiply"
)

func init() {
	for _, f := range sampleFormats {
		add := func(step alphaStep, floats []Type) {
			register(Routine{Name: string(step) + f.name, Params: convertParams, Floats: floats, Emit: narrowing{f, step}.emit})
		}
		add(ignoreAlpha, bothFloats)
		if f.hasAlpha {
			add(limitToAlpha, onlyFloat32)
			add(divideByAlpha, onlyFloat32)
		}
	}
}

// narrowing turns floats into stored samples.
type narrowing struct {
	sampleFormat
	step alphaStep
}

// packer loads the constants, and returns a function that turns vectors of F32 into
// vectors of samples. Integers take two, or a multiple of four. Floats are left as they are.
func (w narrowing) packer(m *Machine) func(values []Vec) []Vec {
	if w.stored.Floating() {
		return func(values []Vec) []Vec { return values }
	}
	before := func(values []Vec) []Vec { return values }
	if w.step == divideByAlpha {
		before = unpremultiplier(m, w.largest)
	}
	quantize, alphas, swap := m.Quantizer(w.stored), m.Load(U8, alphaPattern(m, w.stored)), byteSwap(m)
	return func(values []Vec) []Vec {
		var packed []Vec
		for some := range slices.Chunk(values, 4) {
			packed = append(packed, quantize(before(some)...)...)
		}
		return Each(len(packed), func(i int) Vec {
			v := packed[i]
			if w.step == limitToAlpha {
				v = m.Min(v, m.Shuffle(v, alphas.Low(v.Bytes())))
			}
			if w.bigEndian {
				v = m.Shuffle(v, swap.Low(v.Bytes()))
			}
			return v.Low(packed[i].Bytes())
		})
	}
}

// loader loads the constants, and returns a function that reads as many of a row's floats as
// count vectors of F32 hold, in the form that packer takes.
func (w narrowing) loader(m *Machine) func(from Mem, count int) []Vec {
	scaled := func(v Vec) Vec { return v }
	if w.one != 0 {
		one := m.Const(m.Float, w.one)
		scaled = func(v Vec) Vec { return m.Mul(v, one) }
	}
	return func(from Mem, count int) []Vec {
		values := m.Loads(m.Float, from, count*m.Float.Size()/4)
		values = Each(len(values), func(i int) Vec { return scaled(values[i]) })
		switch {
		case m.Float == F32 && w.stored == F64:
			return widenFloats(m, values)
		case m.Float == F32 || w.stored == F64:
			return values
		case w.stored == F32:
			return narrowFloats(m, values)
		}
		// A whole number that does not saturate is exact in F32, so nothing is rounded twice.
		return narrowFloats(m, Each(len(values), func(i int) Vec { return m.RoundToEven(values[i]) }))
	}
}

func (w narrowing) emit(m *Machine) {
	load, pack, size, floatSize := w.loader(m), w.packer(m), w.stored.Size(), m.Float.Size()
	unit, together := max(cacheLine/size, cell), max(4/size, vectorsPerLoad(m))
	eachConvertedRow(m, w.stored, func(row convertedRow, n Int) {
		m.Cover(n, unit, func(x Int) {
			samples, floats := Indexed(row.samples, x, size), Indexed(row.floats, x, floatSize)
			prefetchLater(m, Indexed(row.upcoming, x, size), unit*size)
			for done := 0; done < unit; done += together * m.Lanes(F32) {
				m.Store(samples.Offset(size*done), pack(load(floats.Offset(floatSize*done), together))...)
			}
		})
	})
}
