package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

const slideParams = "dst *[]T, src *[]T, count int, weights *T, taps int, n int, step int"

func init() {
	register(Routine{Name: "slide", Params: slideParams, Floats: bothFloats, Emit: slide})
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
	dst, src, end := m.Arg("dst"), m.Arg("src"), m.ArgBytes("n", m.Float)
	weights, taps, step := m.Arg("weights"), m.Arg("taps"), m.ArgBytes("step", m.Float)
	vectors := min(block/m.Lanes(m.Float), m.Target.Registers/2)
	m.Repeat(m.Arg("count"), func() {
		to, from := m.Row(dst, Imm(0)), m.Row(src, Imm(0))
		m.For(end, vectors*m.Bytes, func(x Int) {
			filter(slideBlock{m, m.Plus(from, x), m.Int(weights), m.Int(taps), step, Indexed(to, x, 1), vectors})
		})
		m.Advance(dst, Imm(SliceBytes))
		m.Advance(src, Imm(SliceBytes))
	})
}

// slide has a form for the common steps where that pays, and otherwise loads for each tap.
func slide(m *Machine) {
	var steps []int
	var form func(b slideBlock, step int)
	switch {
	case m.Target == AVX512:
		steps, form = upTo(1, 4), slideBlock.shiftedTaps
	case m.Target == AVX2 && m.Float == F64:
		steps, form = upTo(1, 4), slideBlock.sharedTaps
	}
	m.Switch(m.Arg("step"), steps, func(step int) {
		eachSlideBlock(m, func(b slideBlock) { form(b, step) })
	}, func() { eachSlideBlock(m, slideBlock.plainTaps) })
}

func (b slideBlock) weight(tap int) Vec {
	return weightAt(b.Machine, At(b.weights, tap*b.Float.Size()))
}

// pass moves on by so many taps, which lie step floats apart.
func (b slideBlock) pass(taps, step int) {
	b.Advance(b.from, Imm(taps*step*b.Float.Size()))
	b.Advance(b.weights, Imm(taps*b.Float.Size()))
}

func (b slideBlock) plainTaps() {
	sums := b.Zeros(b.Float, b.vectors)
	b.Repeat(b.taps, func() {
		addWeighted(b.Machine, sums, b.weight(0), At(b.from, 0))
		b.Advance(b.from, b.step)
		b.Advance(b.weights, Imm(b.Float.Size()))
	})
	b.Store(b.to, sums...)
}

func (b slideBlock) shiftedTaps(step int) {
	sums, top, done := b.Zeros(b.Float, b.vectors), b.Label("group"), b.Label("done")
	b.Place(top)
	samples := b.Loads(b.Float, At(b.from, 0), b.vectors+1)
	for tap := range tapsPerLoad {
		weight := b.weight(tap)
		for i, sum := range sums {
			b.MulAdd(sum, weight, b.Slide(samples[i], samples[i+1], tap*step))
		}
		b.CountDown(b.taps, Equal, done)
	}
	b.pass(tapsPerLoad, step)
	b.Jump(top)
	b.Place(done)
	b.Store(b.to, sums...)
}

// sharedTaps loads a vector once for up to four taps. Taps that are a period apart read the same
// vectors, since their samples are a whole number of vectors apart.
func (b slideBlock) sharedTaps(step int) {
	period := 1
	for period*step%b.Lanes(b.Float) != 0 {
		period++
	}
	sums := b.Zeros(b.Float, b.vectors)
	addPeriods := func(count int) {
		for first := range period {
			b.addEveryPeriod(sums, first, period, count, step)
		}
		b.pass(count*period, step)
		b.Advance(b.taps, Imm(-count*period))
	}
	b.While(b.taps, AtLeast, Imm(4*period), func() { addPeriods(4) })
	b.If(b.taps, AtLeast, Imm(3*period), func() { addPeriods(3) })
	b.If(b.taps, AtLeast, Imm(2*period), func() { addPeriods(2) })
	b.RepeatAny(b.taps, func() {
		addWeighted(b.Machine, sums, b.weight(0), At(b.from, 0))
		b.pass(1, step)
	})
	b.Store(b.to, sums...)
}

// addEveryPeriod adds count taps: first, first + period and so on.
func (b slideBlock) addEveryPeriod(sums []Vec, first, period, count, step int) {
	weights := Each(count, func(k int) Vec { return b.weight(first + k*period) })
	apart := period * step / b.Lanes(b.Float) // vectors
	for v := range len(sums) + (count-1)*apart {
		samples := b.Load(b.Float, At(b.from, first*step*b.Float.Size()+v*b.Bytes))
		for k, weight := range weights {
			if i := v - k*apart; i >= 0 && i < len(sums) {
				b.MulAdd(sums[i], weight, samples)
			}
		}
	}
}
