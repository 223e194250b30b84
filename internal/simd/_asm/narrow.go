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
		for _, step := range []alphaStep{ignoreAlpha, limitToAlpha, divideByAlpha} {
			if step == ignoreAlpha || f.hasAlpha {
				register("narrow", Routine{Name: string(step) + f.name, Params: convertParams, Floats: onlyFloat32, Emit: narrowing{f, step}.emit})
			}
		}
	}
}

// narrowing turns floats into stored samples.
type narrowing struct {
	sampleFormat
	step alphaStep
}

// packer loads the constants, and returns a function that turns vectors of floats into
// vectors of samples. Integers take two, or a multiple of four.
func (w narrowing) packer(m *Machine) func(values []Vec) []Vec {
	if w.stored == F32 {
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

func (w narrowing) emit(m *Machine) {
	pack, size := w.packer(m), w.stored.Size()
	unit, together := cacheLine/size, max(4/size, vectorsPerLoad(m))
	eachConvertedRow(m, func(row convertedRow, n Int) {
		m.Cover(n, unit, func(x Int) {
			samples, floats := Indexed(row.samples, x, size), Indexed(row.floats, x, 4)
			prefetchLater(m, Indexed(row.upcoming, x, size), cacheLine)
			for done := 0; done < unit; done += together * m.Lanes(F32) {
				m.Store(samples.Offset(size*done), pack(m.Loads(F32, floats.Offset(4*done), together))...)
			}
		})
	})
}
