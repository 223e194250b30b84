package rank

import (
	"errors"
	"fmt"
	"iter"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

const (
	axisY, axisX = geom.Y, geom.X
	// mostCells is the size of the largest window, whose sorting takes about 200 MB.
	mostCells = 1 << 22
)

// support is the cells of a window that count. A pass sees the window as rows of width cells,
// of which those with the same y in all planes follow each other.
type support struct {
	geom.Window
	axes      int
	member    []bool // in the kernel's order
	count     int
	hasAnchor bool
	strides   geom.Point // in member
	// runs is the number of unbroken lines of members along each axis.
	runs                  geom.Point
	planes, height, width int
}

func supportOf(k *kernel.Kernel) (support, error) {
	w, err := sweep.WeightsOf(k)
	if err != nil {
		return support{}, err
	}
	if len(w.Values) > mostCells {
		return support{}, fmt.Errorf("the window %s has %d samples, past the limit of %d", w.Label(w.Axes), len(w.Values), mostCells)
	}
	s := support{Window: w.Window, axes: w.Axes, hasAnchor: w.HasAnchor(), member: make([]bool, len(w.Values))}
	for i, weight := range w.Values {
		if weight != 0 {
			s.member[i] = true
			s.count++
		}
	}
	if s.count == 0 {
		return support{}, errors.New("the kernel's support is empty: every weight is zero")
	}
	size := w.Size()
	for axis, stride := axisX, 1; axis >= 0; axis-- {
		s.strides[axis], s.runs[axis] = stride, s.count-s.neighbours(stride, size[axis])
		stride *= size[axis]
	}
	return s.arranged(geom.Natural), nil
}

// neighbours counts the members that follow another along an axis.
func (s *support) neighbours(stride, length int) (count int) {
	for first := 0; first < len(s.member) && length > 1; first += stride * length {
		for i := first + stride; i < first+stride*length; i++ {
			if s.member[i] && s.member[i-stride] {
				count++
			}
		}
	}
	return count
}

// arranged is the support as a pass sees it in the layout.
func (s support) arranged(layout geom.Layout) support {
	s.Window = s.Arranged(layout)
	s.strides, s.runs = geom.Arrange(layout, s.strides, 0), geom.Arrange(layout, s.runs, 0)
	size := s.Size()
	s.planes, s.height, s.width = s.Planes(), size[axisY], size[axisX]
	return s
}

func (s *support) isBox() bool { return s.count == len(s.member) }

// cell is a member of the support.
type cell struct {
	index     int // in member
	y, row, x int
}

// cells yields the members, a plane after another.
func (s *support) cells() iter.Seq[cell] {
	return func(yield func(cell) bool) {
		planes := s.Size()
		planes[axisY], planes[axisX] = 1, 1
		var at geom.Point
		for plane := range s.planes {
			first := 0
			for axis, i := range at {
				first += i * s.strides[axis]
			}
			for y := range s.height {
				for x := range s.width {
					index := first + y*s.strides[axisY] + x*s.strides[axisX]
					if s.member[index] && !yield(cell{index, y, y*s.planes + plane, x}) {
						return
					}
				}
			}
			at.Next(planes)
		}
	}
}

// ends reports whether c is the first of its run along axisY or axisX, and whether the last.
func (s *support) ends(c cell, axis int) (first, last bool) {
	at, length, stride := c.x, s.width, s.strides[axis]
	if axis == axisY {
		at, length = c.y, s.height
	}
	return at == 0 || !s.member[c.index-stride], at == length-1 || !s.member[c.index+stride]
}

// line counts the members that follow c without a gap, upwards for −1 and downwards for 1.
func (s *support) line(c cell, direction int) (count int) {
	for y := c.y + direction; y >= 0 && y < s.height && s.member[c.index+(y-c.y)*s.strides[axisY]]; y += direction {
		count++
	}
	return count
}

// anchorRow is the row of the window in which the output itself lies.
func (s *support) anchorRow() int {
	plane, size := 0, s.Size()
	for axis := range axisY {
		plane = plane*size[axis] + s.Before[axis]
	}
	return s.Before[axisY]*s.planes + plane
}
