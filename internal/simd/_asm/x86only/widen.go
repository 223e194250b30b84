package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sampleFormat is a way to store a sample, as simd.Format.
type sampleFormat struct {
	name              string
	bytes             int
	largest           float32
	signed, bigEndian bool
	hasAlpha          bool // images use it
}

var (
	uint8Format   = sampleFormat{name: "Uint8", bytes: 1, largest: 255, hasAlpha: true}
	float32Format = sampleFormat{name: "Float32", bytes: 4}
)

var sampleFormats = []sampleFormat{
	uint8Format,
	{name: "Uint16", bytes: 2, largest: 65535},
	{name: "BigEndian16", bytes: 2, largest: 65535, bigEndian: true, hasAlpha: true},
	{name: "Int16", bytes: 2, largest: 32767, signed: true},
	float32Format,
}

var convertParams = []string{"rows *[]float32", "count int", "column int", "samples *byte", "stride int", "n int", "ahead int"}

func widenRoutines() []routine {
	var routines []routine
	for _, f := range sampleFormats {
		routines = append(routines, routine{"widen" + f.name, convertParams, widener{f, false}.emit})
		if f.hasAlpha {
			routines = append(routines, routine{"premultiply" + f.name, convertParams, widener{f, true}.emit})
		}
	}
	return routines
}

// rowPair is one row in both of its forms, at sample x.
type rowPair struct {
	floats, samples, upcoming Mem
	x, n                      reg.Register
}

// eachRow emits the loop over rows that widening and narrowing share.
func eachRow(f sampleFormat, body func(rowPair)) {
	rows, column, samples := argument("rows"), floatBytes("column"), argument("samples")
	stride, n, ahead := argument("stride"), argument("n"), argument("ahead")
	repeat(argument("count"), func() {
		x, floats, upcoming := GP64(), copyOf(at(rows, 0)), copyOf(samples)
		ADDQ(column, floats)
		ADDQ(ahead, upcoming)
		XORQ(x, x)
		body(rowPair{
			floats:   Mem{Base: floats, Index: x, Scale: 4},
			samples:  Mem{Base: samples, Index: x, Scale: uint8(f.bytes)},
			upcoming: Mem{Base: upcoming, Index: x, Scale: uint8(f.bytes)},
			x:        x, n: n,
		})
		ADDQ(stride, samples)
		advance(rows, sliceBytes)
	})
}

// prefetch asks for a later row's lines: the hardware does not follow a strip down an image.
func prefetch(from Mem, bytes int) {
	for offset := 0; offset < bytes; offset += 64 {
		PREFETCHT1(from.Offset(offset))
	}
}

// selectColourLanes sets K1 to the first three lanes of every four.
func (s isa) selectColourLanes() {
	if s.wide() {
		mask := GP32()
		MOVL(U32(0x7777), mask)
		KMOVW(mask, reg.K1)
	}
}

// scaleColour multiplies the colour lanes of pixels by factor, which it may overwrite.
func (s isa) scaleColour(factor, pixels reg.Register) {
	if s.wide() {
		VMULPS(factor, pixels, reg.K1, pixels)
		return
	}
	VMULPS(factor, pixels, factor)
	VBLENDPS(Imm(0x77), factor, pixels, pixels)
}

// widener turns stored samples into floats.
type widener struct {
	sampleFormat
	premultiply bool
}

// Its registers, from the top; the very last is multiplyAdd's.
const (
	widenTemporary = 1 + iota
	widenSwap
	widenReciprocal
)

func (w widener) loadConstants(s isa) {
	if w.bigEndian {
		VMOVUPS(swapBytes(), s.v(s.fromTop(widenSwap)))
	}
	if w.premultiply {
		VMOVUPS(floatConstant("reciprocal"+w.name, 1/w.largest), s.v(s.fromTop(widenReciprocal)))
	}
}

// load fills the registers from consecutive samples.
func (w widener) load(s isa, from Mem, values []reg.Register) {
	temporary := s.v(s.fromTop(widenTemporary))
	extend := func(from Mem, to reg.Register) {
		to = resized(to, s.integerBytes())
		switch {
		case w.bytes == 1:
			VPMOVZXBD(from, to)
		case w.signed:
			VPMOVSXWD(from, to)
		default:
			VPMOVZXWD(from, to)
		}
		if w.bigEndian {
			VPSHUFB(vectorRegister(s.fromTop(widenSwap), s.integerBytes()), to, to)
		}
	}
	for i, value := range values {
		from := from.Offset(i * s.lanes() * w.bytes)
		if w.bytes == 4 {
			VMOVUPS(from, value)
			continue
		}
		extend(from, value)
		if !s.avx2 {
			extend(from.Offset(4*w.bytes), temporary)
			VINSERTF128(Imm(1), resized(temporary, 16), value, value)
		}
		VCVTDQ2PS(value, value)
		if w.premultiply {
			VPERMILPS(Imm(0xff), value, temporary)
			VMULPS(s.v(s.fromTop(widenReciprocal)), temporary, temporary)
			s.scaleColour(temporary, value)
		}
	}
}

func (w widener) emit(s isa) {
	if w.premultiply {
		s.selectColourLanes()
	}
	w.loadConstants(s)
	f := w.sampleFormat
	vector := func(row rowPair, i int) {
		w.load(s, row.samples.Offset(i*s.lanes()*f.bytes), s.span(0, 1))
		VMOVUPS(s.v(0), row.floats.Offset(i*s.bytes))
	}
	eachRow(f, func(row rowPair) {
		last, top, tail := copyOf(row.n), newLabel("blocks"), newLabel("tail")
		advance(last, -block)
		JLT(tail)
		place(top)
		prefetch(row.upcoming, block*f.bytes)
		for i := range block / s.lanes() {
			vector(row, i)
		}
		advance(row.x, block)
		CMPQ(row.x, last)
		JLE(top)
		place(tail)
		cover(row.x, row.n, s.lanes(), func() {
			prefetch(row.upcoming, 1)
			vector(row, 0)
		})
	})
}
