package compose

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// KeepMissing is part over the samples that are neither NaN nor one of the values. Those stay.
func KeepMissing(part sweep.Spec, values []float64) *sweep.Filter {
	if inner := part.Kept; inner != nil {
		return KeepMissing(inner.Part, slices.Concat(values, inner.Values))
	}
	values = slices.Clone(values)
	spec := aroundHoles("keeping", part, values)
	spec.Kept = &sweep.Kept{Part: part, Values: values}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		in = in.Part()
		in.KeepsHoles = true
		k := &keeping{part: &part, values: values}
		if err := k.settle(in); err != nil {
			return in.Fail(err)
		}
		in.StoresHoles = in.StoresHoles || !math.IsNaN(k.spoiled)
		// A window with nothing inside gives its own sample among holes, and something else without them.
		mayBeEmpty := in.Border == grid.Ignore && !part.Average
		if in.Holes || mayBeEmpty || k.missingOutside {
			return k.besideHoles(in)
		}
		return in.WhereComplete(k.marks, k.withoutHoles, k.besideHoles)
	}
	spec.Precise = preciseAround(part, func(precise sweep.Spec) *sweep.Filter { return KeepMissing(precise, values) })
	return inOwnPrecision(spec)
}

// keeping is KeepMissing for one source and destination. Its numbers are the source's.
type keeping struct {
	part   *sweep.Spec
	values []float64
	dst    destination
	// marks are the values that the source can hold, and lost those of them that the destination cannot.
	marks, lost []float64
	// reserved are the values that the destination can hold, and that no valid result may have.
	reserved []float64
	// spoiled is the value of an output that a hole has reached.
	spoiled        float64
	missingOutside bool
}

func (k *keeping) settle(in sweep.Signal) error {
	stored := in.Original()
	source := stored.Format
	if source == simd.Float64 { // an earlier filter may have rounded it
		source = sweep.Widest(stored.Form)
	}
	k.missingOutside = in.Border == grid.Constant && fillIsMissing(stored, k.values)
	format, white := in.Destination()
	k.dst, k.spoiled = destination{format.Native(), white, float64(in.White)}, math.NaN()
	for _, value := range k.values {
		if marks := marksIn[float64](source, []float64{value}); len(marks) > 0 && source.Holds(marks[0]) && !math.IsNaN(value) {
			value = marks[0]
			k.marks = append(k.marks, value)
		}
		switch {
		case in.Holes || in.Recoded(): // the result is not yet what the destination gets
		case k.dst.holds(value):
			k.reserved = append(k.reserved, value)
		case !slices.Contains(k.marks, value):
		case format.Floating():
			k.lost = append(k.lost, value)
		default:
			return fmt.Errorf("the missing value %v does not fit dst, which is %v", value, format)
		}
	}
	if len(k.reserved) > 0 && !slices.Contains(k.lost, k.values[0]) {
		k.spoiled = k.reserved[0]
	}
	return k.checkNaN(in, source)
}

// checkNaN refuses a call that would store a NaN in integers.
func (k *keeping) checkNaN(in sweep.Signal, source simd.Format) error {
	spoils := !k.part.Skips && (len(k.marks) > 0 || k.missingOutside)
	needsNaN := spoils || source.Floating() && in.Model == raster.Numbers
	if in.Holes || in.Recoded() { // a filter around this one stores the result
		in.Interim, needsNaN = false, spoils && !in.StoresHoles
	}
	if format, _ := in.Destination(); needsNaN && math.IsNaN(k.spoiled) && !format.Floating() {
		return fmt.Errorf("a missing NaN does not fit dst, which is %v: name a missing value that does", format)
	}
	return nil
}

// format is that of the last stage, which holds the source's samples and the destination's.
func (k *keeping) format(filtered, in sweep.Signal) simd.Format {
	return sweep.Widest(filtered.Form, in.Form, in.Original().Form, k.dst.format)
}

func (k *keeping) withoutHoles(in sweep.Signal) sweep.Signal {
	filtered := in.Through(k.part)
	picksValid := k.part.Ordered && k.dst.format == in.Exact()
	if len(k.reserved) == 0 || picksValid {
		return filtered
	}
	return sweep.ByFormat(k.format(filtered, in), storable[float32], storable[float64])(k, filtered)
}

// storable also marks a NaN that is not from a hole, such as 0/0 in a combination, as restored does.
func storable[T simd.Float](k *keeping, filtered sweep.Signal) sweep.Signal {
	out, spoiled, channels := avoiding[T](k, filtered), T(k.spoiled), filtered.Channels
	if k.part.Linear || k.part.Ordered || k.dst.format.Floating() || math.IsNaN(k.spoiled) {
		return out
	}
	return sweep.Map(out, func(row []T, _ [][]T, pixels int) { simd.ReplaceNaN(row, pixels*channels, spoiled) })
}

func avoiding[T simd.Float](k *keeping, filtered sweep.Signal) sweep.Signal {
	gaps, channels := gapsAround[T](k.dst, k.reserved), filtered.Channels
	if !filtered.Model.HasAlpha() {
		return sweep.Map(filtered, func(row []T, _ [][]T, pixels int) { avoid(row, pixels*channels, gaps) })
	}
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) {
		avoid(row, pixels*channels, gaps)
		simd.CopyAlpha(row, others[0], pixels*channels) // which may have any value
	}, filtered).ReadingOnly()
}

func avoid[T simd.Float](row []T, n int, gaps []simd.Gap[T]) {
	for i := range gaps {
		simd.Avoid(row, n, &gaps[i])
	}
}

func (k *keeping) besideHoles(in sweep.Signal) sweep.Signal {
	var filtered sweep.Signal
	if in.Model.HasAlpha() {
		filtered = sweep.ByFormat(sweep.Widest(in.Form, in.Precision), besideEmptyPixels[float32], besideEmptyPixels[float64])(k, in)
	} else {
		filtered = marked(in, k.values).Through(k.part)
	}
	out := sweep.ByFormat(k.format(filtered, in), restored[float32], restored[float64])(k, filtered, in)
	out.Holes = in.Holes
	if in.Recoded() { // a later filter finds the holes where the source has them
		out = out.Recoding(in)
	}
	return out.Keeping()
}

// besideEmptyPixels passes over the alpha of a pixel that has no colour, and keeps it. The collar of a
// map would otherwise grow a fringe of its no-data colour.
func besideEmptyPixels[T simd.Float](k *keeping, in sweep.Signal) sweep.Signal {
	isHole := func(sample T) bool { return math.IsNaN(float64(sample)) }
	holed := sweep.Recode(marked(in, k.values), func(row []T, pixels int) {
		for pixel := range slices.Chunk(row[:4*pixels], 4) {
			if isHole(pixel[0]) && isHole(pixel[1]) && isHole(pixel[2]) {
				pixel[3] = pixel[0]
			}
		}
	})
	return sweep.Map(holed.Through(k.part).As(in.Model), func(row []T, others [][]T, pixels int) {
		for alpha := 3; alpha < 4*pixels; alpha += 4 {
			if isHole(row[alpha]) || isHole(others[0][alpha]) {
				row[alpha] = others[1][alpha]
			}
		}
	}, holed, in).ReadingOnly()
}

// restored has the missing samples of in, and no other sample that looks like one but those spoiled.
func restored[T simd.Float](k *keeping, filtered, in sweep.Signal) sweep.Signal {
	gaps, meaning, spoiled := gapsAround[T](k.dst, k.reserved), in.Meaning, T(k.spoiled)
	marks := k.marks
	if len(marks) == 0 {
		marks = []float64{math.NaN()}
	}
	inputs, probe := []sweep.Signal{in}, 0
	if in.Recoded() {
		inputs, probe = append(inputs, in.Original()), 1
	}
	if meaning.Model.HasAlpha() {
		inputs = append(inputs, filtered)
	}
	replacesNaN := !math.IsNaN(k.spoiled)
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) {
		n := pixels * meaning.Channels
		avoid(row, n, gaps)
		if meaning.Model == raster.Premultiplied {
			simd.CopyAlpha(row, others[len(others)-1], n)
			simd.LimitColour(row, n)
			simd.TakeHoles(row, others[len(others)-1], others[len(others)-1], n, T(math.NaN()))
		}
		if replacesNaN && !k.part.Skips {
			simd.ReplaceNaN(row, n, spoiled)
		}
		for _, mark := range marks {
			simd.TakeHoles(row, others[0], others[probe], n, T(mark))
		}
		for _, mark := range k.lost {
			simd.MarkEqual(row, others[probe], n, T(mark))
		}
		if replacesNaN && !k.dst.format.Floating() {
			simd.ReplaceNaN(row, n, spoiled)
		}
		if meaning.Model.HasAlpha() {
			simd.CopyAlpha(row, others[len(others)-1], n)
		}
	}, inputs...).ReadingOnly()
}

// withHolesOf makes the holes of in holes again.
func withHolesOf[T simd.Float](filtered, in sweep.Signal) sweep.Signal {
	channels := in.Channels
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) {
		simd.TakeHoles(row, others[0], others[0], pixels*channels, T(math.NaN()))
	}, in).ReadingOnly()
}
