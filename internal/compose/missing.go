package compose

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// SkipMissing is part over the samples that are neither NaN nor one of the values.
func SkipMissing(part sweep.Spec, values []float64) *sweep.Filter {
	values = slices.Clone(values)
	spec := aroundHoles("skipping", part, values)
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.Part()
		holed := marked(in, values)
		holed.KeepsHoles = false
		filtered := holed.Through(&part).As(in.Model)
		out := Unfilled(filtered, in)
		out.Holes, out.KeepsHoles = in.Holes, in.KeepsHoles
		if in.Model.HasAlpha() {
			return out
		}
		return out.Keeping()
	}
	spec.Precise = preciseAround(part, func(precise sweep.Spec) *sweep.Filter { return SkipMissing(precise, values) })
	return inOwnPrecision(spec)
}

// aroundHoles is the Spec, but for its plans, of a filter that does so to part's missing samples.
func aroundHoles(doing string, part sweep.Spec, values []float64) sweep.Spec {
	spec := part
	spec.Linear, spec.Ordered, spec.Kept, spec.Guided = false, false, nil, nil
	spec.Name = fmt.Sprintf("%s NaN and %v (%s)", doing, values, part.Name)
	if len(values) == 0 {
		spec.Name = fmt.Sprintf("%s NaN (%s)", doing, part.Name)
	}
	return spec
}

// marked is the signal with Holes at its NaNs, and where it was stored as one of the values.
func marked(in sweep.Signal, values []float64) sweep.Signal {
	if len(values) > 0 {
		format := sweep.Widest(in.Form, in.Original().Form, in.Precision)
		in = sweep.ByFormat(format, withHoles[float32], withHoles[float64])(in, values)
	}
	in.Holes = true
	return in
}

// Unfilled has the samples of in where filtered still has holes.
func Unfilled(filtered, in sweep.Signal) sweep.Signal {
	return sweep.ByFormat(sweep.Widest(filtered.Form, in.Form), withUnfilled[float32], withUnfilled[float64])(filtered, in)
}

func withUnfilled[T simd.Float](filtered, in sweep.Signal) sweep.Signal {
	channels := in.Channels
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) { simd.TakeWhereNaN(row, others[0], pixels*channels) }, in).ReadingOnly()
}

// withHoles has a NaN for each sample but alpha that was stored as one of the values.
func withHoles[T simd.Float](in sweep.Signal, values []float64) sweep.Signal {
	stored, meaning := in.Original(), in.Meaning
	marks := marksIn[T](stored.Format, values)
	if stored.Coding != nil { // an earlier filter has left its holes in that coding
		marks = coded(marks, stored)
	}
	holed := in
	if in.Recoded() || meaning.Model.HasAlpha() {
		holed = sweep.Map(in, func(row []T, others [][]T, pixels int) {
			n, probe := pixels*meaning.Channels, others[0]
			for _, mark := range marks {
				simd.Mark(probe, probe, n, mark)
			}
			if meaning.Model.HasAlpha() {
				simd.CopyAlpha(probe, row, n)
			}
			simd.TakeHoles(row, probe, probe, n, T(math.NaN()))
		}, stored)
	} else if len(marks) > 0 {
		holed = sweep.Derive(in, func(row, from []T, pixels int) {
			for _, mark := range marks {
				simd.Mark(row, from, pixels*meaning.Channels, mark)
				from = row
			}
		})
	}
	holed = holed.Recoding(in)
	if len(marks) == 1 && !in.Recoded() && !meaning.Model.HasAlpha() {
		holed = holed.Marking(float64(marks[0]))
	}
	if fillIsMissing(stored, values) {
		holed.Fill.Colour = math.NaN()
		if !meaning.Model.HasAlpha() {
			holed.Fill.Alpha = holed.Fill.Colour
		}
	}
	return holed
}

// coded is what has become of those marks that the source can have.
func coded[T simd.Float](marks []T, in sweep.Signal) (all []T) {
	for _, mark := range marks {
		if in.Format.Holds(float64(mark)) {
			all = append(all, T(in.Coding(float64(mark))))
		}
	}
	return all
}

func fillIsMissing(stored sweep.Signal, values []float64) bool {
	fill := stored.Fill.Colour
	if stored.Format != simd.Float64 {
		fill = float64(float32(fill))
	}
	return slices.Contains(marksIn[float64](stored.Format, values), fill)
}

// marksIn is those of the values that a source of the format can hold, as it holds them.
func marksIn[T simd.Float](format simd.Format, values []float64) (marks []T) {
	for _, value := range values {
		mark := T(value)
		if format == simd.Float32 {
			mark = T(float32(value))
		}
		overflows := math.IsInf(float64(mark), 0) && !math.IsInf(value, 0)
		if !overflows && (format.Floating() || float64(float32(value)) == value) {
			marks = append(marks, mark)
		}
	}
	return marks
}
