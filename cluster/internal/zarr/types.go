package zarr

import (
	"encoding/binary"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/raster"
)

// Type is a type of sample in memory.
type Type struct {
	Name string
	Size int
	// View makes a grid of memory that is aligned for the type.
	View func(memory []byte, shape []int) (grid.Grid, error)
	// row makes an array of one axis of such memory.
	row func(memory []byte) *array.Array
}

func typeOf[T grid.Number](name string) Type {
	return Type{
		Name: name,
		Size: binary.Size(T(0)),
		View: func(memory []byte, shape []int) (grid.Grid, error) {
			return grid.Of(raster.SamplesOf[T](memory), shape...)
		},
		row: func(memory []byte) *array.Array {
			samples := raster.SamplesOf[T](memory)
			return array.Of(samples, []int{len(samples)})
		},
	}
}

// storedType is a type of sample in a chunk.
type storedType struct {
	name string // in version 3
	code string // in version 2, after the byte order
	array.Type
	held Type
	// widen is nil for a type that is held as it is. Both sides have this machine's byte order.
	widen func(held, stored []byte, holes []describe.Wide) error
}

const typeNames = "integers of 8 to 64 bits and floats of 16 to 64"

var (
	int16s   = typeOf[int16]("int16")
	float32s = typeOf[float32]("float32")
	float64s = typeOf[float64]("float64")

	types = []storedType{
		{"uint8", "u1", array.Type{Kind: array.Unsigned, Size: 1}, typeOf[uint8]("uint8"), nil},
		{"uint16", "u2", array.Type{Kind: array.Unsigned, Size: 2}, typeOf[uint16]("uint16"), nil},
		{"int16", "i2", array.Type{Kind: array.Signed, Size: 2}, int16s, nil},
		{"float32", "f4", array.Type{Kind: array.Floating, Size: 4}, float32s, nil},
		{"float64", "f8", array.Type{Kind: array.Floating, Size: 8}, float64s, nil},
		{"int8", "i1", array.Type{Kind: array.Signed, Size: 1}, int16s, widenInt8},
		{"int32", "i4", array.Type{Kind: array.Signed, Size: 4}, float64s, widen32[int32]},
		{"uint32", "u4", array.Type{Kind: array.Unsigned, Size: 4}, float64s, widen32[uint32]},
		{"int64", "i8", array.Type{Kind: array.Signed, Size: 8}, float64s, widen64[int64]},
		{"uint64", "u8", array.Type{Kind: array.Unsigned, Size: 8}, float64s, widen64[uint64]},
		{"float16", "f2", array.Type{Kind: array.Floating, Size: 2}, float32s, widenHalf},
	}
)

func isSwapped(bigEndian bool) bool {
	return bigEndian != (binary.NativeEndian.Uint16([]byte{0, 1}) == 1)
}

// sample is the one nearest to a value, in this machine's byte order.
func (t storedType) sample(value float64) []byte {
	sample := make([]byte, t.Size)
	t.Put(sample, value)
	if isSwapped(false) {
		endian.Swap(sample, t.Size)
	}
	return sample
}

// StoredName is the name of the stored type, as version 3 has it.
func (a *Array) StoredName() string { return a.stored.name }

// AsStored is a value as a float16 array has it, into which a writer has rounded it. Other types leave it alone.
func (a *Array) AsStored(value float64) float64 {
	if t := a.stored; t.Kind == array.Floating && t.Size == 2 {
		return float64(halves()[binary.NativeEndian.Uint16(t.sample(value))])
	}
	return value
}

// Holds says whether a stored sample can be a value. It may be rounded only to float32, in which
// filters compare too, or be the float64 nearest to a 64-bit integer.
func (a *Array) Holds(value float64) bool {
	t := a.stored
	switch {
	case t.Kind == array.Floating && t.Size == 2:
		return math.IsNaN(value) || a.AsStored(value) == value
	case t.Kind == array.Floating:
		return t.Size == 8 || math.IsInf(value, 0) || !math.IsInf(float64(float32(value)), 0)
	}
	count, lowest := math.Ldexp(1, 8*t.Size), 0.0
	if t.Kind == array.Signed {
		lowest = -count / 2
	}
	return value == math.Trunc(value) && value >= lowest && value <= lowest+count-1
}
