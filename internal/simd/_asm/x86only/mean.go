package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func meanRoutines() []routine {
	params := func(dst, rows string, more ...string) []string {
		return append([]string{"dst *" + dst, "rows *[]" + rows, "weights *uint32", "taps int", "n int", "start uint32"}, more...)
	}
	return []routine{
		{"meanOfBytes", params("uint16", "byte"), func(s isa) { s.forWords().meanOfBytes() }},
		{"meanOfWords", params("uint16", "uint16"), func(s isa) { s.forWords().meanOfWords() }},
		{"meanToBytes", params("byte", "uint16", "limit bool"), func(s isa) { s.forWords().meanToBytes() }},
	}
}

func (s isa) forWords() isa {
	s.bytes = s.integerBytes()
	return s
}

// The registers beyond the sums.
const (
	meanStart = 8 + iota
	meanWeight
	meanTerm
	meanOther
	meanConstant
	meanOrder
	meanOtherOrder
)

// meanBlock is the sums for the samples from x on, at the width that isa says.
type meanBlock struct {
	isa
	x    reg.Register
	sums []reg.Register
}

// meanBlocks emits body for blocks of so many vectors, and for smaller ones down to 32 words,
// of which a row gets the largest that fits.
func (s isa) meanBlocks(vectors int, body func(meanBlock)) {
	x, n, done, narrow := GP64(), argument("n"), newLabel("done"), s
	XORQ(x, x)
	start, _ := Param("start").Resolve()
	VBROADCASTSS(start.Addr, s.v(meanStart))
	narrow.bytes = min(s.bytes, 32)
	blocks := []meanBlock{{s, x, s.span(0, vectors)}, {narrow, x, narrow.span(0, 2)}}
	if s.wide() {
		blocks = slices.Insert(blocks, 1, meanBlock{narrow, x, narrow.span(0, 4)})
	}
	for _, b := range blocks {
		shorter, words := newLabel("shorter"), len(b.sums)*b.bytes/2
		CMPQ(n, U32(words))
		JLT(shorter)
		cover(x, n, words, func() {
			for _, sum := range b.sums {
				VMOVAPS(b.v(meanStart), sum)
			}
			body(b)
		})
		JMP(done)
		place(shorter)
	}
	place(done)
}

func (s isa) addProduct(words Op, sum reg.Register) {
	VPMULHUW(words, s.v(meanWeight), s.v(meanTerm))
	VPADDW(s.v(meanTerm), sum, sum)
}

// meanOfBytes makes a word by putting a zero below a byte, so the average of two is exact.
func (s isa) meanOfBytes() {
	s.zero(s.v(meanConstant))
	if s.wide() {
		VMOVUPS(constant("firstQuarters", 0, 1, 2, 3, 16, 17, 18, 19, 4, 5, 6, 7, 20, 21, 22, 23), s.v(meanOrder))
		VMOVUPS(constant("lastQuarters", 8, 9, 10, 11, 24, 25, 26, 27, 12, 13, 14, 15, 28, 29, 30, 31), s.v(meanOtherOrder))
	}
	dst, first, last := argument("dst"), argument("rows"), argument("taps")
	IMUL3Q(U32(2*sliceBytes), last, last)
	ADDQ(first, last)
	s.meanBlocks(4, func(b meanBlock) {
		up, down, weights := copyOf(first), copyOf(last), argument("weights")
		term, other := b.v(meanTerm), b.v(meanOther)
		row := func(table reg.Register) reg.Register {
			r := copyOf(at(table, 0))
			ADDQ(b.x, r)
			return r
		}
		widen := func(row reg.Register, i int, to reg.Register) {
			[]func(...Op){VPUNPCKLBW, VPUNPCKHBW}[i%2](at(row, i/2*b.bytes), b.v(meanConstant), to)
		}
		repeatAny(argument("taps"), func() {
			above, below := row(up), row(down)
			for line := 0; line < len(b.sums)/2*b.bytes; line += 64 {
				PREFETCHT0(at(below, 256+line)) // the new rows are too many for the hardware to follow
			}
			VBROADCASTSS(at(weights, 0), b.v(meanWeight))
			for i, sum := range b.sums {
				widen(above, i, term)
				widen(below, i, other)
				VPAVGW(other, term, term)
				b.addProduct(term, sum)
			}
			advance(up, sliceBytes)
			advance(down, -sliceBytes)
			advance(weights, 4)
		})
		middle := row(up)
		VBROADCASTSS(at(weights, 0), b.v(meanWeight))
		for i, sum := range b.sums {
			widen(middle, i, term)
			b.addProduct(term, sum)
		}
		for i := 0; i < len(b.sums); i += 2 {
			b.store(b.inOrder(b.sums[i], b.sums[i+1]), Mem{Base: dst, Index: b.x, Scale: 2, Disp: i * b.bytes})
		}
	})
}

// inOrder sorts the words of two unpackings, which work within each 128 bits.
func (s isa) inOrder(low, high reg.Register) []reg.Register {
	first := s.v(meanTerm)
	switch s.bytes {
	case 64:
		VMOVAPS(low, first)
		VPERMT2D(high, s.v(meanOrder), first)
		VPERMT2D(high, s.v(meanOtherOrder), low)
	case 32:
		VINSERTI128(Imm(1), resized(high, 16), low, first)
		VPERM2I128(Imm(0x31), high, low, low)
	default:
		return []reg.Register{low, high}
	}
	return []reg.Register{first, low}
}

// sumsOfWords calls store with each block's sums.
func (s isa) sumsOfWords(store func(meanBlock)) {
	s.meanBlocks(8, func(b meanBlock) {
		rows, weights := argument("rows"), argument("weights")
		repeat(argument("taps"), func() {
			row := copyOf(at(rows, 0))
			LEAQ(Mem{Base: row, Index: b.x, Scale: 2}, row)
			VBROADCASTSS(at(weights, 0), b.v(meanWeight))
			for i, sum := range b.sums {
				b.addProduct(at(row, i*b.bytes), sum)
			}
			advance(rows, sliceBytes)
			advance(weights, 4)
		})
		store(b)
	})
}

func (s isa) meanOfWords() {
	dst := argument("dst")
	s.sumsOfWords(func(b meanBlock) { b.store(b.sums, Mem{Base: dst, Index: b.x, Scale: 2}) })
}

// meanToBytes limits each byte by another: its pixel's alpha, or else itself.
func (s isa) meanToBytes() {
	dst, limit, chosen := argument("dst"), Load(Param("limit"), GP8()), newLabel("chosen")
	if s.wide() {
		VMOVUPS(wordOrder512(), s.v(meanOrder))
	}
	VMOVUPS(alphaBytes(), s.v(meanConstant))
	TESTB(limit, limit)
	JNE(chosen)
	VMOVUPS(constant("ownBytes", 0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c), s.v(meanConstant))
	place(chosen)
	s.sumsOfWords(func(b meanBlock) {
		to := indexed(dst, b.x)
		prefetch(to.Offset(512), len(b.sums)/2*b.bytes)
		for i := 0; i < len(b.sums); i += 2 {
			low, high := b.sums[i], b.sums[i+1]
			VPSRLW(Imm(8), low, low)
			VPSRLW(Imm(8), high, high)
			VPACKUSWB(high, low, low)
			switch b.bytes {
			case 64:
				VPERMD(low, b.v(meanOrder), low)
			case 32:
				VPERMQ(Imm(0xd8), low, low)
			}
			VPSHUFB(b.v(meanConstant), low, high)
			VPMINUB(high, low, low)
			VMOVUPS(low, to.Offset(i/2*b.bytes))
		}
	})
}
