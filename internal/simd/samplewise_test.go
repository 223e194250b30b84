package simd

import (
	"math"
	"slices"
	"testing"
)

// oddFloats is a padded row in which zeros, ones, NaN and infinities are common.
func (t *trial) oddFloats(n int) []float32 {
	row := t.floats(RoundUp(n, Block))
	for i := range row {
		if pick := t.IntN(12); pick < 4 {
			row[i] = []float32{0, 1, float32(math.NaN()), float32(math.Inf(-1))}[pick]
		}
	}
	return row
}

func TestSamplewiseRoutines(t *testing.T) {
	for name, run := range map[string]func(row, a, b []float32, n int){
		"Extrapolate":     func(row, a, _ []float32, n int) { Extrapolate(row, a, n, 1.5) },
		"Blend":           func(row, a, b []float32, n int) { Blend(row, a, b, n, 1) },
		"TakeWhereZero":   TakeWhereZero[float32],
		"TakeWhereNaN":    func(row, a, _ []float32, n int) { TakeWhereNaN(row, a, n) },
		"TakeWhereNear":   func(row, a, _ []float32, n int) { TakeWhereNear(row, a, n, 1) },
		"Multiply":        Multiply[float32],
		"Subtract":        Subtract[float32],
		"AddProduct":      func(row, a, b []float32, n int) { AddProduct(row, row, a, b, n) },
		"SubtractProduct": func(row, a, b []float32, n int) { SubtractProduct(row, a, row, b, n) },
		"InvertPivots":    func(row, a, _ []float32, n int) { InvertPivots(row, a, n, 0.5, 0.75) },
		"MarkEqual":       func(row, a, _ []float32, n int) { MarkEqual(row, a, n, 1) },
		"Differs":         func(row, a, _ []float32, n int) { Differs(row, a, n) },
		"ReplaceNaN":      func(row, _, _ []float32, n int) { ReplaceNaN(row, n, 0) },
		"TakeHoles":       func(row, a, b []float32, n int) { TakeHoles(row, a, b, n, 1) },
		"Avoid":           func(row, _, _ []float32, n int) { Avoid(row, n, &Gap[float32]{0, 1, 0.5, -3, 7}) },
		"Mark":            func(row, a, _ []float32, n int) { Mark(row, a, n, 1) },
		"ZeroHoles":       func(row, a, _ []float32, n int) { ZeroHoles(row, a, n, 1) },
		"WeighHoles":      func(row, a, _ []float32, n int) { WeighHoles(row, a, n, 1) },
		"Ratio":           func(row, a, b []float32, n int) { Ratio(row, a, b, n, 0.25) },
		"Hypot":           func(row, a, _ []float32, n int) { Hypot(row, a, n) },
	} {
		t.Run(name, func(t *testing.T) {
			twins(t, 1e-6, func(t *trial, n int) {
				row := t.oddFloats(n)
				run(row, t.oddFloats(n), t.oddFloats(n), n)
				t.keep(n, row)
			})
		})
	}
}

func TestHypotHasTheRangeOfItsResult(t *testing.T) {
	for _, level := range Levels() {
		restore := Use(level)
		for _, unit := range []float32{0x1p-120, 1, 0x1p125} {
			row, other := make([]float32, Block), make([]float32, Block)
			row[0], other[0] = -3*unit, 4*unit
			Hypot(row, other, 2)
			if row[0] != 5*unit || row[1] != 0 {
				t.Errorf("%v: got %v and %v, want %v and 0", level, row[0], row[1], 5*unit)
			}
		}
		restore()
	}
}

func TestExceeds(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		rows := t.rows(3, n)
		rows[t.IntN(3)][t.IntN(n)] = float32(math.NaN())
		for _, peak := range []float32{1.5, -2.5} {
			rows[t.IntN(3)][t.IntN(n)] = peak
			if Exceeds(rows, n, 2) != (peak < 0) {
				panic("the peak was misjudged")
			}
		}
		t.keep(n, rows...)
	})
}

func TestPixelRoutines(t *testing.T) {
	for name, run := range map[string]func(row, own []float32, n int){
		"MultiplyByAlpha": func(row, _ []float32, n int) { MultiplyByAlpha(row, n, 2) },
		"Straighten":      func(row, _ []float32, n int) { Straighten(row, n, 2) },
		"LimitColour":     func(row, _ []float32, n int) { LimitColour(row, n) },
		"ScaleAlpha":      func(row, _ []float32, n int) { ScaleAlpha(row, n, 1.25) },
		"SpreadToPixels":  func(row, _ []float32, n int) { SpreadToPixels(row, n) },
		"KeepAlpha":       func(row, own []float32, n int) { KeepAlpha(row, own, n, 0.5) },
		"DecodeSRGB":      func(_, own []float32, n int) { DecodeSRGB(own, n, 1, true) },
		"DecodeSRGBBytes": func(_, own []float32, n int) { DecodeSRGBBytes(own, n, 1, true) },
		"EncodeSRGB":      func(_, own []float32, n int) { EncodeSRGB(own, n, 1, true) },
	} {
		t.Run(name, func(t *testing.T) {
			twins(t, 2e-6, func(t *trial, pixels int) {
				n := 4 * pixels
				row, own := t.floats(RoundUp(n, Block)), t.floats(RoundUp(n, Block))
				for i := range own { // valid pixels, some of them transparent
					own[i] = max(own[i|3], 0)
					if i%4 != 3 {
						own[i] *= t.Float32()
					}
				}
				run(row, own, n)
				t.keep(n, row, own)
			})
		})
	}
}

func TestSRGBCurvesAgainstTheStandard(t *testing.T) {
	decode := func(v float64) float64 {
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	}
	const white, n = 65535, 3 << 15
	for _, level := range Levels() {
		restore := Use(level)
		row := make([]float32, n)
		for i := range row {
			row[i] = float32(i - 100)
		}
		DecodeSRGB(row, n, white, false)
		for i, got := range row {
			if want := white * decode(float64(i-100)/white); math.Abs(float64(got)-want) > 5e-6*math.Abs(want) {
				t.Fatalf("%v: %d is decoded as %v, want %v", level, i-100, got, want)
			}
		}
		EncodeSRGB(row, n, white, false)
		for i, got := range row {
			if math.Abs(float64(got)-float64(i-100)) > 0.4 {
				t.Fatalf("%v: %d comes back as %v", level, i-100, got)
			}
		}

		for i := range row[:256] {
			row[i] = float32(i)
		}
		DecodeSRGBBytes(row, 256, 255, false)
		for i, got := range row[:256] {
			if light := float64(got) / 255; light < decode((float64(i)-0.004)/255) || light > decode((float64(i)+0.004)/255) {
				t.Fatalf("%v: the byte %d is decoded as %v", level, i, got)
			}
		}
		restore()
	}
}

func TestMix(t *testing.T) {
	twins(t, 1e-5, func(t *trial, n int) {
		channels := 1 + t.IntN(70)
		terms := make([]MixTerm, 1+t.IntN(4))
		for i := range terms {
			terms[i] = MixTerm{Offset: 3 * i, Weights: t.floats(channels)}
			terms[i].Weights[t.IntN(channels)] = 0
		}
		dst := t.floats(RoundUp(n, Block))
		src := t.floats(len(dst) + 3*(len(terms)-1))
		src[t.IntN(len(src))] = float32(math.NaN())
		NewMix(terms, t.floats(channels)).Apply(dst, src, n, 0.5)
		t.keep(n, dst)
	})
}

func TestCompleteFindsAHoleAnywhere(t *testing.T) {
	for _, level := range Levels() {
		restore := Use(level)
		findsHoles[float32](t)
		findsHoles[float64](t)
		restore()
	}
}

func findsHoles[T Float](t *testing.T) {
	for _, n := range []int{3, Block, 2*Block + 5} {
		row := append(slices.Repeat([]T{-math.MaxFloat32}, n), 7)[:n]
		for i := range row {
			for hole, want := range map[float64]bool{7: false, math.NaN(): false, math.Inf(-1): false, 0: true} {
				row[i] = T(hole)
				if got := Complete(row, 7, 0); got != want {
					t.Fatalf("%v, %T: %v at %d of %d gives %v", Current(), row, hole, i, n, got)
				}
			}
			row[i] = -math.MaxFloat32
		}
	}
}
