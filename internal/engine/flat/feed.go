package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// feed hands out a source's rows: in place where it can, and else from a ring of the latest
// that it has loaded.
type feed[T simd.Element] struct {
	medium medium[T]
	in     source[T]
	xs     sweep.Span
	n      int
	found  [][]T
	// stride is that of the last rows in bytes, if they were in place.
	stride int

	ring [][]T
	held sweep.Span
}

// newFeed is for up to size rows at a time.
func newFeed[T simd.Element](m medium[T], in source[T], xs sweep.Span, pixel, size int) *feed[T] {
	return &feed[T]{medium: m, in: in, xs: xs, n: xs.Len() * pixel, found: m.table(size)}
}

// rows is count rows from y on, each a unit long at least. They last until the next call.
func (f *feed[T]) rows(y, count int) [][]T {
	if f.n >= unit[T]() {
		var ok bool
		f.stride, ok = f.in.find(f.found[:count], y, f.xs)
		if ok {
			return f.found[:count]
		}
	}
	size := len(f.found)
	if f.ring == nil {
		f.ring = twice(f.medium, newRows(f.medium, size, f.n))
	}
	if y < f.held.Lo || y > f.held.Hi {
		f.held = sweep.Span{Lo: y, Hi: y}
	}
	for fresh := range sweep.Pieces(sweep.Span{Lo: f.held.Hi, Hi: y + count}, tallestBand) {
		f.in.load(f.ring[modulo(fresh.Lo, size):][:fresh.Len()], fresh.Lo, f.xs)
		f.held = sweep.Span{Lo: max(f.held.Lo, fresh.Hi-size), Hi: fresh.Hi}
	}
	return f.ring[modulo(y, size):][:count]
}

// modulo is never negative.
func modulo(i, period int) int {
	rest := i % period
	if rest < 0 {
		rest += period
	}
	return rest
}
