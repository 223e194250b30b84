package reference_test

import (
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestBordersOfAKernelWiderThanTheData(t *testing.T) {
	ones := slices.Repeat([]float64{1}, 9)
	for border, want := range map[grid.Border][]float64{
		grid.Clamp: {16, 18, 20}, grid.Reflect: {20, 18, 16}, grid.Mirror: {17, 18, 19},
		grid.Wrap: {18, 18, 18}, grid.Constant: {6, 6, 6},
	} {
		a := reference.Array{Shape: []int{3}, Channels: 1, Data: []float64{1, 2, 3}, Border: border}
		for _, got := range []reference.Array{a.Correlate(ones, []int{9}, []int{4}), a.Along(0, ones, 4)} {
			if !slices.Equal(got.Data, want) {
				t.Errorf("%v: got %v, want %v", border, got.Data, want)
			}
		}
	}
}

func TestBell(t *testing.T) {
	weights := reference.Bell(2)
	for i, want := range []float64{0.19947, 0.17603, 0.12099, 0.06476, 0.02700} {
		if got := weights[len(weights)/2+i]; math.Abs(got-want) > 5e-6 {
			t.Errorf("weight %d is %v, want %v", i, got, want)
		}
	}
}
