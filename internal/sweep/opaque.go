package sweep

import (
	"math"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// WhereOpaque is for a filter on premultiplied colour that has a quicker plan for stored
// bytes. Straight bytes qualify only where they are opaque. There it uses the plan opaque,
// with Raw on offer, and elsewhere the plan general.
//
// The choice is made for fixed areas of the source, so that a region has the bits of the whole.
func (in Signal) WhereOpaque(opaque, general func(Signal) Signal) Signal {
	out := general(in)
	if !in.rawIfOpaque || out.node.pass == nil || out.node.inputs[0] != in.node {
		return out
	}
	in.Raw = true
	quick, slow := opaque(in).node, out.node.pass
	if quick.pass == nil || quick.inputs[0] != in.node || quick.pass.layout != Natural || slow.layout != Natural {
		return out
	}
	in.Raw = false
	return in.Then(Natural, either(&quick.pass.Pass, &slow.Pass))
}

// area is the size of the parts of the source that are opaque or not as a whole.
type area struct{ height, width int }

func either(opaque, general *Pass) Pass {
	reach := opaque.Reach
	size := area{simd.RoundUp(max(128, 2*reach[Y]), simd.Cell), simd.RoundUp(max(1024, 8*reach[X]), simd.Block)}
	pass := *opaque
	pass.Raw = true
	pass.Seamless = opaque.Seamless && general.Seamless
	pass.Reach[Y] = max(general.Reach[Y], reach[Y]+size.height)
	pass.Reach[X] = max(general.Reach[X], reach[X]+size.width)
	pass.Run = func(t *Tile) {
		whole := t.position
		defer func() { t.Ys, t.Xs = whole.Ys, whole.Xs }()
		for _, part := range t.sortAreas(size, reach) {
			t.reading, t.conversion = whole.reading, whole.conversion
			if !part.opaque {
				t.runPart(general, part.ys, part.xs)
				continue
			}
			t.reading.Premultiply = false
			t.conversion.IgnoreAlpha()
			t.runPart(opaque, part.ys, part.xs)
		}
	}
	return pass
}

// runPart runs a pass over a rectangle, in strips that suit it.
func (t *Tile) runPart(pass *Pass, ys, xs Span) {
	strips := max(1, (xs.Len()+pass.Width/2)/pass.Width)
	for strip := range Pieces(xs, simd.RoundUp(divideUp(xs.Len(), strips), BlockPixels(t.Channels))) {
		t.Ys, t.Xs = ys, strip
		t.resetScratch()
		pass.Run(t)
		t.reportProgress()
	}
}

type sortedArea struct {
	ys, xs Span
	opaque bool
}

// sortAreas cuts the tile into few rectangles, of areas that are all opaque within reach or
// all not.
func (t *Tile) sortAreas(size area, reach Point) []sortedArea {
	parts := t.areas[:0]
	for left := t.Xs.Lo / size.width * size.width; left < t.Xs.Hi; left += size.width {
		xs := Span{left, left + min(size.width, t.Across.Length-left)}
		search := search{tile: t, xs: t.Across.Cover(xs.Grow(reach[X], reach[X])), searched: math.MinInt, found: math.MinInt}
		column := len(parts)
		for top := t.Ys.Lo / size.height * size.height; top < t.Ys.Hi && !t.Stopped(); top += size.height {
			ys := Span{top, top + min(size.height, t.Down.Length-top)}
			next := sortedArea{ys.Within(t.Ys), xs.Within(t.Xs), search.opaque(ys.Grow(reach[Y], reach[Y]))}
			if last := len(parts) - 1; last >= column && parts[last].opaque == next.opaque {
				parts[last].ys.Hi = next.ys.Hi
			} else {
				parts = append(parts, next)
			}
		}
		if column > 0 && len(parts) == column+1 && parts[column-1].ys == t.Ys && parts[column-1].opaque == parts[column].opaque {
			parts[column-1].xs.Hi = parts[column].xs.Hi
			parts = parts[:column]
		}
	}
	t.areas = parts
	return parts
}

// search goes down a column of areas, and looks at no row twice.
type search struct {
	tile            *Tile
	xs              Span
	searched, found int // the end of the rows seen or not needed, and the last that is not opaque
}

func (s *search) opaque(ys Span) bool {
	t := s.tile
	ys = t.Down.Cover(ys)
	for y := max(ys.Lo, s.searched); y < ys.Hi && s.found < ys.Lo; y++ {
		row, _ := t.Down.Index(y)
		for run := range wrapped(t.Across.Length, s.xs) {
			if !raster.Opaque(t.in.plane.Bytes(row, run.Lo, run.Len())) {
				s.found = y
			}
		}
		s.searched = y + 1
	}
	return s.found < ys.Lo
}
