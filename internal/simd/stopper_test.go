package simd

import (
	"slices"
	"testing"
)

// stopsAfter lets so many parts begin after those that begin unasked.
type stopsAfter struct{ parts int }

func (s *stopsAfter) Stopped() bool {
	s.parts--
	return s.parts < 0
}

func TestLongSumsStopBetweenParts(t *testing.T) {
	ones := func() []float32 { return slices.Repeat([]float32{1}, 2*Block) }
	src, dst := [][]float32{ones(), ones(), ones(), ones()}, [][]float32{ones(), ones(), ones(), ones()}
	NewStencil(slices.Repeat([]Tap{{Weight: 1}}, 3*LongSum), 1).Apply(&Sink{Rows: dst, Stopper: &stopsAfter{1}}, src, Block, 1)
	if dst[0][0] != 2*LongSum {
		t.Errorf("the stencil summed %v taps, want two parts of %d", dst[0][0], LongSum)
	}

	const steps = longestCode
	increment := Step{Row: 1, Groups: []Group{{Weight: 1, Links: []Link{{Row: 1}, {Row: 0}}}}}
	ApplyGather(NewGather(Sum, slices.Repeat([]Step{increment}, steps)), &stopsAfter{1}, src, Block, 1)
	if done := src[1][0] - 1; done == 0 || done > steps/2 {
		t.Errorf("the gather ran %v of %d steps", done, steps)
	}
}
