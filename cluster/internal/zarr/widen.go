package zarr

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sync"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/raster"
)

// largestExact ends the run of integers that float64 has.
const largestExact = 1 << 53

func widenInt8(held, stored []byte, _ []describe.Wide) error {
	samples := raster.SamplesOf[int16](held)
	for i := range samples {
		samples[i] = int16(int8(stored[i]))
	}
	return nil
}

func widen32[T int32 | uint32](held, stored []byte, _ []describe.Wide) error {
	samples := raster.SamplesOf[float64](held)
	for i := range samples {
		samples[i] = float64(T(binary.NativeEndian.Uint32(stored[4*i:])))
	}
	return nil
}

func widen64[T int64 | uint64](held, stored []byte, holes []describe.Wide) error {
	samples := raster.SamplesOf[float64](held)
	for i := range samples {
		whole := T(binary.NativeEndian.Uint64(stored[8*i:]))
		samples[i] = float64(whole)
		isExact := whole <= largestExact && (whole >= 0 || int64(whole) >= -largestExact)
		if !isExact && !slices.Contains(holes, describe.Wide{Bits: uint64(whole), Value: samples[i]}) {
			return fmt.Errorf("the sample %d is past 2^53, where float64 does not have every integer", whole)
		}
	}
	return nil
}

// halves has the value of every float16.
var halves = sync.OnceValue(func() []float32 {
	const count = 1 << 16
	all := array.Allocate([]int{count}, array.Type{Kind: array.Floating, Size: 2})
	_ = all.Load(0, count, func(stored []byte) error { // only integers can fail
		for bits := range count {
			le.PutUint16(stored[2*bits:], uint16(bits))
		}
		return nil
	})
	return array.Samples[float32](all)
})

func widenHalf(held, stored []byte, _ []describe.Wide) error {
	samples, values := raster.SamplesOf[float32](held), halves()
	for i := range samples {
		samples[i] = values[binary.NativeEndian.Uint16(stored[2*i:])]
	}
	return nil
}

// narrow rounds samples to the stored type, in this machine's byte order. It may change held.
func (a *Array) narrow(stored, held []byte, noData *float64) error {
	row := a.Type.row(held)
	row.Stored = a.stored.Type
	// With nothing to apply, a filter only rounds valid samples away from noData.
	if err := (array.Filter{}).Run(row, noData); err != nil {
		return err
	}
	row.Store(stored, 0)
	for _, hole := range a.holes {
		for i, value := range raster.SamplesOf[float64](held) {
			if value == hole.Value {
				le.PutUint64(stored[8*i:], hole.Bits)
			}
		}
	}
	if isSwapped(false) {
		endian.Swap(stored, a.stored.Size)
	}
	return nil
}
