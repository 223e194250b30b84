package simd

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
)

func TestFormatOf(t *testing.T) {
	got := []Format{FormatOf[uint8](), FormatOf[uint16](), FormatOf[int16](), FormatOf[float32](), FormatOf[float64](), 0}
	if want := []Format{Uint8, Uint16, Int16, Float32, Float64, Float32}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHolds(t *testing.T) {
	values := []float64{-32769, -32768, 0, 0.1, 0.5, 255, 255.5, 256, 32768, 65535, 65536, 1e300, inf, nan}
	for format, want := range map[Format]string{
		Uint8: "..x..x........", Uint16: "..x..x.xxx....", BigEndian16: "..x..x.xxx....", Int16: ".xx..x.x......",
		Fixed16: "..x.xxx.......", Product16: "..x..x.x......", Float32: "xxx.xxxxxxx.xx", Float64: "xxxxxxxxxxxxxx",
	} {
		for i, value := range values {
			if got := format.Holds(value); got != (want[i] == 'x') {
				t.Errorf("%v holds %v: %v", format, value, got)
			}
		}
	}
}

// valuesOf reads one row of samples.
func valuesOf(s Samples) []float64 {
	switch s.Format {
	case Float32:
		return asFloat64s(recast[float32](s.Bytes))
	case Float64:
		return asFloat64s(recast[float64](s.Bytes))
	case Uint8:
		return asFloat64s(s.Bytes)
	case Uint16:
		return asFloat64s(recast[uint16](s.Bytes))
	case Int16:
		return asFloat64s(recast[int16](s.Bytes))
	case BigEndian16:
		return tabulate(len(s.Bytes)/2, func(i int) float64 { return float64(binary.BigEndian.Uint16(s.Bytes[2*i:])) })
	case Fixed16:
		return tabulate(len(s.Bytes)/2, func(i int) float64 { return float64(recast[uint16](s.Bytes)[i]) / 256 })
	case Product16:
		return tabulate(len(s.Bytes)/2, func(i int) float64 { return float64(float32(recast[uint16](s.Bytes)[i]) / 255) })
	}
	panic(unknownFormat)
}

// nearestSample is the value that a format stores for v.
func nearestSample(format Format, v float64) float64 {
	if format.Floating() {
		return when(format == Float32, float64(float32(v)), v)
	}
	if format == Fixed16 {
		return nearestSample(Uint16, 256*v) / 256
	}
	if format == Product16 {
		return float64(float32(nearestSample(Uint16, 255*v)) / 255)
	}
	return when(math.IsNaN(v), 0, min(max(math.RoundToEven(v), format.Lowest()), float64(format.Largest())))
}

func isImageFormat(f Format) bool { return f == Uint8 || f == BigEndian16 }

func TestConversionsAgainstReference(t *testing.T) {
	for _, format := range formats {
		t.Run("Widen/float32/"+format.String(), func(t *testing.T) { testWiden[float32](t, format) })
		t.Run("Widen/float64/"+format.String(), func(t *testing.T) { testWiden[float64](t, format) })
		t.Run("Narrow/float32/"+format.String(), func(t *testing.T) { testNarrow[float32](t, format) })
		t.Run("Narrow/float64/"+format.String(), func(t *testing.T) { testNarrow[float64](t, format) })
	}
}

func testWiden[T Float](t *testing.T, format Format) {
	againstReference(t, when(isFloat64[T]() && isImageFormat(format), 4e-16, 0), 0, func(t *trial, n int) (got, want []float64) {
		premultiply := isFloat64[T]() && isImageFormat(format) && n%4 == 0 && t.IntN(2) == 0
		src, column := t.samples(format, 2, n), t.IntN(3)
		rows := tabulate(2, func(int) []T { return recast[T](t.bytes(FormatOf[T]().Size() * (column + n))) })
		Widen(rows, column, src, n, premultiply)
		for y, row := range rows {
			got = append(got, asFloat64s(row[column:])...)
			values := valuesOf(Samples{Bytes: src.row(y, n), Format: format})
			for i, v := range values {
				if premultiply && i%4 != 3 {
					v = v * values[i|3] / float64(format.Largest())
				}
				want = append(want, float64(T(v)))
			}
		}
		return got, want
	})
}

func testNarrow[T Float](t *testing.T, format Format) {
	// The first few would round the other way after a step through float32.
	special := []float64{0.5 + 1e-12, 1.5 - 1e-12, 254.5 + 1e-12, -2.5 - 1e-12, 0.5/256 + 1e-15, 0.5, 1.5, 2.5, 65535.5, 3e9, -3e9, 1e300, -1e300, inf, -inf, nan}
	againstReference(t, 0, 0, func(t *trial, n int) (got, want []float64) {
		step := IgnoreAlpha
		if isFloat64[T]() && isImageFormat(format) && n%4 == 0 {
			step = AlphaStep(t.IntN(3))
		}
		dst, white := t.samples(format, 2, n), float64(format.Largest())
		rows := tabulate(2, func(int) []T { return recast[T](t.memory(FormatOf[T]().Size() * n)) })
		for _, row := range rows {
			for i := range row {
				row[i] = T(when(step == IgnoreAlpha && t.IntN(3) == 0, special[t.IntN(len(special))], (2.4*t.Float64()-1.2)*white))
			}
			for i, v := range asFloat64s(row) {
				if step != IgnoreAlpha && i%4 != 3 {
					alpha := float64(row[i|3])
					v = when(step == LimitToAlpha, min(v, alpha), when(alpha > 0.5, v*white/alpha, 0))
				}
				if format == Product16 { // the product is rounded to T first
					v = math.RoundToEven(float64(T(v*255))) / 255
				}
				want = append(want, nearestSample(format, v))
			}
		}
		Narrow(dst, rows, n, step)
		return valuesOf(Samples{Bytes: slices.Concat(dst.row(0, n), dst.row(1, n)), Format: format}), want
	})
}

func TestRowsDoNotEscape(t *testing.T) {
	t.Run("float32", testRowsDoNotEscape[float32])
	t.Run("float64", testRowsDoNotEscape[float64])
}

func testRowsDoNotEscape[T Float](t *testing.T) {
	allocations := testing.AllocsPerRun(10, func() {
		var row [2 * Block]T
		var stored [Block]byte
		rows, samples := [][]T{row[:]}, Samples{Bytes: stored[:], Format: Uint8}
		Widen(rows, 0, samples, Block, true)
		Slide(rows, rows, []T{1, 2}, Block, 1)
		Hypot(row[:], row[Block:], Block)
		Exceeds(rows, Block, 1)
		Narrow(samples, rows, Block, DivideByAlpha)
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
