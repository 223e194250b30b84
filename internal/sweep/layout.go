package sweep

import "github.com/imfilter/imfilter/internal/raster"

// Layout says which axes of the grid a pass sees as Y and X, and which as channels. Vectors
// run along X, so a grid whose last axis is short needs another layout than the natural one.
type Layout = raster.Layout

// Natural is the layout of an image.
var Natural = raster.Natural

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
func (s Source) LayoutFor(reach Point) Layout {
	var filters [MaxAxes]bool
	for axis, distance := range reach {
		filters[axis] = distance > 0
	}
	return s.layout(filters, reach, false)
}

// layout merges short last axes into the pixel where the filter leaves them alone, or can mix
// them there. If rows are still short, it turns the grid so that they follow the longest axis.
func (s Source) layout(filters [MaxAxes]bool, reach Point, mixes bool) Layout {
	if s.Step != ones {
		return Natural
	}
	first := max(MaxAxes-s.Dims, 1)
	across, row := X, s.Channels*s.Size[X]
	for across > first && s.Size[across] <= mostMerged {
		limit := mostMerged
		switch {
		case filters[across] && (!mixes || s.small()):
			limit = 0
		case filters[across] && reach[across] <= cheapMix && (!s.Raw || s.Floating()):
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
	layout := Layout{Across: across, Merged: across < X}
	if s.Size[across] <= shortRow && row <= shortRow && !s.small() {
		layout = Layout{Across: s.longestAxis()}
	}
	layout.Down = s.downAxis(layout)
	return layout
}

func (s Source) longestAxis() int {
	longest := X
	for axis := X; axis >= 0; axis-- {
		if s.Size[axis] > s.Size[longest] {
			longest = axis
		}
	}
	return longest
}

// downAxis is the last axis that is free and long, or else the last that is free.
func (s Source) downAxis(layout Layout) int {
	down := -1
	for axis := X; axis >= 0; axis-- {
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

// arrange takes p from the grid's axes to those of a pass, with rest where there is none.
func arrange(layout Layout, p Point, rest int) (arranged Point) {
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

// restore is the reverse of arrange, with 0 on merged axes.
func restore(layout Layout, arranged Point) (p Point) {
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

func (s Source) mergedChannels(layout Layout) int {
	channels := s.Channels
	for axis := X; layout.Merges(axis); axis-- {
		channels *= s.Size[axis]
	}
	return channels
}

// InLayout is the source with the layout's axes and channels.
func (s Source) InLayout(layout Layout) Source {
	s.Channels = s.mergedChannels(layout)
	s.Size, s.Step = arrange(layout, s.Size, 1), arrange(layout, s.Step, 1)
	return s
}

// Arranged is the signal as a pass sees it in the layout.
func (in Signal) Arranged(layout Layout) Source {
	if layout == Natural {
		return in.Source
	}
	src := in.InLayout(layout)
	src.Raw = in.Raw && in.call.dst.Packed(layout) && spansMerged(layout, in.call.dst.Size(), in.Size)
	return src
}

// spansMerged reports whether a part has whole pixels in the layout.
func spansMerged(layout Layout, part, whole Point) bool {
	for axis := X; layout.Merges(axis); axis-- {
		if part[axis] != whole[axis] {
			return false
		}
	}
	return true
}
