package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
)

const (
	// shortRow is the most samples of a row that leave most of a vector loop idle.
	shortRow = 32
	// shortAxis is the most rows for which a window's run-up outweighs its outputs.
	shortAxis = 24
	// longestMatrix is the most rows for which that holds if the window is longer than they are.
	longestMatrix = 48
	// cheapMix is the reach up to which mixing channels also beats rows of twice that length.
	cheapMix = 8
	// mostMerged is the most samples that are worth making one pixel of.
	mostMerged = 128
	// fewSamples is the size below which special plans for a shape do not repay their making.
	fewSamples = 1 << 15
)

func (s Source) small() bool { return s.Size.Product()*float64(s.Channels) < fewSamples }

// LayoutFor picks a layout with long rows for a pass of the given reach.
func (s Source) LayoutFor(reach geom.Point) geom.Layout {
	var filters [geom.MaxAxes]bool
	for axis, distance := range reach {
		filters[axis] = distance > 0
	}
	return s.layout(filters, reach, false)
}

// LayoutOfPixels is LayoutFor for a pass to which the channels of a pixel mean something, and which
// therefore merges no axes.
func (s Source) LayoutOfPixels() geom.Layout {
	if s.Size[geom.X] > shortRow || s.small() {
		return geom.Natural
	}
	layout := geom.Layout{Across: s.longestAxis()}
	layout.Down = s.downAxis(layout)
	return layout
}

// layout merges short last axes into the pixel where the filter leaves them alone, or can mix
// them there. If rows are still short, it turns the grid so that they follow the longest axis.
func (s Source) layout(filters [geom.MaxAxes]bool, reach geom.Point, mixes bool) geom.Layout {
	if s.Step != geom.Ones {
		return geom.Natural
	}
	first := max(geom.MaxAxes-s.Dims, 1)
	across, row := geom.X, s.Channels*s.Size[geom.X]
	for across > first && s.Size[across] <= mostMerged {
		limit := mostMerged
		switch {
		case filters[across] && (!mixes || s.small()):
			limit = 0
		case filters[across] && reach[across] <= cheapMix && !s.InIntegers():
			limit = 2 * shortRow
		case filters[across], across == first+1:
			limit = shortRow
		}
		if row > limit {
			break
		}
		across--
		row *= min(s.Size[across], mostMerged+1)
	}
	layout := geom.Layout{Across: across, Merged: across < geom.X}
	if s.Size[across] <= shortRow && row <= shortRow && !s.small() {
		layout = geom.Layout{Across: s.longestAxis()}
	}
	layout.Down = s.downAxis(layout)
	return layout
}

func (s Source) longestAxis() int {
	longest := geom.X
	for axis := geom.X; axis >= 0; axis-- {
		if s.Size[axis] > s.Size[longest] {
			longest = axis
		}
	}
	return longest
}

// downAxis is the last axis that is free and long, or else the last that is free.
func (s Source) downAxis(layout geom.Layout) int {
	down := -1
	for axis := geom.X; axis >= 0; axis-- {
		switch {
		case axis == layout.Across || layout.Merges(axis):
		case s.Size[axis] > shortAxis || s.small():
			return axis
		case down < 0:
			down = axis
		}
	}
	return down
}

func (s Source) mergedChannels(layout geom.Layout) int {
	channels := s.Channels
	for axis := geom.X; layout.Merges(axis); axis-- {
		channels *= s.Size[axis]
	}
	return channels
}

// InLayout is the source with the layout's axes and channels.
func (s Source) InLayout(layout geom.Layout) Source {
	s.Channels = s.mergedChannels(layout)
	s.Size, s.Step = geom.Arrange(layout, s.Size, 1), geom.Arrange(layout, s.Step, 1)
	return s
}

// Arranged is the signal as a pass sees it in the layout.
func (in Signal) Arranged(layout geom.Layout) Source {
	if layout == geom.Natural {
		return in.Source
	}
	src := in.InLayout(layout)
	if dst := &in.call.dst; !dst.Packed(layout) || !geom.SpansMerged(layout, dst.Size(), in.Size) {
		src.Precision = src.Arithmetic()
	}
	return src
}
