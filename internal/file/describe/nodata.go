package describe

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// ParseNoData reads the text of tag 42113, as the value that missing samples of a type have.
// held is false if no sample can have it, as with −9999 in bytes, or if float64 cannot
// tell it from its neighbours, as with the largest int64.
func ParseNoData(text string, sample Number) (value float64, held bool, err error) {
	plain := plainNumber(text)
	value, err = strconv.ParseFloat(plain, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		// Printed with 15 digits, the largest number is rounded past itself.
		value = math.Copysign(math.MaxFloat64, value)
	case err != nil:
		return 0, false, fmt.Errorf("the no-data value %q is no number", strings.TrimRight(text, "\x00"))
	}
	if sample.Float {
		value, held = nearestFloat(value, sample.Bits)
		return value, held, nil
	}
	lowest, end := 0.0, math.Ldexp(1, sample.Bits)
	if sample.Signed {
		lowest, end = -end/2, end/2
	}
	held = value >= lowest && value < end && value == math.Trunc(value)
	return value, held && !isRounded(plain, value), nil
}

// largestExact is where float64 stops holding every integer.
const largestExact = 1 << 53

// Wide is a no-data value of 64-bit integers past 2⁵³. No valid sample lies there, so the nearest
// float64 can stand for it. The zero value is none.
type Wide struct {
	// Bits are those of a missing sample.
	Bits  uint64
	Value float64
}

// IsWide reports whether float64 may have rounded the value, as a sample of the type.
func IsWide(value float64, sample Number) bool {
	return sample.Bits == 64 && !sample.Float && math.Abs(value) >= largestExact
}

// ParseWide reads the text of tag 42113, if it is such a value.
func ParseWide(text string, sample Number) (w Wide, ok bool) {
	plain, digits := plainNumber(text), uint(128)
	if strings.ContainsAny(plain, ".e") { // it was printed from a float64
		digits = 53
	}
	number, ok := new(big.Float).SetPrec(digits).SetString(plain)
	if !ok || sample.Bits != 64 || sample.Float {
		return Wide{}, false
	}
	var accuracy big.Accuracy
	if sample.Signed {
		var signed int64
		signed, accuracy = number.Int64()
		w = Wide{uint64(signed), float64(signed)}
	} else {
		w.Bits, accuracy = number.Uint64()
		w.Value = float64(w.Bits)
	}
	// Printed as a float, the end of the range is rounded past itself.
	if nearest, _ := number.Float64(); accuracy != big.Exact && nearest != w.Value || math.Abs(w.Value) <= largestExact {
		return Wide{}, false
	}
	return w, true
}

// plainNumber undoes decimal commas, signs on NaN, and the spellings of Microsoft's C library.
func plainNumber(text string) string {
	text = strings.ToLower(strings.Trim(text, "\x00 \t\r\n"))
	unsigned := strings.TrimLeft(text, "+-")
	for _, spelling := range []string{"nan", "1.#qnan", "1.#snan", "1.#ind"} {
		if strings.HasPrefix(unsigned, spelling) {
			return "nan"
		}
	}
	if strings.HasPrefix(unsigned, "1.#inf") {
		return strings.TrimSuffix(text, unsigned) + "inf"
	}
	return strings.Replace(text, ",", ".", 1)
}

// isRounded reports whether the text is a whole number other than the value.
func isRounded(text string, value float64) bool {
	exact, ok := new(big.Int).SetString(text, 10)
	return ok && value != 0 && exact.String() != strconv.FormatFloat(value, 'f', 0, 64)
}

// nearestFloat rounds to a float of 16, 32 or 64 bits. It fails if that overflows.
func nearestFloat(value float64, bits int) (float64, bool) {
	if bits == 64 || math.IsNaN(value) || math.IsInf(value, 0) {
		return value, true
	}
	digits, finest, largest := 24, -149, float64(math.MaxFloat32)
	if bits == 16 {
		digits, finest, largest = 11, -24, 65504
	}
	_, exponent := math.Frexp(value)
	step := math.Ldexp(1, max(exponent-digits, finest))
	rounded := math.RoundToEven(value/step) * step
	if math.Abs(rounded) > largest {
		return value, false
	}
	return rounded, true
}

// FormatNoData is the text of tag 42113, which reads back as exactly the value.
func FormatNoData(value float64) string {
	switch {
	case math.IsNaN(value):
		return "nan"
	case math.IsInf(value, 1):
		return "inf"
	case math.IsInf(value, -1):
		return "-inf"
	case value != 0 && value == math.Trunc(value) && math.Abs(value) < 1<<64:
		// For integers of 64 bits, GDAL reads digits and no exponent.
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return decimal(value)
}
