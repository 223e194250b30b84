package geom

import (
	"fmt"
	"iter"
	"strings"

	"github.com/imfilter/imfilter/internal/raster"
)

// Window is the offsets from an output that a filter reads, from −Before to After.
type Window struct{ Before, After Point }

// Reach is the further of both sides.
func (w Window) Reach() (reach Point) {
	for axis := range reach {
		reach[axis] = max(w.Before[axis], w.After[axis])
	}
	return reach
}

// Size is the number of offsets on each axis.
func (w Window) Size() (size Point) {
	for axis := range size {
		size[axis] = w.Before[axis] + 1 + w.After[axis]
	}
	return size
}

// Exceeds reports whether the window reaches further than a grid of that size is long.
func (w Window) Exceeds(size Point) bool {
	for axis, reach := range w.Reach() {
		if reach > size[axis] {
			return true
		}
	}
	return false
}

// WindowOf is the window of a shape around its anchor.
func WindowOf(shape, anchor []int) (w Window) {
	w.Before = raster.Pad(anchor, 0)
	for axis, length := range raster.Pad(shape, 1) {
		w.After[axis] = length - 1 - w.Before[axis]
	}
	return w
}

// Planes is the number of planes that the window reaches into.
func (w Window) Planes() int {
	planes := w.planes()
	return int(planes.Product())
}

func (w Window) planes() Point {
	size := w.Size()
	size[Y], size[X] = 1, 1
	return size
}

// PlaneOffsets yields the way from an output's plane to each of the Planes, in array order.
func (w Window) PlaneOffsets() iter.Seq[Point] {
	return func(yield func(Point) bool) {
		planes, first := w.planes(), w.Before
		first[Y], first[X] = 0, 0
		var at Point
		for more := true; more; more = at.Next(planes) {
			if !yield(at.Minus(first)) {
				return
			}
		}
	}
}

// Arranged is the window as a pass sees it in the layout.
func (w Window) Arranged(layout Layout) Window {
	return Window{Arrange(layout, w.Before, 0), Arrange(layout, w.After, 0)}
}

// Label is the window's size on the last axes, for a filter's name.
func (w Window) Label(axes int) string {
	size := w.Size()
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(size[MaxAxes-axes:]), "[]"), " ", "×")
}
