package flat

import (
	"iter"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// job is a tile, with what all parts of the work on it need.
type job[T simd.Element] struct {
	tile     *sweep.Tile
	in       sweep.Reader[T]
	format   simd.Format
	pixel    int // in elements
	combiner simd.Combiner
}

func newJob[T simd.Element](t *sweep.Tile, format simd.Format, c simd.Combiner) *job[T] {
	in := sweep.Read[T](t, 0)
	return &job[T]{tile: t, in: in, format: format, pixel: in.Pixel(), combiner: c}
}

// unit is the fewest elements that the primitives work on.
func unit[T simd.Element]() int { return simd.CombineBytes / raster.SizeOf[T]() }

// span is the number of elements to work on for so many pixels.
func (j *job[T]) span(pixels int) int { return max(pixels*j.pixel, unit[T]()) }

// access is for so many rows of the pixels xs at a time.
func access(xs geom.Span, height int) sweep.Access {
	return sweep.Access{Xs: xs, Height: height, Shortest: simd.CombineBytes}
}

const tallestBand = 16

// bandFor is how many rows of n elements fill so many bytes.
func bandFor[T simd.Element](n, bytes int) int {
	return min(max(bytes/(n*raster.SizeOf[T]()), 1), tallestBand)
}

// alignedBands yields the first row and the height of the tile's bands, until it is stopped. Where the
// height allows, they start at multiples of a simd.Band, as the groups of [columns] do.
func alignedBands(t *sweep.Tile, height int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		all := t.Ys
		if height%simd.Band == 0 {
			all.Lo -= all.Lo % simd.Band
		}
		for y := range t.Bands(all, height) {
			ys := geom.Span{Lo: y, Hi: y + height}.Within(t.Ys)
			if !yield(ys.Lo, ys.Len()) {
				return
			}
		}
	}
}

// ahead is the distance at which to fetch the band that follows so many rows. It is 0 where rows lie
// so close that the hardware follows them by itself.
func ahead(rows, stride int) int {
	const followed = 6 << 10 // as measured
	if stride < followed {
		return 0
	}
	return rows * stride
}
