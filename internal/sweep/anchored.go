package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
)

// A pass with Pass.Anchored has tiles at fixed places in the source, which may span several
// planes. It computes each from all of its samples, and stores the part that is asked for.

// anchoredSize is Pass.Anchored in the grid's axes.
func anchoredSize(src Source, layout geom.Layout, anchored geom.Point) geom.Point {
	if anchored == (geom.Point{}) {
		return anchored
	}
	size := geom.Restore(layout, anchored)
	for axis, length := range size {
		if length == 0 || length > src.Size[axis] {
			size[axis] = src.Size[axis]
		}
	}
	return size
}

func (p *placedPass) isAnchored() bool { return p.anchored[geom.X] > 0 }

// wholeTiles grows a span of outputs to those that are computed for it.
func (p *placedPass) wholeTiles(axis int, span geom.Span) geom.Span {
	size, length := p.anchored[axis], p.source.Size[axis]
	switch {
	case size == 0:
		return span
	case !(geom.Span{Hi: length}).Holds(span): // it wraps
		return span.Grow(size-1, size-1)
	}
	last := (span.Hi - 1) / size * size
	return geom.Span{Lo: span.Lo / size * size, Hi: last + min(size, length-last)}
}

// tilesMet is how many tiles a block of the given length has a part of, on an axis.
func (p *placedPass) tilesMet(axis, length int) int {
	size := p.anchored[axis]
	if length%size == 0 {
		return length / size
	}
	return min(geom.DivideUp(length, size)+1, geom.DivideUp(p.source.Size[axis], size))
}

// anchoredTime is time for such a pass.
func (p *placedPass) anchoredTime(size geom.Point) float64 {
	const slower = 3 // than a pass that does little more than load and store
	time := slower * float64(p.source.Channels)
	for axis, length := range size {
		time *= float64(p.tilesMet(axis, length)) * float64(p.anchored[axis])
	}
	return time
}

// blockUnit is the length of which a block should be a multiple, so that it cuts no tile.
func (g *graph) blockUnit(axis int) int {
	unit := 1
	for _, s := range g.steps {
		if s.pass.isAnchored() {
			unit = s.pass.anchored[axis]
		}
	}
	return unit
}
