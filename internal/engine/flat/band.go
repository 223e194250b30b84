package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// strip is the columns that a job reads. The border rule makes all from those that are known.
type strip struct {
	axis       geom.Axis
	all, known geom.Span
}

// stripOf has the wanted columns, some of which must be real.
func stripOf(axis geom.Axis, wanted geom.Span) strip {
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
	outside       []T   // what repeats beyond a Filled border; the band's user sets it
}

// newBand has room for least elements from any pixel on, since no primitive works on fewer. lead is
// whole cache lines of further room at each end.
func newBand[T simd.Element](t *sweep.Tile, s strip, pixel, height, least, lead int) *band[T] {
	line, before := simd.CacheLine/raster.SizeOf[T](), (s.known.Lo-s.all.Lo)*pixel
	// The known pixels start a cache line.
	b := &band[T]{strip: s, tile: t, pixel: pixel, stride: strideOf[T](s, pixel, least), first: lead + geom.Modulo(-before, line)}
	b.memory = sweep.Scratch[T](t, b.first+height*b.stride+2*max(least, simd.Block)+lead)
	b.rows, b.inner = b.rowsFrom(b.first, height), b.rowsFrom(b.first+before, height)
	return b
}

// strideOf is that of a band. It is an odd number of cache lines, so that the rows do not alias.
func strideOf[T simd.Element](s strip, pixel, least int) int {
	line, before := simd.CacheLine/raster.SizeOf[T](), (s.known.Lo-s.all.Lo)*pixel
	return (geom.DivideUp(max(s.all.Len()*pixel, before+least)+max(unit[T](), simd.Block), line) | 1) * line
}

// rowsFrom lists so many rows from a place in the memory on.
func (b *band[T]) rowsFrom(place, count int) [][]T {
	rows := sweep.Table[T](b.tile, count)
	for i := range rows {
		start := place + i*b.stride
		rows[i] = b.memory[start:min(start+b.stride, len(b.memory))]
	}
	return rows
}

// place is where pixel x of the first row lies in the memory.
func (b *band[T]) place(x int) int { return b.first + (x-b.all.Lo)*b.pixel }

// extend completes the band's rows from first up to last.
func (b *band[T]) extend(first, last int) {
	if b.all != b.known {
		sweep.Extend(b.axis, b.rows[first:last], b.all, b.known, b.pixel, b.outside)
	}
}
