package compose

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// SkipMissing is the average part over the samples that are neither NaN nor one of the values.
func SkipMissing(part sweep.Spec, values []float64) *sweep.Filter {
	values = slices.Clone(values)
	spec := part
	spec.Name, spec.Linear = fmt.Sprintf("skipping NaN and %v (%s)", values, part.Name), false
	if len(values) == 0 {
		spec.Name = "skipping NaN (" + part.Name + ")"
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.Part()
		holed := in
		if len(values) > 0 {
			format := sweep.Widest(in.Form, in.Original().Form, in.Precision)
			holed = sweep.ByFormat(format, withHoles[float32], withHoles[float64])(in, values)
		}
		holed.Holes = true
		filtered := holed.Through(&part).As(in.Model)
		out := sweep.ByFormat(sweep.Widest(filtered.Form, in.Form), withUnfilled[float32], withUnfilled[float64])(filtered, in)
		if in.Model.HasAlpha() {
			return out
		}
		return out.Keeping()
	}
	spec.Precise = preciseAround(part, func(precise sweep.Spec) *sweep.Filter { return SkipMissing(precise, values) })
	return inOwnPrecision(spec)
}

// withUnfilled has the samples of in where filtered still has holes.
func withUnfilled[T simd.Float](filtered, in sweep.Signal) sweep.Signal {
	channels := in.Channels
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) { simd.TakeWhereNaN(row, others[0], pixels*channels) }, in)
}

// withHoles has a NaN for each sample but alpha that was stored as one of the values.
func withHoles[T simd.Float](in sweep.Signal, values []float64) sweep.Signal {
	stored, meaning := in.Original(), in.Meaning
	marks := marksIn[T](stored.Format, values)
	holed := sweep.Map(in, func(row []T, others [][]T, pixels int) {
		n, present := pixels*meaning.Channels, others[0]
		for _, mark := range marks {
			simd.MarkEqual(present, present, n, mark)
		}
		if meaning.Model.HasAlpha() {
			simd.CopyAlpha(present, row, n)
		}
		simd.Presence(present, n)
		simd.MarkEqual(row, present, n, 0)
	}, stored).Recoding(in)
	fill := T(stored.Fill.Colour)
	if stored.Format != simd.Float64 {
		fill = T(float32(fill))
	}
	if slices.Contains(marks, fill) {
		holed.Fill.Colour = math.NaN()
		if !meaning.Model.HasAlpha() {
			holed.Fill.Alpha = holed.Fill.Colour
		}
	}
	return holed
}

// marksIn is those of the values that a source of the format can hold, as it holds them.
func marksIn[T simd.Float](format simd.Format, values []float64) (marks []T) {
	for _, value := range values {
		mark := T(value)
		if format == simd.Float32 {
			mark = T(float32(value))
		}
		overflows := math.IsInf(float64(mark), 0) && !math.IsInf(value, 0)
		if !overflows && (format.Floating() || float64(mark) == value) {
			marks = append(marks, mark)
		}
	}
	return marks
}
