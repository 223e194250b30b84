package conformance

import (
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// Random is a seeded source of even chances. Rapid's own draws favour small values.
func Random(t *rapid.T) *rand.Rand {
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), rapid.Uint64().Draw(t, "stream")))
}

// Pick is one of the choices.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// smallShape has lengths on both sides of a vector's, and axes of length 1.
func smallShape(r *rand.Rand) []int {
	limits := Pick(r, []int{200}, []int{3, 70}, []int{40, 70}, []int{70, 20}, []int{70, 3}, []int{9, 12, 20}, []int{30, 3, 4}, []int{3, 4, 3, 5}, []int{30, 40, 3})
	for axis, limit := range limits {
		limits[axis] = 1 + r.IntN(limit)
	}
	return limits
}

// drawArray is data in the range of type T, with a border.
func drawArray[T grid.Number](t *rapid.T, r *rand.Rand, channels int, shape []int) reference.Array {
	a := reference.New(channels, shape...)
	low, high, _ := reference.Limits[T]()
	a.White, a.Border = high, grid.Border(r.IntN(5))
	a.Fill = Pick(r, 0, high, math.Floor(high/3))

	// Steps bring out the error of a blur, where noise would average it away.
	cuts, noise := randomPoint(r, shape), Pick(r, 0, 0.3, 1)
	reference.Each(shape, func(index int, at []int) {
		for c := range channels {
			side := c
			for axis, cut := range cuts {
				if at[axis] >= cut {
					side++
				}
			}
			a.Data[index*channels+c] = low + (high-low)*((1-noise)*float64(side%2)+noise*r.Float64())
		}
	})
	t.Logf("%T %v × %d, border %v, fill %v", T(0), shape, channels, a.Border, a.Fill)
	return reference.With(a, reference.Samples[T](a))
}

func randomPoint(r *rand.Rand, shape []int) []int {
	point := make([]int, len(shape))
	for axis, length := range shape {
		point[axis] = r.IntN(length)
	}
	return point
}

// region is a box of an array.
type region struct{ low, high []int }

func whole(shape []int) region { return region{make([]int, len(shape)), shape} }

// randomRegion is the whole in half of all cases.
func randomRegion(r *rand.Rand, shape []int) region {
	if r.IntN(2) == 0 {
		return whole(shape)
	}
	b := region{randomPoint(r, shape), randomPoint(r, shape)}
	for axis, low := range slices.Clone(b.low) {
		b.low[axis], b.high[axis] = min(low, b.high[axis]), max(low, b.high[axis])+1
	}
	return b
}

func (b region) has(at []int) bool {
	for axis, i := range at {
		if i < b.low[axis] || i >= b.high[axis] {
			return false
		}
	}
	return true
}

func (b region) of(t Failer, g grid.Grid) grid.Grid {
	t.Helper()
	sub, err := g.Sub(b.low, b.high)
	Must(t, err)
	return sub
}

// over is inside within the region, and outside elsewhere.
func (b region) over(inside, outside reference.Array) reference.Array {
	out := inside.Blank()
	reference.Each(out.Shape, func(index int, at []int) {
		from := outside
		if b.has(at) {
			from = inside
		}
		copy(out.Data[index*out.Channels:][:out.Channels], from.Data[index*out.Channels:])
	})
	return out
}

// drawSubject draws a filter for a, and logs it.
func drawSubject(t *rapid.T, engine Engine, a reference.Array) Subject {
	s := engine(t, len(a.Shape), len(a.Data) > 20000)
	t.Logf("%v", s.Filter)
	return s
}
