package sweep

import (
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// stored is a node's samples in memory. Under Wrap the box may stick out of the bounds, and
// holds there what lies at the far end.
type stored struct {
	view *raster.View
	box  geom.Box
}

// find locates the real position i of an axis among those in memory, and counts how many
// follow it there. If it is not among them, count is the distance to one that is.
func find(inMemory geom.Span, length, i int) (offset, count int, ok bool) {
	if inMemory.Has(i) {
		return i - inMemory.Lo, inMemory.Hi - i, true
	}
	count = math.MaxInt
	for _, at := range [...]int{i - length, i, i + length} {
		if inMemory.Has(at) {
			return at - inMemory.Lo, inMemory.Hi - at, true
		}
		if at < inMemory.Lo {
			count = min(count, inMemory.Lo-at)
		}
	}
	return 0, count, false
}

// planeOf is the plane of a stored node that has the position at.
func (t *Tile) planeOf(n *node, at *geom.Point) raster.Plane {
	kept, layout := &t.job.frame.stored[n.id], t.job.pass.layout
	var offset geom.Point
	for axis, i := range at {
		if i != kept.box[axis].Lo && axis != layout.Down && axis != layout.Across {
			offset[axis], _, _ = find(kept.box[axis], n.size[axis], i)
		}
	}
	return kept.view.Plane(offset, layout)
}

// knownPlane is planeOf for pixel stages, which ask for the same few planes piece after piece.
func (t *Tile) knownPlane(n *node, at *geom.Point) *raster.Plane {
	known := &t.planes[n.id%len(t.planes)]
	if known.node != n || known.at != *at {
		*known = nodePlane{n, *at, t.planeOf(n, at)}
	}
	return &known.plane
}

type nodePlane struct {
	node  *node
	at    geom.Point
	plane raster.Plane
}

// channelsOf is the number of a node's samples in a pixel of the pass.
func (t *Tile) channelsOf(n *node) int { return t.job.merged * n.channels }

// readNode puts real pixels of any node at rows[i][column:]. Unless T is a float, the node must
// be stored in T's format.
func readNode[T simd.Element](t *Tile, n *node, at *geom.Point, rows [][]T, column, y int, xs geom.Span) {
	kept := &t.job.frame.stored[n.id]
	switch {
	case kept.view != nil:
	case raster.SizeOf[T]() == 8:
		evaluate(t, n, at, tableAs[float64](rows), column, y, xs)
		return
	default:
		evaluate(t, n, at, tableAs[float32](rows), column, y, xs)
		return
	}
	plane, layout := t.knownPlane(n, at), t.job.pass.layout
	pixel := raster.PixelIn[T](plane, n.premultiply)
	for len(rows) > 0 {
		top, height, hasRows := find(kept.box[layout.Down], n.size[layout.Down], y)
		height = min(height, len(rows))
		for x := xs.Lo; x < xs.Hi; {
			left, width, hasPixels := find(kept.box[layout.Across], n.size[layout.Across], x)
			width = min(width, xs.Hi-x)
			to := column + (x-xs.Lo)*pixel
			if hasRows && hasPixels {
				raster.Read(plane, rows[:height], to, top, left, width, n.premultiply, &t.buffers)
			} else { // beyond the pass's reach
				for _, row := range rows[:height] {
					clear(row[to:][:width*pixel])
				}
			}
			x += width
		}
		rows, y = rows[height:], y+height
	}
}
