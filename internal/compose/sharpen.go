package compose

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Sharpen is src + amount·(src − blur(src)).
func Sharpen(amount float64, blur sweep.Spec) *sweep.Filter {
	return Linear(sweep.Spec{
		Name: fmt.Sprintf("unsharp mask of amount %v on %s", amount, blur.Name), Axes: blur.Axes, Reach: blur.Reach,
		Cost: func(dims int) grid.Cost {
			return sweep.Plus(blur.Cost(dims), grid.Cost{Additions: 2, Multiplications: 1}, 1)
		},
		Plan: func(in sweep.Signal) sweep.Signal {
			channels := in.Channels
			return in.Through(&blur).Map(func(row []float32, others [][]float32, pixels int) {
				simd.Extrapolate(row, others[0], pixels*channels, float32(amount))
			}, in)
		},
	})
}
