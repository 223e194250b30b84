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
		holed := withHoles(in, values)
		holed.Holes = true
		channels := in.Channels
		out := holed.Through(&part).As(in.Model).Map(func(row []float32, others [][]float32, pixels int) {
			simd.TakeWhereNaN(row, others[0], pixels*channels)
		}, in)
		if in.Model.HasAlpha() {
			return out
		}
		return out.Keeping()
	}
	return sweep.New(spec)
}

// withHoles has a NaN for each sample but alpha that was stored as one of the values.
func withHoles(in sweep.Signal, values []float64) sweep.Signal {
	if len(values) == 0 {
		return in
	}
	stored := in.Original()
	marks := marksIn(stored.Source, values)
	probe, marked := stored.Marking(values)
	meaning := in.Meaning
	holed := in.Map(func(row []float32, others [][]float32, pixels int) {
		n, present := pixels*meaning.Channels, others[0]
		for i := 0; i < len(marks) && !marked; i++ {
			simd.MarkEqual(present, present, n, marks[i])
		}
		if meaning.Model.HasAlpha() {
			simd.CopyAlpha(present, row, n)
		}
		simd.Presence(present, n)
		simd.MarkEqual(row, present, n, 0)
	}, probe).Recoding(in)
	if slices.Contains(marks, stored.Fill.Colour) {
		holed.Fill.Colour = float32(math.NaN())
		if !meaning.Model.HasAlpha() {
			holed.Fill.Alpha = holed.Fill.Colour
		}
	}
	return holed
}

// marksIn is those of the values that the source's type can hold, as it holds them.
func marksIn(src sweep.Source, values []float64) (marks []float32) {
	for _, value := range values {
		mark := float32(value)
		overflows := math.IsInf(float64(mark), 0) && !math.IsInf(value, 0)
		if !overflows && (src.Floating() || float64(mark) == value) {
			marks = append(marks, mark)
		}
	}
	return marks
}
