package compose

import (
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// destination is the numbers that a call can store. It takes and gives them as the source's.
type destination struct {
	format             simd.Format
	white, sourceWhite float64
}

func (d destination) stored(value float64) float64 { return rescaled(value, d.sourceWhite, d.white) }

func rescaled(value, from, to float64) float64 {
	if from == to { // the product might overflow
		return value
	}
	return value * to / from
}

func (d destination) holds(value float64) bool { return d.format.Holds(d.stored(value)) }

// next is the stored number beside one, in the direction of sign. It is NaN if there is no finite one.
func (d destination) next(stored, sign float64) float64 {
	next := stored + sign
	switch d.format {
	case simd.Float64:
		next = math.Nextafter(stored, sign*math.Inf(1))
	case simd.Float32:
		next = float64(math.Nextafter32(float32(stored), float32(sign*math.Inf(1))))
	case simd.Uint8, simd.Uint16, simd.BigEndian16, simd.Int16, simd.Fixed16, simd.Product16:
	}
	if math.IsInf(next, 0) || !d.format.Holds(next) {
		return math.NaN()
	}
	return next
}

// edge is how far numbers round to a stored one, in the direction of sign.
func (d destination) edge(stored, sign float64) float64 {
	switch next := d.next(stored, sign); {
	case math.IsNaN(next) && !d.format.Floating():
		return sign * math.Inf(1)
	case math.IsNaN(next), math.IsInf(stored, 0), d.format == simd.Float64:
		return stored
	default:
		return (stored + next) / 2
	}
}

// gapsAround has, for each of the values, the numbers that would be stored as it. They move to the
// nearest number that is none of the values.
func gapsAround[T simd.Float](d destination, values []float64) (gaps []simd.Gap[T]) {
	var taken []float64
	for _, value := range values {
		if !math.IsNaN(value) {
			taken = append(taken, d.stored(value))
		}
	}
	free := func(stored, sign float64) float64 {
		for slices.Contains(taken, stored) {
			stored = d.next(stored, sign)
		}
		return stored
	}
	asSource := func(stored float64) T { return T(rescaled(stored, d.white, d.sourceWhite)) }
	for _, stored := range taken {
		below, above := free(stored, -1), free(stored, 1)
		if math.IsNaN(below) {
			below = above
		}
		if math.IsNaN(above) {
			above = below
		}
		gaps = append(gaps, simd.Gap[T]{
			Low: asSource(d.edge(stored, -1)), High: asSource(d.edge(stored, 1)),
			Pivot: asSource(below/2 + above/2), Below: asSource(below), Above: asSource(above),
		})
	}
	return gaps
}
