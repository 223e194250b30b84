package zarr

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/raster"
)

// Type is a type of sample.
type Type struct {
	Name string // in version 3
	code string // in version 2, after the byte order
	Size int
	// View makes a grid of memory that is aligned for the type.
	View func(memory []byte, shape []int) (grid.Grid, error)
	// sample is nil for a value that the type cannot hold.
	sample func(value float64) []byte
}

const typeNames = "uint8, uint16, int16, float32 and float64"

var types = []Type{
	typeOf[uint8]("uint8", "u1"),
	typeOf[uint16]("uint16", "u2"),
	typeOf[int16]("int16", "i2"),
	typeOf[float32]("float32", "f4"),
	typeOf[float64]("float64", "f8"),
}

func typeOf[T grid.Number](name, code string) Type {
	return Type{
		Name: name, code: code, Size: binary.Size(T(0)),
		View: func(memory []byte, shape []int) (grid.Grid, error) {
			return grid.Of(raster.SamplesOf[T](memory), shape...)
		},
		sample: func(value float64) []byte {
			if code[0] != 'f' && (math.IsNaN(value) || float64(T(value)) != value) {
				return nil
			}
			return raster.BytesOf([]T{T(value)})
		},
	}
}

func isSwapped(bigEndian bool) bool {
	return bigEndian != (binary.NativeEndian.Uint16([]byte{0, 1}) == 1)
}

// setFill takes a number, null, "NaN", "Infinity", "-Infinity", or the bits in hexadecimal.
func (a *Array) setFill(value json.RawMessage) error {
	text := unquoted(value)
	digits, isBits := strings.CutPrefix(text, "0x")
	var err error
	switch {
	case text == "" || text == "null":
		a.fill = make([]byte, a.Type.Size)
	case isBits:
		a.fill, err = hex.DecodeString(digits)
	default:
		var number float64
		number, err = strconv.ParseFloat(text, 64)
		a.fill = a.Type.sample(number)
	}
	if err != nil || len(a.fill) != a.Type.Size {
		return fmt.Errorf("the fill value %s is no %s", value, a.Type.Name)
	}
	if isBits && isSwapped(true) {
		endian.Swap(a.fill, a.Type.Size)
	}
	return nil
}

// Holds says whether the stored type can be a value.
func (a *Array) Holds(value float64) bool { return a.Type.sample(value) != nil }

// StoredName is the name of the stored type, as version 3 has it.
func (a *Array) StoredName() string { return a.Type.Name }
