package compose

import (
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// TopHat is src − opening(src), on straight colour. It keeps alpha.
func TopHat(opening sweep.Spec) *sweep.Filter { return hat("top-hat", opening, false) }

// BlackHat is closing(src) − src, likewise.
func BlackHat(closing sweep.Spec) *sweep.Filter { return hat("black hat", closing, true) }

func hat(name string, background sweep.Spec, dark bool) *sweep.Filter {
	spec := comparingSpec(name+" on "+background.Name, background, 1)
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		// A premultiplied result has nothing of a transparent pixel's colour.
		in = in.Part().As(raster.Premultiplied)
		// The difference of two float32 may need the digits of a float64 destination.
		stored, _ := in.Destination()
		format := sweep.Widest(in.Form, in.Precision, stored)
		return sweep.ByFormat(format, details[float32], details[float64])(in.Through(&background), in, dark)
	}
	return sweep.New(spec.AlsoPrecise())
}

func details[T simd.Float](background, in sweep.Signal, dark bool) sweep.Signal {
	holes := in.Holes
	return compared(background, in, func(row, own []T, n int) {
		if holes { // a hole has no detail
			simd.TakeWhereNaN(own, row, n)
		}
		if dark {
			simd.Subtract(row, row, own, n)
		} else {
			simd.Subtract(row, own, row, n)
		}
	})
}
