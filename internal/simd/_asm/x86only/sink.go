package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sinkParams end the parameters of a routine that can pack its results as it makes them.
var sinkParams = []string{"dst *[]float32", "samples *byte", "stride int", "ahead int", "n int", "mode int"}

// The modes, as in package simd: two for float rows, then one for each of sinkNarrowers.
const (
	writeRows = iota
	addToRows
	firstNarrower
)

var sinkNarrowers = []narrower{
	{uint8Format, ignoreAlpha}, {uint8Format, limitToAlpha}, {uint8Format, divideByAlpha}, {float32Format, ignoreAlpha},
}

// eachColumnBlock emits the loop over n samples, so many vectors at a time.
func (s isa) eachColumnBlock(vectors int, body func(x reg.Register)) {
	x := GP64()
	XORQ(x, x)
	s.selectColourLanes()
	cover(x, argument("n"), vectors*s.lanes(), func() { body(x) })
}

// sink stores rows of sums at sample x, as the mode says.
func (s isa) sink(x reg.Register, rows ...[]reg.Register) {
	mode, done := argument("mode"), newLabel("stored")
	packing, write := newLabel("packing"), newLabel("write")
	dst := argument("dst")
	floats := func(row int) Mem { return Mem{Base: copyOf(at(dst, row*sliceBytes)), Index: x, Scale: 4} }
	CMPQ(mode, Imm(addToRows))
	JGT(packing)
	JLT(write)
	for row, sums := range rows {
		earlier := floats(row)
		for i, sum := range sums {
			VADDPS(earlier.Offset(i*s.bytes), sum, sum)
		}
	}
	place(write)
	for row, sums := range rows {
		s.store(sums, floats(row))
	}
	JMP(done)

	place(packing)
	samples, stride := argument("samples"), argument("stride")
	for i, w := range sinkNarrowers {
		other := newLabel("other")
		CMPQ(mode, Imm(uint64(firstNarrower+i)))
		JNE(other)
		w.loadConstants(s)
		LEAQ(Mem{Base: samples, Index: x, Scale: uint8(w.bytes)}, samples)
		prefetchRows(samples, stride, len(rows), len(rows[0])*s.lanes()*w.bytes)
		// Two short rows fill one register once packed.
		together := 1
		if s.avx2 && w.bytes == 1 && len(rows[0]) == 2 {
			together = 2
		}
		for group := range slices.Chunk(rows, together) {
			var to []Mem
			for range group {
				to = append(to, at(copyOf(samples), 0))
				ADDQ(stride, samples)
			}
			w.store(s, slices.Concat(group...), to...)
		}
		JMP(done)
		place(other)
	}
	place(done)
}

// prefetchRows asks for the next band's lines, once each.
func prefetchRows(samples, stride reg.Register, rows, bytes int) {
	done := newLabel("fetched")
	if bytes < 64 {
		TESTQ(U32(64-bytes), samples)
		JNE(done)
	}
	upcoming := argument("ahead")
	for range rows {
		prefetch(indexed(samples, upcoming), bytes)
		ADDQ(stride, upcoming)
	}
	place(done)
}
