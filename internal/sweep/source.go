package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Source is what a stage may know of the samples that it reads.
type Source struct {
	raster.Meaning
	Dims   int
	Size   geom.Point
	Border grid.Border
	Fill   Fill
	Step   geom.Point // from one output to the next
	// Format is the type that the caller stores the samples in.
	Format simd.Format
	// Form is the narrowest format that holds them at this point of the graph. A pass may read
	// them in that, or as floats.
	Form simd.Format
	// Precision is the format that the filter's result may be rounded to. It is Float32, unless:
	//
	//   - the result goes unchanged to a destination with the source's integers: their format;
	//   - it goes to the next average in a chain from 8 bits to 8 bits: Fixed16;
	//   - the caller asks for precise arithmetic: Float64.
	Precision simd.Format
	// Bounded says that no sample is huge, whatever the Format.
	Bounded bool
	// Holes says that a NaN marks a missing sample, which a filter must pass over or hand on.
	Holes bool
}

// Axis is the source's axis number axis.
func (s Source) Axis(axis int) geom.Axis { return geom.Axis{Length: s.Size[axis], Border: s.Border} }

// Floating reports whether samples may be NaN, infinite or huge.
func (s Source) Floating() bool { return s.Format.Floating() || s.Holes }

// Arithmetic is the format in which new values are computed: Float32 or Float64.
func (s Source) Arithmetic() simd.Format { return Widest(s.Precision) }

// Exact is the narrowest format that holds both the samples and the Fill.
func (s Source) Exact() simd.Format {
	if s.Border != grid.Constant || s.Form.Holds(s.Fill.Colour) && s.Form.Holds(s.Fill.Alpha) {
		return s.Form
	}
	return Widest(s.Form, s.Precision)
}

// InIntegers reports whether a filter may both read and write integers.
func (s Source) InIntegers() bool { return !s.Precision.Floating() && !s.Exact().Floating() }

// Widest is Float64 if one of the formats is, and otherwise Float32, which holds all the others.
func Widest(formats ...simd.Format) simd.Format {
	if slices.Contains(formats, simd.Float64) {
		return simd.Float64
	}
	return simd.Float32
}

// ByFormat picks one of the two instances of a generic function: that for float64 if the format
// is Float64.
func ByFormat[Func any](format simd.Format, for32, for64 Func) Func {
	if format == simd.Float64 {
		return for64
	}
	return for32
}

// Fill is the pixel that lies outside under the borders Constant and Ignore: every fourth
// sample is Alpha, and the others Colour. They differ only in a model that has alpha.
type Fill struct{ Colour, Alpha float64 }

// Flat is the Fill that has one value in every channel.
func Flat(value float64) Fill { return Fill{value, value} }

// Times is what a filter with the given gain makes of f.
func (f Fill) Times(gain float64) Fill { return Fill{f.Colour * gain, f.Alpha * gain} }

// in is f as a stage that works in the format sees it.
func (f Fill) in(format simd.Format) Fill {
	if format == simd.Float64 {
		return f
	}
	return Fill{float64(float32(f.Colour)), float64(float32(f.Alpha))}
}

// fillAs is the Fill in another model.
func (s Source) fillAs(model raster.Model) Fill {
	if s.Model == model || !s.Model.HasAlpha() || !model.HasAlpha() {
		return s.Fill
	}
	return ByFormat(s.Arithmetic(), convertFill[float32], convertFill[float64])(s.Fill, model, s.White)
}

func convertFill[T simd.Float](f Fill, to raster.Model, white float32) Fill {
	pixel := [4]T{T(f.Colour), 0, 0, T(f.Alpha)}
	if to == raster.Premultiplied {
		simd.Premultiply(pixel[:], T(white))
	} else {
		simd.Unpremultiply(pixel[:], T(white))
	}
	return Fill{float64(pixel[0]), float64(pixel[3])}
}
