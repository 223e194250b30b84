package geom

import "iter"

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

// Around yields boxes that together are b without inner, which is a part of it or empty.
func (b *Box) Around(inner *Box) iter.Seq[Box] {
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

// Cells is a box cut into boxes of one size, and smaller ones at its far ends.
type Cells struct {
	Whole        Box
	Size, Counts Point
	missing      Point // by how much the first box on each axis is short
}

// CutAtMultiples is Cut for boxes that start at multiples of their size.
func CutAtMultiples(whole *Box, size Point) Cells {
	c := Cells{Whole: *whole, Size: size}
	for axis, span := range whole {
		c.missing[axis] = span.Lo % size[axis]
		c.Counts[axis] = DivideUp(span.Len()+c.missing[axis], size[axis])
	}
	return c
}

// Cut starts the boxes at the corner of the whole.
func Cut(whole *Box, size Point) Cells {
	c := Cells{Whole: *whole, Size: size}
	for axis, span := range whole {
		c.Counts[axis] = DivideUp(span.Len(), size[axis])
	}
	return c
}

// Count is the number of boxes.
func (c *Cells) Count() int { return int(c.Counts.Product()) }

// Middle is the number of a box in the middle.
func (c *Cells) Middle() (index int) {
	for _, count := range c.Counts {
		index = index*count + (count-1)/2
	}
	return index
}

// At is the box with the given number, in array order.
func (c *Cells) At(index int) Box {
	box := c.Whole
	for axis := X; axis >= 0; axis-- {
		if count := c.Counts[axis]; count > 1 {
			lo := box[axis].Lo - c.missing[axis] + index%count*c.Size[axis]
			box[axis] = Span{max(lo, box[axis].Lo), lo + min(c.Size[axis], box[axis].Hi-lo)}
			index /= count
		}
	}
	return box
}
