package simd

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

var formats = []Format{Uint8, Uint16, BigEndian16, Int16, Fixed16, Product16, Float32, Float64}

func TestWiden(t *testing.T) {
	for _, format := range formats {
		t.Run(fmt.Sprint(format), func(t *testing.T) {
			twins(t, 0, func(t *trial, n int) {
				premultiply := n%4 == 0 && isImageFormat(format) && t.IntN(2) == 0
				column := t.IntN(3)
				rows := t.rows(3, column+n)
				Widen(rows, column, t.samples(format, 3, n), n, premultiply)
				t.keep(column+n, rows...)
			})
		})
	}
}

var awkward = []float32{
	float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1)), 3e9, -3e9, 1e38, 0.5, 1.5, 2.5, -0.5, 254.5, 255.5, 32767.5, -32768.5, 65535.5,
}

func TestNarrow(t *testing.T) {
	for _, format := range formats {
		t.Run(fmt.Sprint(format), func(t *testing.T) {
			twins(t, 0, func(t *trial, n int) {
				step := IgnoreAlpha
				if isImageFormat(format) {
					step = AlphaStep(t.IntN(3))
					if step != IgnoreAlpha {
						n = RoundUp(n, 4)
					}
				}
				rows, dst := t.rows(3, n), t.samples(format, 3, n)
				for _, row := range rows {
					for i := range row {
						row[i] *= 1.2 * format.Largest()
						if t.IntN(4) == 0 {
							row[i] = awkward[t.IntN(len(awkward))]
						}
					}
				}
				Narrow(dst, rows, n, step)
				t.keepSamples(dst)
			})
		})
	}
}

func TestRounding(t *testing.T) {
	for format, want := range map[Format][]float32{
		Uint8:  {0, 255, 0, 255, 0, 255, 0, 2, 2, 0, 254, 255, 255, 0, 255},
		Uint16: {0, 65535, 0, 65535, 0, 65535, 0, 2, 2, 0, 254, 256, 32768, 0, 65535},
		Int16:  {0, 32767, -32768, 32767, -32768, 32767, 0, 2, 2, 0, 254, 256, 32767, -32768, 32767},
	} {
		var kept trial
		dst := Samples{Bytes: make([]byte, len(awkward)*format.Size()), Format: format}
		Narrow(dst, [][]float32{slices.Clone(awkward)}, len(awkward), IgnoreAlpha)
		kept.keepSamples(dst)
		if !slices.Equal(kept.got, want) {
			t.Errorf("%v: got %v, want %v", format, kept.got, want)
		}
	}
}

func TestCopyAlpha(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		rows := t.rows(2, RoundUp(n, Block))
		CopyAlpha(rows[0], rows[1], n)
		t.keep(n, rows...)
	})
}

func TestDecodeYCbCr(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		shift := t.UintN(3)
		rgba, chroma := t.bytes(4*n), (n-1)>>shift+1
		DecodeYCbCr(rgba, t.bytes(n), t.bytes(chroma), t.bytes(chroma), shift)
		t.keepSamples(Samples{Bytes: rgba, Format: Uint8})
	})
}

func TestLanes(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		step, column, whole := Cell*(1+t.IntN(3)), t.IntN(5), RoundUp(n, Cell)
		rows, back, cells := t.rows(Cell, column+whole), t.rows(Cell, column+whole), t.floats((whole-1)*step+Cell)
		ToLanes(cells, step, rows, column, n)
		FromLanes(back, column, cells, step, n)
		t.keep(len(cells), cells)
		t.keep(column+whole, back...)
	})
}

func TestLongRowsAreConvertedInPieces(t *testing.T) {
	for _, l := range Levels() {
		restore := Use(l)
		for format, n := range map[Format]int{Float32: 401, Float64: 333, Uint16: 1<<16 + 77} {
			rows, back := [][]float32{make([]float32, n), make([]float32, n)}, [][]float32{make([]float32, 3+n), make([]float32, 3+n)}
			for i := range n {
				rows[0][i], rows[1][i] = float32(i%1009), float32(i%997)
			}
			stored := Samples{Bytes: guarded(2 * n * format.Size()), Stride: n * format.Size(), Format: format}
			Narrow(stored, rows, n, IgnoreAlpha)
			Widen(back, 3, stored, n, false)
			want := asFloat64s(slices.Concat(rows...))
			if !slices.Equal(valuesOf(stored), want) || !slices.Equal(asFloat64s(slices.Concat(back[0][3:], back[1][3:])), want) {
				t.Errorf("%v: %d samples of %v do not come back", l, n, format)
			}
		}
		restore()
	}
}
