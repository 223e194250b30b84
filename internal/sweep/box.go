package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/raster"
)

// Point has a value for each axis, aligned with the last.
type Point = raster.Point

// The axes of a Point.
const (
	MaxAxes = raster.MaxAxes
	Y       = raster.Y
	X       = raster.X
)

// Span is the positions from Lo up to but not including Hi.
type Span struct{ Lo, Hi int }

// Len is the number of positions.
func (s Span) Len() int { return s.Hi - s.Lo }

// Grow adds positions at both ends.
func (s Span) Grow(before, after int) Span { return Span{s.Lo - before, s.Hi + after} }

// Shift moves both ends.
func (s Span) Shift(by int) Span { return Span{s.Lo + by, s.Hi + by} }

// Union is the shortest span that holds both.
func (s Span) Union(other Span) Span { return Span{min(s.Lo, other.Lo), max(s.Hi, other.Hi)} }

// Within is the part that lies in other, or an empty span at the nearer end of s.
func (s Span) Within(other Span) Span {
	lo := min(max(s.Lo, other.Lo), s.Hi)
	return Span{lo, max(min(s.Hi, other.Hi), lo)}
}

func (s Span) has(i int) bool { return i >= s.Lo && i < s.Hi }

func (s Span) holds(other Span) bool { return other.Lo >= s.Lo && other.Hi <= s.Hi }

// Pieces cuts a span into pieces of the given size, and a shorter last one.
func Pieces(whole Span, size int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for lo := whole.Lo; lo < whole.Hi; {
			hi := lo + min(size, whole.Hi-lo)
			if !yield(Span{lo, hi}) {
				return
			}
			lo = hi
		}
	}
}

// Box is a span on each axis, counted from the source's origin. The zero Box is empty.
type Box [MaxAxes]Span

// BoxOf is the box of the given size from low on.
func BoxOf(low, size Point) (b Box) {
	for axis := range b {
		b[axis] = Span{low[axis], low[axis] + size[axis]}
	}
	return b
}

// Min is the first corner.
func (b *Box) Min() (low Point) {
	for axis, span := range b {
		low[axis] = span.Lo
	}
	return low
}

// Size is the length on each axis.
func (b *Box) Size() (size Point) {
	for axis, span := range b {
		size[axis] = span.Len()
	}
	return size
}

// Empty reports whether there are no pixels.
func (b *Box) Empty() bool {
	for _, span := range b {
		if span.Len() <= 0 {
			return true
		}
	}
	return false
}

// Include grows b to hold other.
func (b *Box) Include(other *Box) {
	switch {
	case other.Empty():
	case b.Empty():
		*b = *other
	default:
		for axis := range b {
			b[axis] = b[axis].Union(other[axis])
		}
	}
}

// around yields boxes that together are b without inner, which is a part of it or empty.
func (b *Box) around(inner *Box) iter.Seq[Box] {
	return func(yield func(Box) bool) {
		rest := *b
		if inner.Empty() {
			yield(rest)
			return
		}
		for axis, whole := range b {
			for _, side := range [...]Span{{whole.Lo, inner[axis].Lo}, {inner[axis].Hi, whole.Hi}} {
				rest[axis] = side
				if side.Len() > 0 && !yield(rest) {
					return
				}
			}
			rest[axis] = inner[axis]
		}
	}
}

// cells is a box cut into boxes of one size, and smaller ones at its far ends.
type cells struct {
	whole        Box
	size, counts Point
	missing      Point // from the first box on each axis
}

// cutAtMultiples is cut for boxes that start at multiples of their size.
func cutAtMultiples(whole *Box, size Point) cells {
	c := cells{whole: *whole, size: size}
	for axis, span := range whole {
		c.missing[axis] = span.Lo % size[axis]
		c.counts[axis] = divideUp(span.Len()+c.missing[axis], size[axis])
	}
	return c
}

func cut(whole *Box, size Point) cells {
	c := cells{whole: *whole, size: size}
	for axis, span := range whole {
		c.counts[axis] = divideUp(span.Len(), size[axis])
	}
	return c
}

func (c *cells) count() int { return int(c.counts.Product()) }

// at is the box with the given number, in array order.
func (c *cells) at(index int) Box {
	box := c.whole
	for axis := X; axis >= 0; axis-- {
		if count := c.counts[axis]; count > 1 {
			lo := box[axis].Lo - c.missing[axis] + index%count*c.size[axis]
			box[axis] = Span{max(lo, box[axis].Lo), lo + min(c.size[axis], box[axis].Hi-lo)}
			index /= count
		}
	}
	return box
}

// divideUp is for n > 0, however close to the largest int.
func divideUp(n, unit int) int { return (n-1)/unit + 1 }
