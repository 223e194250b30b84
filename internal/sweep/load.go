package sweep

import (
	"math"

	"github.com/imfilter/imfilter/internal/raster"
)

// input is a plane of the pass's input.
type input struct {
	at      Point // on the axes that are not the plane's
	outside bool  // all of it is the fill value
	// plane has the rows ys and the pixels xs, which are empty if a pixel stage makes them.
	plane  raster.Plane
	ys, xs Span
	// realYs and realXs are the part of those that lies within the bounds.
	realYs, realXs Span
}

func (in *input) direct(ys, xs Span) bool { return in.realYs.holds(ys) && in.realXs.holds(xs) }

// find locates the real position i of an axis among those that are held, and counts how many
// follow it there. If it is not held, count is the distance to one that is.
func find(held Span, length, i int) (offset, count int, ok bool) {
	if held.has(i) {
		return i - held.Lo, held.Hi - i, true
	}
	count = math.MaxInt
	for _, at := range [...]int{i - length, i, i + length} {
		if held.has(at) {
			return at - held.Lo, held.Hi - at, true
		}
		if at < held.Lo {
			count = min(count, held.Lo-at)
		}
	}
	return 0, count, false
}

// inputAt is the plane at the given offset from the tile's.
func (t *Tile) inputAt(offset Point) input {
	pass := t.job.pass
	in := input{at: t.at}
	if offset != (Point{}) {
		for axis, distance := range restore(pass.layout, offset) {
			if distance == 0 {
				continue
			}
			index, ok := pass.source.Axis(axis).Index(t.at[axis] + distance)
			if !ok {
				return input{outside: true}
			}
			in.at[axis] = index
		}
	}
	if h := &t.job.frame.held[t.job.input.id]; h.view != nil {
		in.plane = t.planeOf(t.job.input, &in.at)
		in.ys, in.xs = h.box[pass.layout.Down], h.box[pass.layout.Across]
		in.realYs = in.ys.Within(Span{0, pass.source.Size[pass.layout.Down]})
		in.realXs = in.xs.Within(Span{0, pass.source.Size[pass.layout.Across]})
	}
	if t.job.joins {
		in.xs, in.realXs = Span{0, t.Across.Length}, Span{0, t.Across.Length}
	}
	return in
}

// knownPlane is planeOf for pixel stages, which ask for the same few planes piece after piece.
func (t *Tile) knownPlane(n *node, at *Point) *raster.Plane {
	known := &t.planes[n.id%len(t.planes)]
	if known.node != n || known.at != *at {
		*known = nodePlane{n, *at, t.planeOf(n, at)}
	}
	return &known.plane
}

type nodePlane struct {
	node  *node
	at    Point
	plane raster.Plane
}

// planeOf is the plane of a held node that has the position at.
func (t *Tile) planeOf(n *node, at *Point) raster.Plane {
	h, layout := &t.job.frame.held[n.id], t.job.pass.layout
	var offset Point
	for axis, i := range at {
		if i != h.box[axis].Lo && axis != layout.Down && axis != layout.Across {
			offset[axis], _, _ = find(h.box[axis], n.size[axis], i)
		}
	}
	return h.view.Plane(offset, layout)
}

// Load fills the rows with the pixels xs of the source's rows from y on. Both may lie
// anywhere: the border rule supplies what is outside.
func (t *Tile) Load(rows [][]float32, y int, xs Span) { t.load(&t.in, rows, y, xs) }

func (t *Tile) load(in *input, rows [][]float32, y int, xs Span) {
	switch {
	case in.outside:
		t.fillRows(rows, xs)
	case t.stack.segment > 0:
		t.loadStacked(in, rows, y, xs)
	case in.direct(Span{y, y + len(rows)}, xs):
		in.plane.Read(rows, 0, y-in.ys.Lo, xs.Lo-in.xs.Lo, xs.Len(), &t.reading, &t.buffers)
	default:
		t.loadBordered(in, rows, y, xs)
	}
	if t.guard != unguarded {
		t.guardRows(rows, xs.Len()*t.Channels)
	}
}

func (t *Tile) fillRows(rows [][]float32, xs Span) {
	for _, row := range rows {
		fillFloats(row[:xs.Len()*t.Channels], t.job.pass.source.Fill)
	}
}

func (t *Tile) loadBordered(in *input, rows [][]float32, y int, xs Span) {
	for len(rows) > 0 {
		count := 1
		if y >= 0 && y < t.Down.Length {
			count = min(len(rows), t.Down.Length-y)
		}
		if index, ok := t.Down.Index(y); ok {
			t.loadRows(in, rows[:count], index, xs, t.Across)
		} else {
			t.fillRows(rows[:count], xs)
		}
		rows, y = rows[count:], y+count
	}
}

// loadRows reads real rows that follow each other, with their border along the axis.
func (t *Tile) loadRows(in *input, rows [][]float32, y int, xs Span, across Axis) {
	read := func(column int, from Span) {
		if in.direct(Span{y, y + len(rows)}, from) {
			in.plane.Read(rows, column, y-in.ys.Lo, from.Lo-in.xs.Lo, from.Len(), &t.reading, &t.buffers)
			return
		}
		if t.job.joins {
			for i := range rows {
				in.plane.Read(rows[i:i+1], column, t.heldRow(y+i), from.Lo, from.Len(), &t.reading, &t.buffers)
			}
			return
		}
		t.read(t.job.input, &in.at, rows, column, y, from)
	}
	inside := xs.Within(Span{0, across.Length})
	if inside.Len() > 0 {
		read((inside.Lo-xs.Lo)*t.Channels, inside)
	}
	fill := func(gap []float32) { fillFloats(gap, t.job.pass.source.Fill) }
	extend(across, rows, xs, inside, t.Channels, read, fill)
}

// channelsOf is the number of a node's samples in a pixel of the pass.
func (t *Tile) channelsOf(n *node) int { return t.job.merged * n.channels }

// read puts real pixels of any node at rows[i][column:].
func (t *Tile) read(n *node, at *Point, rows [][]float32, column, y int, xs Span) {
	h := &t.job.frame.held[n.id]
	if h.view == nil {
		t.evaluate(n, at, rows, column, y, xs)
		return
	}
	plane, layout := t.knownPlane(n, at), t.job.pass.layout
	channels := t.channelsOf(n)
	for len(rows) > 0 {
		top, height, rowsHeld := find(h.box[layout.Down], n.size[layout.Down], y)
		height = min(height, len(rows))
		for x := xs.Lo; x < xs.Hi; {
			left, width, pixelsHeld := find(h.box[layout.Across], n.size[layout.Across], x)
			width = min(width, xs.Hi-x)
			to := column + (x-xs.Lo)*channels
			if rowsHeld && pixelsHeld {
				plane.Read(rows[:height], to, top, left, width, &n.reading, &t.buffers)
			} else { // beyond the pass's reach
				for _, row := range rows[:height] {
					clear(row[to:][:width*channels])
				}
			}
			x += width
		}
		rows, y = rows[height:], y+height
	}
}

// Neighbour is a plane of the source beside the tile's own.
type Neighbour struct {
	tile *Tile
	in   input
}

// Neighbour is the plane at an offset on the axes other than Y and X.
func (t *Tile) Neighbour(offset Point) *Neighbour { return &Neighbour{t, t.inputAt(offset)} }

// Load is the tile's, for this plane.
func (n *Neighbour) Load(rows [][]float32, y int, xs Span) { n.tile.load(&n.in, rows, y, xs) }
