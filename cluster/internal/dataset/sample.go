package dataset

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// sampleType is an array's type. Its kind is NumPy's: 'f', 'i' or 'u', or 0 for what is no real number.
type sampleType struct {
	kind byte
	bits int
}

func (n *node) sampleType() sampleType {
	for kind, name := range map[byte]string{'f': "float", 'i': "int", 'u': "uint"} {
		if digits, found := strings.CutPrefix(field[string](n.main, "data_type"), name); found {
			bits, _ := strconv.Atoi(digits)
			return sampleType{kind, bits}
		}
		code := strings.TrimLeft(field[string](n.main, "dtype"), "<>|")
		if digits, found := strings.CutPrefix(code, string(kind)); found {
			size, _ := strconv.Atoi(digits)
			return sampleType{kind, 8 * size}
		}
	}
	return sampleType{}
}

// decode reads a sample as Zarr or xarray write it.
func (t sampleType) decode(value json.RawMessage) (float64, error) {
	text := spelling(value)
	if packed, err := base64.StdEncoding.DecodeString(text); err == nil && len(packed) == 8 {
		return t.round(math.Float64frombits(binary.LittleEndian.Uint64(packed))), nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is not a number", text)
	}
	return t.round(number), nil
}

// round makes 1e20 the value that a float32 array holds for it.
func (t sampleType) round(value float64) float64 {
	if t == (sampleType{'f', 32}) {
		return float64(float32(value))
	}
	return value
}

// encode gives a fill_value, or with inBase64 the attribute that xarray reads in Zarr 3.
func (t sampleType) encode(value float64, inBase64 bool) (json.RawMessage, error) {
	value = t.round(value)
	if t.kind == 'f' && inBase64 {
		packed := binary.LittleEndian.AppendUint64(nil, math.Float64bits(value))
		return encode(base64.StdEncoding.EncodeToString(packed)), nil
	}
	if t.kind == 'f' {
		return encodeFloat(value), nil
	}
	low, end := 0.0, math.Ldexp(1, t.bits)
	if t.kind == 'i' {
		low, end = -end/2, end/2
	}
	if value != math.Trunc(value) || value < low || value >= end {
		return nil, fmt.Errorf("the no-data value %v is not one of the array's integers, %.0f to %.0f", value, low, end-1)
	}
	return strconv.AppendFloat(nil, value, 'f', 0, 64), nil
}

func sameSample(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
