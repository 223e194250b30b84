package simd

import (
	"bytes"
	"testing"
)

func TestNarrowLanesHasTheBitsOfItsParts(t *testing.T) {
	for _, level := range Levels()[1:] {
		restore := Use(level)
		for n := Block; n < 4*Block; n++ {
			each, step := newTrial(n), IgnoreAlpha
			if n%4 == 0 {
				step = AlphaStep(n / 4 % 3)
			}
			cellStep := Cell * (1 + each.IntN(4))
			cells := each.floats((n-1)*cellStep + Cell)
			for i := range cells {
				cells[i] = 128 + 150*cells[i]
				if each.IntN(8) == 0 {
					cells[i] = awkward[each.IntN(len(awkward))]
				}
			}
			got := each.samples(Uint8, Cell, n)
			want := Samples{Bytes: bytes.Clone(got.Bytes), Stride: got.Stride, Format: Uint8}
			done := NarrowLanes(got, cells, cellStep, n, step, -Cell)

			rows := each.rows(Cell, RoundUp(n, Block))
			for r, row := range rows {
				for i := range n {
					row[i] = cells[i*cellStep+r]
				}
			}
			Narrow(want, rows, n, step)
			if !done || !bytes.Equal(got.Bytes, want.Bytes) {
				t.Errorf("%v, length %d, step %d: done is %v, or the bytes differ", level, n, step, done)
			}
		}
		restore()
	}
}
