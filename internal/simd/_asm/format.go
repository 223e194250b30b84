package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

// sampleFormat is a way to store a sample, as simd.Format.
type sampleFormat struct {
	name      string
	stored    Type
	largest   float32
	one       float64 // if not 0, a sample stands for its value divided by this
	bigEndian bool
	hasAlpha  bool // images use it
}

var (
	uint8Format   = sampleFormat{name: "Uint8", stored: U8, largest: 255, hasAlpha: true}
	float32Format = sampleFormat{name: "Float32", stored: F32}
	float64Format = sampleFormat{name: "Float64", stored: F64}
)

var sampleFormats = []sampleFormat{
	uint8Format,
	{name: "Uint16", stored: U16},
	{name: "BigEndian16", stored: U16, largest: 65535, bigEndian: true, hasAlpha: true},
	{name: "Int16", stored: I16},
	{name: "Fixed16", stored: U16, one: 256},
	{name: "Product16", stored: U16, one: 255},
	float32Format,
	float64Format,
}

// byteSwap is the Shuffle between big-endian and native 16-bit samples.
func byteSwap(m *Machine) Vec {
	return m.Const(U8, Each(16, func(i int) float64 { return float64(i ^ 1) })...)
}

const convertParams = "rows *[]T, count int, column int, samples *byte, stride int, n int, ahead int"

// convertedRow is one row in both of its forms, and the row to prefetch.
type convertedRow struct{ floats, samples, upcoming Int }

// eachConvertedRow emits the loop over rows that widening and narrowing share. Floats wait for memory,
// which serves several streams faster than one, so it takes a piece of each of their rows in turn.
func eachConvertedRow(m *Machine, stored Type, body func(row convertedRow, n Int)) {
	pieceBytes := 1 << 16 // which is a whole row of any tile
	if stored.Floating() {
		pieceBytes = 512
	}
	piece, start := pieceBytes/stored.Size(), m.Int(Imm(0))
	m.DoWhile(start, Less, m.Arg("n"), func() {
		rest := m.Minus(m.Arg("n"), start)
		n := m.Choose(rest, Less, Imm(2*piece), rest, m.Int(Imm(piece)))
		rows, samples := m.Arg("rows"), m.Address(Indexed(m.Arg("samples"), start, stored.Size()))
		column := m.Times(m.Plus(m.Arg("column"), start), Imm(m.Float.Size()))
		m.Repeat(m.Arg("count"), func() {
			floats := m.Plus(m.Row(rows, Imm(0)), column)
			body(convertedRow{floats, samples, m.Plus(samples, m.Arg("ahead"))}, n)
			m.Advance(samples, m.Arg("stride"))
			m.Advance(rows, Imm(SliceBytes))
		})
		m.Advance(start, n)
	})
}

// widenFloats turns vectors of F32 into twice as many of F64.
func widenFloats(m *Machine, values []Vec) (wide []Vec) {
	for _, v := range values {
		first, second := m.WidenFloats(v)
		wide = append(wide, first, second)
	}
	return wide
}

// narrowFloats turns vectors of F64 into half as many of F32.
func narrowFloats(m *Machine, values []Vec) []Vec {
	return Each(len(values)/2, func(i int) Vec { return m.NarrowFloats(values[2*i], values[2*i+1]) })
}
