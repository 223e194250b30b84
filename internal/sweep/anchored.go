package sweep

// A pass with Pass.Anchored has tiles at fixed places in the source, which may span several
// planes. It computes each from all of its samples, and stores the part that is asked for.

// anchoredSize is Pass.Anchored in the grid's axes.
func anchoredSize(src Source, layout Layout, anchored Point) Point {
	if anchored == (Point{}) {
		return anchored
	}
	size := restore(layout, anchored)
	for axis, length := range size {
		if length == 0 || length > src.Size[axis] {
			size[axis] = src.Size[axis]
		}
	}
	return size
}

func (p *placedPass) isAnchored() bool { return p.anchored[X] > 0 }

// wholeTiles grows a span of outputs to those that are computed for it.
func (p *placedPass) wholeTiles(axis int, span Span) Span {
	size, length := p.anchored[axis], p.source.Size[axis]
	switch {
	case size == 0:
		return span
	case !(Span{0, length}).holds(span): // it wraps
		return span.Grow(size-1, size-1)
	}
	last := (span.Hi - 1) / size * size
	return Span{span.Lo / size * size, last + min(size, length-last)}
}

// tilesMet is how many tiles a block of the given length has a part of, on an axis.
func (p *placedPass) tilesMet(axis, length int) int {
	size := p.anchored[axis]
	if length%size == 0 {
		return length / size
	}
	return min(divideUp(length, size)+1, divideUp(p.source.Size[axis], size))
}

// anchoredTime is time for such a pass.
func (p *placedPass) anchoredTime(size Point) float64 {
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

// Outputs is the box to store, in the pass's axes.
func (t *Tile) Outputs() Box {
	layout := t.job.pass.layout
	return BoxOf(arrange(layout, t.box.Min(), 0), arrange(layout, t.box.Size(), 1))
}

// planeOffset is the way from the tile's plane to the one that has the position at.
func (t *Tile) planeOffset(at Point) Point {
	offset := at.Minus(arrange(t.job.pass.layout, t.at, 0))
	offset[Y], offset[X] = 0, 0
	return offset
}

// LoadAt is Load for n pixels from a position in any plane.
func (t *Tile) LoadAt(rows [][]float32, at Point, n int) {
	in := t.inputAt(t.planeOffset(at))
	t.load(&in, rows, at[Y], Span{at[X], at[X] + n})
}

// StoreAt is Store for n pixels from a position in any plane of Outputs.
func (t *Tile) StoreAt(rows [][]float32, at Point, n int) {
	offset := t.planeOffset(at)
	if offset != (Point{}) {
		t.at = t.at.Plus(restore(t.job.pass.layout, offset))
		t.aimAtPlane()
	}
	t.Store(rows, at[Y], Span{at[X], at[X] + n})
}
