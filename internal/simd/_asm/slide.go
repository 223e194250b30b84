package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

const slideParams = "dst *[]T, src *[]T, count int, weights *T, taps int, n int, step int"

func init() {
	register("slide", Routine{Name: "slide", Params: slideParams, Floats: bothFloats, Emit: slide})
}

// tapsPerLoad neighbouring taps share their loads on AVX-512. There every unaligned load
// crosses a cache line and costs double, so shifting registers is cheaper.
const tapsPerLoad = 3

// slideBlock is a block of one row on its way through the taps. Its Ints are its own to change.
type slideBlock struct {
	*Machine
	from, weights, taps Int
	step                Int // in bytes, and shared
	to                  Mem
	vectors             int
}

func eachSlideBlock(m *Machine, filter func(slideBlock)) {
	dst, src, end := m.Arg("dst"), m.Arg("src"), m.ArgBytes("n", F32)
	weights, taps, step := m.Arg("weights"), m.Arg("taps"), m.ArgBytes("step", F32)
	m.Repeat(m.Arg("count"), func() {
		to, from := m.Row(dst, Imm(0)), m.Row(src, Imm(0))
		m.For(end, blockBytes, func(x Int) {
			filter(slideBlock{m, m.Plus(from, x), m.Int(weights), m.Int(taps), step, Indexed(to, x, 1), blockBytes / m.Bytes})
		})
		m.Advance(dst, Imm(SliceBytes))
		m.Advance(src, Imm(SliceBytes))
	})
}

// slide shifts registers for each of the common steps on AVX-512, and loads for the rest.
func slide(m *Machine) {
	var shifted []int
	if m.Target == AVX512 {
		shifted = upTo(1, 4)
	}
	m.Switch(m.Arg("step"), shifted, func(step int) {
		eachSlideBlock(m, func(b slideBlock) { b.shiftedTaps(step) })
	}, func() { eachSlideBlock(m, slideBlock.plainTaps) })
}

func (b slideBlock) plainTaps() {
	sums := b.Zeros(F32, b.vectors)
	b.Repeat(b.taps, func() {
		addWeighted(b.Machine, sums, weightAt(b.Machine, At(b.weights, 0)), At(b.from, 0))
		b.Advance(b.from, b.step)
		b.Advance(b.weights, Imm(4))
	})
	b.Store(b.to, sums...)
}

func (b slideBlock) shiftedTaps(step int) {
	sums, top, done := b.Zeros(F32, b.vectors), b.Label("group"), b.Label("done")
	b.Place(top)
	samples := b.Loads(F32, At(b.from, 0), b.vectors+1)
	for tap := range tapsPerLoad {
		weight := weightAt(b.Machine, At(b.weights, 4*tap))
		for i, sum := range sums {
			b.MulAdd(sum, weight, b.Slide(samples[i], samples[i+1], tap*step))
		}
		b.CountDown(b.taps, Equal, done)
	}
	b.Advance(b.from, Imm(4*tapsPerLoad*step))
	b.Advance(b.weights, Imm(4*tapsPerLoad))
	b.Jump(top)
	b.Place(done)
	b.Store(b.to, sums...)
}
