package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// sinkParams end the parameters of a routine that can pack its results as it makes them.
const sinkParams = "dst *[]float32, samples *byte, stride int, ahead int, n int, mode int"

// The modes, as in package simd: two for float rows, then one for each of sinkNarrowings.
const (
	writeRows = iota
	addToRows
	firstNarrowing
)

var sinkNarrowings = []narrowing{
	{uint8Format, ignoreAlpha}, {uint8Format, limitToAlpha}, {uint8Format, divideByAlpha},
	{float32Format, ignoreAlpha}, {float64Format, ignoreAlpha}, {sampleFormat{stored: U16}, ignoreAlpha},
}

// eachColumnBlock emits the loop over n samples, so many vectors at a time.
func eachColumnBlock(m *Machine, vectors int, body func(x Int)) {
	m.Cover(m.Arg("n"), vectors*m.Lanes(m.Float), body)
}

// sink stores rows of sums at sample x of the rows from first on, as the mode says.
func sink(m *Machine, x Int, first int, rows ...[]Vec) {
	mode := m.Arg("mode")
	m.IfElse(mode, Less, Imm(firstNarrowing), func() { sinkRows(m, mode, x, first, rows) }, func() {
		samples, stride := m.Arg("samples"), m.Arg("stride")
		for range first {
			m.Advance(samples, stride)
		}
		m.Switch(mode, upTo(firstNarrowing, firstNarrowing+len(sinkNarrowings)-1), func(mode int) {
			w := sinkNarrowings[mode-firstNarrowing]
			sinkSamples(m, w, m.Address(Indexed(samples, x, w.stored.Size())), stride, rows)
		}, nil)
	})
}

func sinkRows(m *Machine, mode, x Int, first int, rows [][]Vec) {
	dst := m.Arg("dst")
	m.If(mode, Equal, Imm(addToRows), func() {
		for r, sums := range rows {
			m.EachSource(m.Float, sampleOfRow(m, dst, Imm(first+r), x), len(sums), func(i int, earlier Source) {
				m.Set(sums[i], m.Add(sums[i], earlier))
			})
		}
	})
	for r, sums := range rows {
		m.Store(sampleOfRow(m, dst, Imm(first+r), x), sums...)
	}
}

func sinkSamples(m *Machine, w narrowing, samples, stride Int, rows [][]Vec) {
	pack := w.packer(m)
	prefetchBand(m, samples, stride, len(rows), len(rows[0])*m.Lanes(F32)*w.stored.Size())
	next := func() Mem {
		row := m.Int(samples)
		m.Advance(samples, stride)
		return At(row, 0)
	}
	// Two short rows of bytes fill one register, whose upper half x86 can store by itself.
	upperHalf, canSplit := map[Target]string{AVX2: "VEXTRACTF128", AVX512: "VEXTRACTF64X4"}[m.Target]
	if canSplit && w.stored == U8 && len(rows[0]) == 2 && len(rows) > 1 {
		for pair := range slices.Chunk(rows, 2) {
			packed := pack(slices.Concat(pair...))[0]
			m.Store(next(), packed.Low(m.Bytes/2))
			m.X86(upperHalf, Imm(1), packed, next())
		}
		return
	}
	for _, sums := range rows {
		if w.stored == F64 {
			for i, sum := range sums {
				m.Store(At(samples, 2*i*m.Bytes), widenFloats(m, []Vec{sum})...)
			}
		} else {
			m.Store(At(samples, 0), pack(sums)...)
		}
		m.Advance(samples, stride)
	}
}

// prefetchBand asks for the next band's lines, once each.
func prefetchBand(m *Machine, samples, stride Int, rows, bytes int) {
	fetch := func() {
		upcoming := m.Plus(samples, m.Arg("ahead"))
		for range rows {
			prefetchLater(m, At(upcoming, 0), bytes)
			m.Advance(upcoming, stride)
		}
	}
	if bytes >= cacheLine {
		fetch()
		return
	}
	m.If(m.AndInt(samples, Imm(cacheLine-bytes)), Equal, Imm(0), fetch)
}
