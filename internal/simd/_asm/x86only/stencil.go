package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const bandRows = 4

func stencilRoutines() []routine {
	params := func(table string) []string {
		return append([]string{"src *" + table, "runs *int32", "runCount int", "weights *float32", "rowStep int", "columnStep int"}, sinkParams...)
	}
	return []routine{
		{"stencil", params("[]float32"), func(s isa) { s.stencil(widener{float32Format, false}) }},
		{"stencilUint8", params("[]byte"), func(s isa) { s.stencil(widener{uint8Format, false}) }},
		{"stencilPremultiply", params("[]byte"), func(s isa) { s.stencil(widener{uint8Format, true}) }},
	}
}

// stencil keeps a few vectors of four output rows in registers, so that a vector loaded
// from a vertical run of taps feeds up to four multiplications.
func (s isa) stencil(source widener) {
	vectors := s.registers / 8
	sums := func(row int) []reg.Register { return s.span(row*vectors, vectors) }
	samples, weight := s.span(bandRows*vectors, vectors), s.v((bandRows+1)*vectors)
	rowBytes := argument("rowStep")
	IMUL3Q(U32(sliceBytes), rowBytes, rowBytes)

	s.eachColumnBlock(vectors, func(x reg.Register) {
		source.loadConstants(s)
		s.zero(s.span(0, bandRows*vectors)...)
		src, run, weights := argument("src"), argument("runs"), argument("weights")
		repeat(argument("runCount"), func() {
			row, column, length := loadInt32(at(run, 0)), loadInt32(at(run, 4)), loadInt32(at(run, 8))
			LEAQ(Mem{Base: row, Index: row, Scale: 2}, row)
			LEAQ(Mem{Base: src, Index: row, Scale: 8}, row)
			IMULQ(argument("columnStep"), column)
			ADDQ(x, column)
			// feed adds the next source row, the run's t-th, to the outputs that it touches.
			feed := func(t, taps int) {
				from := Mem{Base: copyOf(at(row, 0)), Index: column, Scale: uint8(source.bytes)}
				source.load(s, from, samples)
				if source.bytes == 1 {
					prefetch(from.Offset(128), 1) // there are too many rows for the hardware to follow
				}
				ADDQ(rowBytes, row)
				for out := max(0, t-taps+1); out <= min(t, bandRows-1); out++ {
					VBROADCASTSS(at(weights, 4*(t-out)), weight)
					for i, sum := range sums(out) {
						s.multiplyAdd(samples[i], weight, sum)
					}
				}
			}
			short, next := []LabelRef{newLabel("single"), newLabel("pair")}, newLabel("next")
			CMPQ(length, Imm(2))
			JLT(short[0])
			JE(short[1])
			for t := range 3 {
				feed(t, 3)
			}
			advance(length, -3)
			repeatAny(length, func() {
				feed(3, 4)
				advance(weights, 4)
			})
			for t := 3; t < 6; t++ {
				feed(t, 3)
			}
			advance(weights, 12)
			for i, label := range short {
				JMP(next)
				place(label)
				for t := range i + bandRows {
					feed(t, i+1)
				}
				advance(weights, 4*(i+1))
			}
			place(next)
			advance(run, 12)
		})

		s.sink(x, sums(0), sums(1), sums(2), sums(3))
	})
}
