package kernel_test

import (
	"math"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/kernel"
)

func TestBallHasTheLatticePointsOfItsEllipsoid(t *testing.T) {
	for _, c := range []struct {
		radius []float64
		shape  []int
		points int
	}{
		// The counts in spheres and circles are OEIS A000605 and A000328.
		{[]float64{0}, []int{1, 1, 1}, 1},
		{[]float64{1}, []int{3, 3, 3}, 7},
		{[]float64{3}, []int{7, 7, 7}, 123},
		{[]float64{13, 13}, []int{27, 27}, 529},
		{[]float64{0, 2, 2}, []int{1, 5, 5}, 13},
		{[]float64{1, 2, 2}, []int{3, 5, 5}, 15},
		{[]float64{math.Sqrt2}, []int{3, 3, 3}, 19},
	} {
		k, err := kernel.Ball(c.radius...)
		if err != nil || !slices.Equal(k.Shape(), c.shape) || !slices.Equal(k.Unique(), []float64{1 / float64(c.points)}) {
			t.Errorf("%v: shape %v, weights %v, %v", c.radius, k.Shape(), k.Unique(), err)
		}
	}
}

func TestBallRefusesWrongRadii(t *testing.T) {
	for _, radius := range [][]float64{nil, {-1}, {1, math.NaN()}, {math.Inf(1)}, {200}, make([]float64, 9)} {
		if _, err := kernel.Ball(radius...); err == nil {
			t.Errorf("%v: no error", radius)
		}
	}
}
