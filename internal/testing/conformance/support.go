package conformance

import (
	"math/rand/v2"
	"slices"

	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

// DrawSupport is a kernel that is not all zero: one of DrawKernel's, or in its shape and with
// its anchor a rectangle, which may lie anywhere, or a slanted line.
func DrawSupport(t Failer, r *rand.Rand, dims int, cheap bool) *kernel.Kernel {
	k := DrawKernel(t, r, dims, cheap)
	shape, weights := k.Shape(), k.Weights()
	low, high := randomPoint(r, shape), randomPoint(r, shape)
	last, slope, family := len(shape)-1, Pick(r, 1, -1, 2, -3), r.IntN(5)
	reference.Each(shape, func(index int, at []int) {
		inside := true
		switch family {
		case 0:
		case 1:
			for axis, i := range at {
				inside = inside && i >= min(low[axis], high[axis]) && i <= max(low[axis], high[axis])
			}
		case 2:
			inside = at[last]-low[last] == slope*(at[0]-low[0])
		default:
			inside = weights[index] != 0
		}
		switch {
		case !inside:
			weights[index] = 0
		case weights[index] == 0:
			weights[index] = 1
		}
	})
	if slices.Min(weights) == 0 && slices.Max(weights) == 0 {
		weights[0] = 1
	}
	support, err := Kernel(t, weights, shape...).WithAnchor(k.Anchor()...)
	Must(t, err)
	return support
}
