package geom

import "github.com/imfilter/imfilter/internal/raster"

// Layout says which axes of the grid a pass sees as Y and X, and which as channels. Vectors
// run along X, so a grid whose last axis is short needs another layout than the natural one.
type Layout = raster.Layout

// Natural is the layout of an image.
var Natural = raster.Natural

// order lists for each axis of a pass the axis of the grid, or −1 if there is none.
func order(layout Layout) (axes Point) {
	axes[X], axes[Y] = layout.Across, layout.Down
	next := Y - 1
	for axis := X; axis >= 0; axis-- {
		if axis != layout.Across && axis != layout.Down && !layout.Merges(axis) {
			axes[next] = axis
			next--
		}
	}
	for ; next >= 0; next-- {
		axes[next] = -1
	}
	return axes
}

// Arrange takes p from the grid's axes to those of a pass, with rest where there is none.
func Arrange(layout Layout, p Point, rest int) (arranged Point) {
	if layout == Natural {
		return p
	}
	for axis, from := range order(layout) {
		arranged[axis] = rest
		if from >= 0 {
			arranged[axis] = p[from]
		}
	}
	return arranged
}

// Restore is the reverse of Arrange, with 0 on merged axes.
func Restore(layout Layout, arranged Point) (p Point) {
	if layout == Natural {
		return arranged
	}
	for axis, to := range order(layout) {
		if to >= 0 {
			p[to] = arranged[axis]
		}
	}
	return p
}

// SpansMerged reports whether a part has whole pixels in the layout.
func SpansMerged(layout Layout, part, whole Point) bool {
	for axis := X; layout.Merges(axis); axis-- {
		if part[axis] != whole[axis] {
			return false
		}
	}
	return true
}
