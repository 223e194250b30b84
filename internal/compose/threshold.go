package compose

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Thresholded is part where that changes a sample by more than the threshold, and elsewhere the
// very sample. It compares straight colour, and keeps alpha. A NaN differs from everything.
func Thresholded(part sweep.Spec, threshold float64) *sweep.Filter {
	spec := comparingSpec(fmt.Sprintf("changes above %v by %s", threshold, part.Name), part, 2)
	spec.Precise = preciseAround(part, func(precise sweep.Spec) *sweep.Filter { return Thresholded(precise, threshold) })
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.Part()
		format := sweep.Widest(in.Form, in.Precision)
		out := sweep.ByFormat(format, largeChanges[float32], largeChanges[float64])(in.Through(&part), in, threshold)
		if in.Model.HasAlpha() {
			return out
		}
		return out.Keeping()
	}
	return sweep.New(spec)
}

func largeChanges[T simd.Float](filtered, in sweep.Signal, threshold float64) sweep.Signal {
	hasAlpha, limit := in.Model.HasAlpha(), leastAbove[T](threshold)
	return compared(filtered, in, func(row, own []T, n int) {
		if hasAlpha {
			undoTransparent(row[:n], own)
		}
		simd.TakeWhereNear(row, own, n, limit)
	})
}

// leastAbove is the smallest T that is greater than a number.
func leastAbove[T simd.Float](value float64) T {
	if simd.FormatOf[T]() == simd.Float64 {
		return T(math.Nextafter(value, math.Inf(1)))
	}
	rounded := float32(value)
	if float64(rounded) <= value {
		rounded = math.Nextafter32(rounded, float32(math.Inf(1)))
	}
	return T(rounded)
}

// undoTransparent takes own for each pixel of row that has no colour to offer.
func undoTransparent[T simd.Float](row, own []T) {
	for i := 0; i < len(row); i += 4 {
		if row[i+3] == 0 {
			copy(row[i:i+4], own[i:])
		}
	}
}
