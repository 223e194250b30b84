package simd

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

const rounding = 1e-4 // of a few dozen terms below 1

func TestSlide(t *testing.T) {
	twins(t, rounding, func(t *trial, n int) {
		weights, step := t.floats(1+t.IntN(12)), 1+t.IntN(6)
		dst := t.rows(2, RoundUp(n, Block))
		Slide(dst, t.rows(2, RoundUp(n, Block)+(len(weights)-1)*step+Cell), weights, n, step)
		t.keep(n, dst...)
	})
}

func TestAcross(t *testing.T) {
	twins(t, rounding, func(t *trial, n int) {
		radius, step := 1+n%16, 1+n/16%6
		dst := t.rows(2, RoundUp(n, Block))
		Symmetric(t.floats(radius+1)).Across(dst, t.rows(2, RoundUp(n, Block)+2*radius*step+Cell), n, step)
		t.keep(n, dst...)
	})
}

// sinks runs a primitive into rows, floats and bytes. The bytes may be 1 apart.
func sinks(t *testing.T, run func(t *trial, dst *Sink, n int, gain float32)) {
	t.Helper()
	t.Run("rows", func(t *testing.T) {
		twins(t, rounding, func(t *trial, n int) {
			dst := &Sink{Rows: t.rows(Band, RoundUp(n, Block))}
			run(t, dst, n, 1)
			t.keep(n, dst.Rows...)
		})
	})
	for _, c := range []struct {
		format    Format
		gain      float32
		tolerance float64
	}{{Float32, 1, rounding}, {Float64, 1, rounding}, {Uint16, 40000, 1}} {
		t.Run(fmt.Sprint(c.format), func(t *testing.T) {
			twins(t, c.tolerance, func(t *trial, n int) {
				dst := &Sink{Rows: t.rows(Band, RoundUp(n, Block)), Samples: t.samples(c.format, Band, n)}
				require(n < Block || dst.prepare(n) >= packBytes, "not packed in registers")
				run(t, dst, n, c.gain)
				t.keepSamples(dst.Samples)
			})
		})
	}
	t.Run("uint16 is rounded as by Narrow", func(t *testing.T) {
		const n = 2*Block + 3
		packed := &Sink{Rows: newTrial(1).rows(Band, 3*Block), Samples: newTrial(1).samples(Uint16, Band, n)}
		floats, want := &Sink{Rows: newTrial(1).rows(Band, 3*Block)}, newTrial(1).samples(Uint16, Band, n)
		run(newTrial(2), packed, n, 40000)
		run(newTrial(2), floats, n, 40000)
		Narrow(want, floats.Rows, n, IgnoreAlpha)
		if !slices.Equal(packed.Samples.Bytes, want.Bytes) {
			t.Error("the samples differ")
		}
	})
	t.Run("bytes", func(t *testing.T) {
		twins(t, 1, func(t *trial, n int) {
			dst := &Sink{Rows: t.rows(Band, RoundUp(n, Block)), Samples: t.samples(Uint8, Band, n)}
			if n%4 == 0 {
				dst.Step = AlphaStep(t.IntN(3))
			}
			run(t, dst, n, 200)
			t.keepSamples(dst.Samples)
		})
	})
}

func (t *trial) weights(n int, gain float32) []float32 {
	weights := t.floats(n)
	for i := range weights {
		weights[i] *= gain
	}
	return weights
}

func TestDown(t *testing.T) {
	sinks(t, func(t *trial, dst *Sink, n int, gain float32) {
		radius := 1 + t.IntN(12)
		Symmetric(t.weights(radius+1, gain)).Down(dst, t.rows(2*radius+Band, RoundUp(n, Block)), n)
	})
}

// stencil has runs of every length down some of its columns.
func (t *trial) stencil(columns int, gain float32) *Stencil {
	var taps []Tap
	rowStep := 1 + t.IntN(3)
	for column := range int32(columns) {
		for row, w := range t.weights(1+t.IntN(9), gain) {
			if t.IntN(5) > 0 {
				taps = append(taps, Tap{Link{int32(row * rowStep), column}, w})
			}
		}
	}
	return NewStencil(taps, rowStep)
}

func TestStencil(t *testing.T) {
	sinks(t, func(t *trial, dst *Sink, n int, gain float32) {
		s, channels := t.stencil([]int{0, 1, 3, 5, 80}[t.IntN(5)], gain), 1+t.IntN(4)
		s.Apply(dst, t.rows(s.Rows(), RoundUp(n, Block)+s.columns*channels), n, channels)
	})
}

// Full rectangles have runs abreast, and tall ones are added in pieces.
func TestStencilOfRectangles(t *testing.T) {
	sinks(t, func(t *trial, dst *Sink, n int, gain float32) {
		height, width, rowStep, channels := 1+n%22, 2+t.IntN(4), 1+t.IntN(2), 1+t.IntN(4)
		var taps []Tap
		for i, weight := range t.weights(height*width, gain) {
			taps = append(taps, Tap{Link{int32(i % height * rowStep), int32(i / height)}, weight})
		}
		s := NewStencil(taps, rowStep)
		require(s.parts[0].runs[0].abreast == 1, "not abreast")
		s.Apply(dst, t.rows(s.Rows(), RoundUp(n, Block)+s.columns*channels), n, channels)
	})
}

func TestStencilOnBytes(t *testing.T) {
	twins(t, rounding, func(t *trial, n int) {
		s, premultiply := t.stencil(1, 1.0/255), n%4 == 0 && t.IntN(2) == 0
		src, dst, widened := make([][]byte, s.Rows()), t.rows(Band, RoundUp(n, Block)), t.rows(s.Rows(), RoundUp(n, Block))
		for i := range src {
			src[i] = t.bytes(n)
			Widen(widened[i:i+1], 0, Samples{Bytes: src[i], Format: Uint8}, n, premultiply)
		}
		if s.fitsBytes(n) && (Current() != Go || n%8 < 4) { // the twin is either
			s.ApplyToBytes(dst, src, n, premultiply)
		} else {
			s.Apply(&Sink{Rows: dst}, widened, n, 1)
		}
		t.keep(n, dst...)
	})
}

func TestResample(t *testing.T) {
	twins(t, rounding, func(t *trial, n int) {
		weights, steps, tapStep := t.floats(1+t.IntN(9)), Steps{Dst: Cell * (1 + t.IntN(3)), Src: Cell * t.IntN(4)}, Cell*t.IntN(4)
		last := RoundUp(n, CellGroup) - 1
		dst := t.floats(last*steps.Dst + Cell)
		Resample(dst, t.floats(last*steps.Src+(len(weights)-1)*tapStep+Cell), weights, n, steps, tapStep)
		t.keep(len(dst), dst)
	})
}

func TestRecursion(t *testing.T) {
	twins(t, rounding, func(t *trial, count int) {
		order, n := 2+t.IntN(4), Block*(1+t.IntN(2))
		r := NewRecursion([]float32{0.6, -0.3, 0.5, -0.2, 0.7}[:order], t.floats(order), t.Float32())
		stride := n + Cell*t.IntN(2)
		dst, src, state := t.floats((count-1)*stride+n), t.floats((count-1)*stride+n), t.floats(order*n)
		r.Run(Output(t.IntN(3)), dst, src, state, count, stride*(2*t.IntN(2)-1), n)
		t.keep(len(dst), dst)
		t.keep(len(state), state)
	})
}

// NEON's instructions that pass over a quiet NaN do not pass over this one.
const signallingNaN = 0x7f800001

func TestALongGatherIsSplit(t *testing.T) {
	const count = longestCode / 3
	g := NewGather(Sum, slices.Repeat([]Step{{Groups: []Group{{1, []Link{{Row: 0}, {Row: 1}}}}}}, count))
	if len(g.parts) < 2 {
		t.Fatal("one part")
	}
	atEachLevel(t, func(t *testing.T) {
		rows := [][]float32{make([]float32, 2*Block), slices.Repeat([]float32{1}, 2*Block)}
		g.Apply(rows, Block, 1)
		if rows[0][0] != count {
			t.Errorf("%v steps ran, want %d", rows[0][0], count)
		}
	})
}

func TestARecursionFlushesDenormalsAndRestoresTheMode(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		const steps = 128
		r := NewRecursion([]float32{0.5, 0}, []float32{1, 1}, 1)
		silence, state := make([]float32, Block), slices.Repeat([]float32{1}, 2*Block)
		r.Run(Discard, nil, silence, state, steps, 0, Block)
		if state[0] != 0 {
			t.Errorf("the slope is %v, want 2^-%d flushed to 0", state[0], steps)
		}
		denormal := state[Block] * 1e-40 // the height is near 2
		if math.Float32bits(denormal) == 0 {
			t.Error("Go's own arithmetic is left flushing")
		}
	})
}

func TestGather(t *testing.T) {
	twins(t, rounding, func(t *trial, n int) {
		reduction, channels := Reduction(t.IntN(3)), 1+t.IntN(4)
		n += 3 * Block * t.IntN(2)
		// Rows 0 to 2 are given. Each step makes the next, 3 pixels shorter than the last.
		steps := make([]Step, 3)
		for i := range steps {
			steps[i] = Step{Row: int32(3 + i), Extra: int32(6 - 3*i), Fetch: t.Int32N(6), Groups: make([]Group, t.IntN(4))}
			for g := range steps[i].Groups {
				group := Group{Weight: []float64{t.Float64(), reduction.Neutral()}[t.IntN(2)], Links: make([]Link, 1+t.IntN(4))}
				for l := range group.Links {
					group.Links[l] = Link{t.Int32N(int32(3 + i)), t.Int32N(4)}
				}
				steps[i].Groups[g] = group
			}
		}
		g := NewGather(reduction, steps)
		rows := t.rows(6, n+g.columns*channels+Block)
		rows[0][t.IntN(n)] = float32(math.NaN())
		rows[1][t.IntN(n)] = math.Float32frombits(signallingNaN)
		g.Apply(rows, n, channels)
		t.keep(n, rows...)
	})
}

func TestRunningSum(t *testing.T) {
	twins(t, rounding, func(t *trial, count int) {
		n := Block * (1 + t.IntN(2))
		r := Running{Count: count, Dst: n * t.IntN(2), Plus: n * t.IntN(3), Minus: n * t.IntN(2), Restart: t.IntN(2) == 0}
		pairs, divisor := make([]Pair, 1+t.IntN(6)), float32(8)
		if len(pairs) > 4 {
			divisor = 16 // keeps the sums, and so their rounding, no larger
		}
		for i := range pairs {
			pairs[i] = Pair{t.floats((count-1)*r.Plus + n), t.floats((count-1)*r.Minus + n), t.Float32() / divisor}
		}
		dst, sums := t.floats((count-1)*r.Dst+n), t.floats(n)
		r.Sum(dst, sums, pairs)
		t.keep(len(dst), dst)
		t.keep(n, sums)
	})
}

func TestQuadratic(t *testing.T) {
	for name, compile := range map[string]func([]float32, [][]float32) *Quadratic{"dense": NewDenseQuadratic, "sparse": NewSparseQuadratic} {
		t.Run(name, func(t *testing.T) {
			sinks(t, func(t *trial, dst *Sink, n int, gain float32) {
				linear := t.weights(1+t.IntN(21), gain)
				lower := make([][]float32, len(linear))
				for i := range lower {
					lower[i] = t.weights(i+1, gain)
					lower[i][t.IntN(i+1)] = 0
				}
				compile(linear, lower).Apply(dst, t.rows(Band*len(linear), RoundUp(n, Block)), n)
			})
		})
	}
}

func TestBoundsAreCheckedInGo(t *testing.T) {
	short, long := [][]float32{make([]float32, Block-1)}, [][]float32{make([]float32, 4*Block)}
	band := &Sink{Rows: [][]float32{long[0], long[0], long[0], long[0]}}
	for name, call := range map[string]func(){
		"Widen":    func() { Widen(long, 0, Samples{Bytes: make([]byte, Block-1), Format: Uint8}, Block, false) },
		"Narrow":   func() { Narrow(Samples{Bytes: make([]byte, Block), Format: Uint8}, short, Block, IgnoreAlpha) },
		"Slide":    func() { Slide(long, short, []float32{1}, 1, 1) },
		"Down":     func() { Symmetric{1, 1}.Down(band, band.Rows, 1) },
		"Stencil":  func() { NewStencil([]Tap{{Link{0, 4 * Block}, 1}}, 1).Apply(band, band.Rows, 1, 1) },
		"Resample": func() { Resample(short[0], long[0], []float32{1}, 1, Steps{Cell, Cell}, 0) },
		"ToLanes":  func() { ToLanes(long[0], Cell, long, 0, 1) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s accepted too little memory", name)
				}
			}()
			call()
		}()
	}
}
