package sweep

import (
	"slices"
	"unsafe"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Extend completes rows that hold the pixels xs, and have those of known already, by the
// border rule. known must Cover xs. A pixel has so many elements. Beyond a Filled border, outside
// repeats.
func Extend[T simd.Element](a geom.Axis, rows [][]T, xs, known geom.Span, pixel int, outside []T) {
	e := extension[T]{axis: a, rows: rows, xs: xs, known: known, pixel: pixel, outside: outside}
	e.run()
}

// extension is the arguments of Extend.
type extension[T simd.Element] struct {
	axis      geom.Axis
	rows      [][]T
	xs, known geom.Span
	pixel     int
	outside   []T
	// in, if not nil, supplies the real pixels that are not known, of the rows from y on.
	in *input
	y  int
}

func (e *extension[T]) run() {
	e.fill(geom.Span{Lo: e.xs.Lo, Hi: e.known.Lo})
	e.fill(geom.Span{Lo: e.known.Hi, Hi: e.xs.Hi})
}

func (e *extension[T]) fill(gap geom.Span) {
	for gap.Lo < gap.Hi {
		to := (gap.Lo - e.xs.Lo) * e.pixel
		if e.axis.Filled() {
			for _, row := range e.rows {
				Repeat(row[to:][:gap.Len()*e.pixel], e.outside)
			}
			return
		}
		first, count, step := e.axis.Stretch(gap)
		last := first + (count-1)*step
		from := geom.Span{Lo: min(first, last), Hi: max(first, last) + 1}
		if e.known.Holds(from) {
			copyPixels(e.rows, to, (first-e.xs.Lo)*e.pixel, e.pixel, count, step)
		} else {
			e.load(to, from, count, step)
		}
		gap.Lo += count
	}
}

// load makes a stretch from pixels that are not known.
func (e *extension[T]) load(to int, from geom.Span, count, step int) {
	loadRealPixels(e.in, e.rows, to, e.y, from)
	for _, row := range e.rows {
		switch stretch := row[to:][:count*e.pixel]; step {
		case 0:
			Repeat(stretch, stretch[:e.pixel])
		case -1:
			slices.Reverse(stretch)
			for pixel := range slices.Chunk(stretch, e.pixel) {
				slices.Reverse(pixel)
			}
		}
	}
}

// copyPixels sets count pixels from element to of each row on. They are copies of the pixel at
// from, and of those that follow it in steps of −1, 0 or 1 pixels.
func copyPixels[T simd.Element](rows [][]T, to, from, pixel, count, step int) {
	const few = 32 // are quicker to set one by one than to copy
	if count <= few || step < 0 {
		switch pixel * sizeOf[T]() {
		case 1:
			copyEach[[1]byte](rows, to, from, pixel, count, step)
			return
		case 2:
			copyEach[[2]byte](rows, to, from, pixel, count, step)
			return
		case 3:
			copyEach[[3]byte](rows, to, from, pixel, count, step)
			return
		case 4:
			copyEach[[4]byte](rows, to, from, pixel, count, step)
			return
		case 6:
			copyEach[[6]byte](rows, to, from, pixel, count, step)
			return
		case 8:
			copyEach[[8]byte](rows, to, from, pixel, count, step)
			return
		case 12:
			copyEach[[12]byte](rows, to, from, pixel, count, step)
			return
		case 16:
			copyEach[[16]byte](rows, to, from, pixel, count, step)
			return
		}
	}
	for _, row := range rows {
		switch stretch := row[to:][:count*pixel]; step {
		case 0:
			Repeat(stretch, row[from:][:pixel])
		case 1:
			copy(stretch, row[from:])
		default:
			for i := range count {
				copy(stretch[i*pixel:][:pixel], row[from-i*pixel:])
			}
		}
	}
}

type smallPixel interface {
	[1]byte | [2]byte | [3]byte | [4]byte | [6]byte | [8]byte | [12]byte | [16]byte
}

// copyEach is copyPixels for pixels of the size of P.
func copyEach[P smallPixel, T simd.Element](rows [][]T, to, from, pixel, count, step int) {
	last := from + (count-1)*step*pixel
	lowest, end := min(from, last), max(from, last, to+(count-1)*pixel)+pixel
	size := int(unsafe.Sizeof(*new(P)))
	for _, row := range rows {
		_ = row[lowest:end:len(row)]
		dst, src := unsafe.Pointer(&row[to]), unsafe.Pointer(&row[from])
		for i := range count {
			*(*P)(unsafe.Add(dst, i*size)) = *(*P)(unsafe.Add(src, i*size*step))
		}
	}
}

// Repeat fills a row with copies of a pattern, which may be its start.
func Repeat[T simd.Element](row, pattern []T) {
	for done := copy(row, pattern); done < len(row); done *= 2 {
		copy(row[done:], row[:done])
	}
}

// fillFloats fills a row of whole pixels.
func fillFloats[T simd.Float](row []T, fill Fill) {
	pixel := [4]T{T(fill.Colour), T(fill.Colour), T(fill.Colour), T(fill.Alpha)}
	if len(row)%4 == 0 {
		Repeat(row, pixel[:])
	} else {
		Repeat(row, pixel[:1])
	}
}

// Paint fills a row of whole pixels in a format. Integers saturate.
func Paint[T simd.Element](t *Tile, row []T, format simd.Format, fill Fill) {
	bytes := raster.BytesOf(row)
	period := 1
	if len(bytes)/format.Size()%4 == 0 {
		period = 4
	}
	values, _ := borrow[float64](&t.spares, 1, period)
	fillFloats(values[0][:period], fill)
	simd.Narrow(simd.Samples{Bytes: bytes, Format: format}, values, period, simd.IgnoreAlpha)
	t.spares.used--
	Repeat(bytes, bytes[:period*format.Size()])
}

// Outside is a pixel of fill for Extend, or nil unless the tile's border is Filled.
func Outside[T simd.Element](t *Tile, format simd.Format, fill Fill) []T {
	if !t.Across.Filled() {
		return nil
	}
	pixel := Scratch[T](t, t.Channels*format.Size()/sizeOf[T]())
	Paint(t, pixel, format, fill)
	return pixel
}
