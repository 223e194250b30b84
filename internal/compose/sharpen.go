package compose

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Sharpen is src + amount·(src − blur(src)). It follows Linear's rules for a sum, in one stage
// with its own arithmetic, so that the source is read only once more.
func Sharpen(amount float64, blur sweep.Spec) *sweep.Filter {
	spec := sweep.Spec{Name: fmt.Sprintf("unsharp mask of amount %v on %s", amount, blur.Name), Axes: blur.Axes, Linear: true, Skips: true}
	spec.Reach = blur.Reach
	spec.Precise = preciseAround(blur, func(precise sweep.Spec) *sweep.Filter { return Sharpen(amount, precise) })
	spec.Cost = func(dims int) grid.Cost {
		return sweep.Plus(blur.Cost(dims), grid.Cost{Additions: 2, Multiplications: 1}, 1)
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		if in.Border == grid.Ignore {
			return refuseIgnore(in, spec.Name)
		}
		in = in.As(raster.Premultiplied)
		return sweep.ByFormat(in.Arithmetic(), sharpened[float32], sharpened[float64])(in, in.Through(&blur).As(raster.Premultiplied), amount)
	}
	return sweep.New(spec)
}

func sharpened[T simd.Float](in, blurred sweep.Signal, amount float64) sweep.Signal {
	channels, hasAlpha, holes := in.Channels, in.Model.HasAlpha(), in.Holes
	out := sweep.Map(blurred, func(row []T, others [][]T, pixels int) {
		n, own := pixels*channels, others[0]
		if holes { // a hole has no detail
			simd.TakeWhereNaN(own, row, n)
		}
		if hasAlpha {
			simd.KeepAlpha(row, own, n, 1)
		}
		simd.Extrapolate(row, own, n, T(amount))
	}, in)
	if holes {
		return out
	}
	return out.WithShortcut(func(dst simd.Samples, rows [][]float32, source simd.Samples, n int) bool {
		return simd.NarrowSharpened(dst, rows, source, n, float32(amount), hasAlpha)
	})
}
