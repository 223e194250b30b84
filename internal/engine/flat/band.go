package flat

import (
	"unsafe"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// strip is the columns that a job reads. The border rule makes all from those that are known.
type strip struct {
	axis       sweep.Axis
	all, known sweep.Span
}

// stripOf has the wanted columns, some of which must be real.
func stripOf(axis sweep.Axis, wanted sweep.Span) strip {
	known := axis.Cover(wanted)
	return strip{axis, wanted.Union(known), known}
}

// band is rows of a strip that follow each other in memory, so that an operation along them
// can take them for one long row.
type band[T simd.Element] struct {
	strip
	tile          *sweep.Tile
	pixel, stride int
	memory        []T
	first         int   // where the first row starts in the memory
	rows, inner   [][]T // from the first of all pixels on, and from the first known one
	outside       []T   // pixels that lie beyond a Filled border
	// quads is the rows in groups of four bytes, if a pixel is whole ones: those move faster.
	quads [][]float32
}

// newBand has room for least elements from any pixel on, since no primitive works on fewer.
func newBand[T simd.Element](t *sweep.Tile, m medium[T], s strip, pixel, height, least int) *band[T] {
	// The known pixels start a cache line.
	before := (s.known.Lo - s.all.Lo) * pixel
	b := &band[T]{strip: s, tile: t, pixel: pixel, first: modulo(-before, 64/sizeOf[T]())}
	b.stride = strideFor[T](max(s.all.Len()*pixel, before+least))
	b.memory = m.take(b.first + height*b.stride + 2*least)
	b.rows = cut(m, b.memory[b.first:], height, b.stride)
	b.inner = cut(m, b.memory[b.first+before:], height, b.stride)
	if s.axis.Filled() && s.all != s.known {
		b.outside = m.take(max(s.known.Lo-s.all.Lo, s.all.Hi-s.known.Hi) * pixel)
	}
	if s.axis.Period() > 0 && pixel*sizeOf[T]()%4 == 0 {
		b.quads = t.Table(height)
		for i, row := range b.rows {
			b.quads[i] = unsafe.Slice((*float32)(unsafe.Pointer(&row[0])), len(row)*sizeOf[T]()/4)
		}
	}
	return b
}

// place is where pixel x of the first row lies in the memory.
func (b *band[T]) place(x int) int { return b.first + (x-b.all.Lo)*b.pixel }

// extend completes the band's rows from first up to last.
func (b *band[T]) extend(first, last int) {
	rows := b.rows[first:last]
	left, right, end := (b.known.Lo-b.all.Lo)*b.pixel, (b.known.Hi-b.all.Lo)*b.pixel, b.all.Len()*b.pixel
	switch {
	case b.all == b.known:
	case b.axis.Filled():
		for _, row := range rows {
			copy(row[:left], b.outside)
			copy(row[right:end], b.outside)
		}
	case b.axis.Border == grid.Clamp:
		for _, row := range rows {
			spread(row[:left], row[left:][:b.pixel])
			spread(row[right:end], row[right-b.pixel:right])
		}
	case b.quads != nil:
		sweep.Extend(b.axis, b.quads[first:last], b.all, b.known, b.pixel*sizeOf[T]()/4, sweep.Fill{})
	default:
		sweep.Extend(b.axis, rows, b.all, b.known, b.pixel, sweep.Fill{})
	}
}

// spread fills a gap with copies of a pixel.
func spread[T simd.Element](gap, pixel []T) {
	if len(pixel) > 1 || len(gap) > 64 {
		copy(gap, pixel)
		repeat(gap, len(pixel))
		return
	}
	sample := pixel[0]
	for ; len(gap) >= 8; gap = gap[8:] {
		*(*[8]T)(gap) = [8]T{sample, sample, sample, sample, sample, sample, sample, sample}
	}
	for i := range gap {
		gap[i] = sample
	}
}
