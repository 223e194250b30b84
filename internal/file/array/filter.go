package array

import (
	"math"

	"github.com/imfilter/imfilter/grid"
)

// Filter is what is done to an array.
type Filter struct {
	// Apply filters one page or volume, in which samples equal to noData are missing. dst holds
	// the same numbers beforehand, and may be src. If Apply is nil, no value changes.
	Apply func(dst, src grid.Grid, noData *float64) error
	// Volumes is set if Apply has a z axis.
	Volumes bool
	// AllowsFlat has each page be a volume if the array has no z, which is otherwise an error.
	AllowsFlat bool
	// ToFloat32 gives the result that type.
	ToFloat32 bool
}

// Float32 is the type that [Filter.ToFloat32] gives.
var Float32 = Type{Floating, 4}

// NoData is the value that marks missing samples after the filter, given the one before it.
func (f Filter) NoData(before *float64) *float64 {
	if before != nil && f.ToFloat32 && float64(float32(*before)) != *before {
		return new(math.NaN())
	}
	return before
}

// Run filters each slice of a, whose channels are independent.
func (f Filter) Run(a *Array, noData *float64) error {
	dims := 2
	if f.Volumes {
		dims = 3
	}
	count, at, err := a.cut(dims, f.AllowsFlat)
	if err != nil {
		return err
	}
	result, err := f.Destination(a, noData)
	if err != nil {
		return err
	}
	for i := 0; i < count && f.Apply != nil; i++ {
		if err := f.Apply(at(result.samples, i), at(a.samples, i), noData); err != nil {
			return err
		}
	}
	*a = *result
	a.roundBeside(noData)
	return nil
}

// Destination is a itself, or a copy in the type of the result.
func (f Filter) Destination(a *Array, noData *float64) (*Array, error) {
	if !f.ToFloat32 || a.Stored == Float32 {
		return a, nil
	}
	result := Allocate(a.Shape, Float32)
	result.Axes, result.Interleaved = a.Axes, a.Interleaved
	count := Product(a.Shape)
	src, err := a.samples.view(0, 1, []int{count}, nil)
	if err != nil {
		return nil, err
	}
	floats := Samples[float32](result)
	dst, err := grid.Of(floats, count)
	if err != nil {
		return nil, err
	}
	if f.NoData(noData) != noData {
		defer markHoles(floats, Samples[float64](a), *noData)
	}
	return result, grid.Copy(dst, src)
}

// markHoles puts NaN for a no-data value that float32 lacks, and so only float64 can have held.
func markHoles(dst []float32, src []float64, noData float64) {
	for i, value := range src {
		if value == noData {
			dst[i] = float32(math.NaN())
		}
	}
}

// roundBeside keeps valid samples that are held in a wider type from being stored as noData.
func (a *Array) roundBeside(noData *float64) {
	if noData == nil || a.Stored == a.Stored.held() {
		return
	}
	if a.Stored.Kind == Floating {
		a.Change(func(value float64) float64 { return halfBeside(value, *noData) })
		return
	}
	lowest, highest := a.Stored.limits()
	a.Change(func(value float64) float64 {
		if value == *noData || math.IsNaN(value) {
			return *noData
		}
		return Nearest(value, lowest, highest, noData)
	})
}
