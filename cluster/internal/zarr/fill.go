package zarr

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/endian"
)

// setFill needs the stored type. noData may be nil.
func (a *Array) setFill(fill, noData json.RawMessage) error {
	sample := a.parseSample(fill)
	if sample == nil {
		return fmt.Errorf("the fill value %s is no %s", fill, a.stored.name)
	}
	if a.stored.widen == nil {
		a.fill = sample
		return nil
	}
	if a.stored.Size == 8 {
		a.addHole(a.parseSample(noData))
		a.addHole(sample)
		a.addHole(a.stored.sample(math.Inf(-1)))
		a.addHole(a.stored.sample(math.Inf(1)))
	}
	a.fill = Aligned(nil, a.Type.Size)
	a.wideFill = a.asHole(sample)
	return a.stored.widen(a.fill, sample, []describe.Wide{a.wideFill})
}

// CheckMissing refuses an integer as the mark of missing samples, if a valid one could be read as the same float64.
func (a *Array) CheckMissing(text string) error {
	mark := a.asHole(a.parseSample([]byte(text)))
	isInteger := strings.Trim(text, "-0123456789") == ""
	if !isInteger || mark.Bits == 0 {
		return nil
	}
	// Reading refuses all other samples from 2⁵³ on.
	readable := []describe.Wide{a.wideFill, a.asHole(a.stored.sample(largestExact)), a.asHole(a.stored.sample(-largestExact))}
	for _, other := range append(readable, a.holes...) {
		if other.Value == mark.Value && other.Bits != mark.Bits {
			return fmt.Errorf("the missing value %s is not supported, since a float64 cannot tell it from a valid sample", text)
		}
	}
	return nil
}

// parseSample takes a number, null, "NaN", "Infinity", "-Infinity", or the bits in hexadecimal.
// It gives a stored sample in this machine's byte order, or nil.
func (a *Array) parseSample(value json.RawMessage) []byte {
	text, t := unquoted(value), a.stored
	if text == "" || text == "null" {
		return t.sample(0)
	}
	if digits, isBits := strings.CutPrefix(text, "0x"); isBits {
		return parseBits(digits, t.Size)
	}
	// These would lose digits in a float64.
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil && t.name == "int64" {
		return binary.NativeEndian.AppendUint64(nil, uint64(whole))
	}
	if whole, err := strconv.ParseUint(text, 10, 64); err == nil && t.name == "uint64" {
		return binary.NativeEndian.AppendUint64(nil, whole)
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || t.Kind != array.Floating && !a.Holds(number) {
		return nil
	}
	return t.sample(number)
}

func parseBits(digits string, size int) []byte {
	sample, err := hex.DecodeString(digits)
	if err != nil || len(sample) != size {
		return nil
	}
	if isSwapped(true) {
		endian.Swap(sample, size)
	}
	return sample
}

// asHole is the zero value for any sample but an integer past 2⁵³.
func (a *Array) asHole(sample []byte) describe.Wide {
	if len(sample) != 8 {
		return describe.Wide{}
	}
	bits := binary.NativeEndian.Uint64(sample)
	value := float64(bits)
	if a.stored.Kind == array.Signed {
		value = float64(int64(bits))
	}
	if !describe.IsWide(value, a.stored.Number()) {
		return describe.Wide{}
	}
	return describe.Wide{Bits: bits, Value: value}
}

// addHole lets a sample's nearest float64 stand for it, unless that stands for another already.
func (a *Array) addHole(sample []byte) {
	hole := a.asHole(sample)
	isTaken := slices.ContainsFunc(a.holes, func(other describe.Wide) bool { return other.Value == hole.Value })
	if hole.Bits != 0 && !isTaken {
		a.holes = append(a.holes, hole)
	}
}
