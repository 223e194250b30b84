package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func transposeRoutines() []routine {
	params := []string{"cells *float32", "cellStep int", "rows *[]float32", "column int", "n int"}
	return []routine{
		{"toLanes", params, func(s isa) { s.transpose(true) }},
		{"fromLanes", params, func(s isa) { s.transpose(false) }},
	}
}

// transpose moves squares of 16×16 floats between sixteen rows and sixteen cells.
func (s isa) transpose(toLanes bool) {
	cells, rows, column := argument("cells"), argument("rows"), floatBytes("column")
	stepBytes := floatBytes("cellStep")
	sweep(argument("n"), s.lanes(), func(reg.Register) {
		for firstRow := 0; firstRow < cell; firstRow += s.lanes() {
			cursor := copyOf(cells)
			// Both are asked for their lines in order.
			rowSide := func(i int) Mem { return indexed(copyOf(at(rows, (firstRow+i)*sliceBytes)), column) }
			cellSide := func(i int) Mem {
				if i > 0 {
					ADDQ(stepBytes, cursor)
				}
				return at(cursor, 4*firstRow)
			}
			if toLanes {
				s.transposeSquare(cellSide, rowSide)
			} else {
				s.transposeSquare(rowSide, cellSide)
			}
		}
		advance(column, s.bytes)
		for range s.lanes() / 8 {
			LEAQ(Mem{Base: cells, Index: stepBytes, Scale: 8}, cells)
		}
	})
}

func (s isa) transposeSquare(to, from func(line int) Mem) {
	n := s.lanes()
	a, b := s.span(0, n), s.span(n, n)
	for i := range n {
		VMOVUPS(from(i), a[i])
	}
	for i := 0; i < n; i += 2 {
		VUNPCKLPS(a[i+1], a[i], b[i])
		VUNPCKHPS(a[i+1], a[i], b[i+1])
	}
	for i := 0; i < n; i += 4 {
		for j := range 2 {
			VUNPCKLPD(b[i+j+2], b[i+j], a[i+2*j])
			VUNPCKHPD(b[i+j+2], b[i+j], a[i+2*j+1])
		}
	}
	// The 4×4 squares are turned; what is left is to move whole 128-bit lanes.
	for distance := 4; distance < n; distance *= 2 {
		for i := range n {
			switch {
			case i&distance != 0:
			case s.wide():
				VSHUFF32X4(Imm(0x88), a[i+distance], a[i], b[i])
				VSHUFF32X4(Imm(0xdd), a[i+distance], a[i], b[i+distance])
			default:
				VPERM2F128(Imm(0x20), a[i+distance], a[i], b[i])
				VPERM2F128(Imm(0x31), a[i+distance], a[i], b[i+distance])
			}
		}
		a, b = b, a
	}
	for i := range n {
		VMOVUPS(a[i], to(i))
	}
}
