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
	extend(a, rows, xs, known, pixel, outside, nil, 0)
}

// extend is Extend where in, if not nil, supplies the real pixels that are not known, of the rows
// from y on.
func extend[T simd.Element](a geom.Axis, rows [][]T, xs, known geom.Span, pixel int, outside []T, in *input, y int) {
	for x := xs.Lo; x < xs.Hi; {
		gap := geom.Span{Lo: x, Hi: known.Lo}
		if x >= known.Lo {
			gap = geom.Span{Lo: max(x, known.Hi), Hi: xs.Hi}
		}
		if gap.Len() == 0 {
			return
		}
		to := (gap.Lo - xs.Lo) * pixel
		if a.Filled() {
			fillPixels(rows, to, gap.Len()*pixel, outside)
			x = gap.Hi
			continue
		}
		first, count, step := a.Stretch(gap)
		last := first + (count-1)*step
		if from := (geom.Span{Lo: min(first, last), Hi: max(first, last) + 1}); known.Holds(from) {
			copyPixels(rows, to, (first-xs.Lo)*pixel, pixel, count, step)
		} else {
			loadRealPixels(in, rows, to, y, from)
			spreadStretch(rows, to, pixel, count, step)
		}
		x = gap.Lo + count
	}
}

// fillPixels repeats a pattern over n elements of each row, from element to on.
func fillPixels[T simd.Element](rows [][]T, to, n int, pattern []T) {
	for i, row := range rows {
		if i == 0 {
			Repeat(row[to:][:n], pattern)
		} else {
			copy(row[to:][:n], rows[0][to:])
		}
	}
}

// spreadStretch turns the pixels that a stretch is a copy of, which lie at its start, into the stretch.
func spreadStretch[T simd.Element](rows [][]T, start, pixel, count, step int) {
	for _, row := range rows {
		switch stretch := row[start:][:count*pixel]; step {
		case 0:
			Repeat(stretch, stretch[:pixel])
		case -1:
			slices.Reverse(stretch)
			for samples := range slices.Chunk(stretch, pixel) {
				slices.Reverse(samples)
			}
		}
	}
}

// copyPixels sets count pixels from element to of each row on. They are copies of the pixel at
// from, and of those that follow it in steps of −1, 0 or 1 pixels.
func copyPixels[T simd.Element](rows [][]T, to, from, pixel, count, step int) {
	const few = 32 // are quicker to set one by one than to copy
	if count <= few || step < 0 {
		switch pixel * raster.SizeOf[T]() {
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
	size := int(unsafe.Sizeof(*new(P)))
	lowest := from + (count-1)*min(step, 0)*pixel
	end := max(from+(count-1)*max(step, 0)*pixel, to+(count-1)*pixel) + pixel
	for _, row := range rows {
		_ = row[lowest:end:len(row)]
		dst, src := unsafe.Pointer(&row[to]), unsafe.Pointer(&row[from])
		if step == 0 {
			value := *(*P)(src)
			for i := range count {
				*(*P)(unsafe.Add(dst, i*size)) = value
			}
			continue
		}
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
	pixel := Scratch[T](t, t.Channels*format.Size()/raster.SizeOf[T]())
	Paint(t, pixel, format, fill)
	return pixel
}
