package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// stack shows a part of one long row to a pass as rows of equal length. The pass takes them
// for the middle of a wide plane, so that it loads each one's halo, which is its neighbours.
type stack struct {
	segment int       // pixels; 0 if the tile is not a stack
	row     int       // that is cut up
	outputs geom.Span // of that row
	margin  int       // where a segment starts in the pass's coordinates
	axis    geom.Axis // along the row
}

func (t *Tile) stackRow(segment int) {
	// Whole segments keep the phase of a lattice.
	shift := t.Xs.Lo % segment
	margin := simd.RoundUp(2*t.job.pass.Reach[geom.X]+simd.Block, segment) + shift
	t.stack = stack{segment: segment, row: t.Ys.Lo, outputs: t.Xs, margin: margin, axis: t.Across}
	rows := geom.DivideUp(t.Xs.Len(), segment)
	t.Ys, t.Down = geom.Span{Hi: rows}, geom.Axis{Length: rows, Border: grid.Clamp}
	t.Xs, t.Across = geom.Span{Lo: margin, Hi: margin + segment}, geom.Axis{Length: 2*margin + segment, Border: grid.Clamp}
	t.out = t.out.Stacked(0, segment)
}

// along is where the pixels xs of the pass's row y lie in the long row.
func (s *stack) along(y int, xs geom.Span) geom.Span {
	return xs.Shift(s.outputs.Lo + y*s.segment - s.margin)
}

// lastRow is the outputs in the last of the pass's rows, if that is not whole.
func (s *stack) lastRow() geom.Span {
	return geom.Span{Lo: s.margin, Hi: s.margin + s.outputs.Len()%s.segment}
}

// loadStacked is load for a stack.
func loadStacked[T simd.Element](in *input, rows [][]T, y int, xs geom.Span) {
	t, s := in.tile, &in.tile.stack
	first, last := s.along(y, xs), s.along(y+len(rows)-1, xs)
	if in.holds(geom.Span{Lo: s.row, Hi: s.row + 1}, first.Union(last)) {
		stacked := in.plane.Stacked(s.row-in.ys.Lo, s.segment)
		raster.Read(&stacked, rows, 0, 0, first.Lo-in.xs.Lo, xs.Len(), in.node.premultiply, &t.buffers)
		return
	}
	pixel := pixelOf[T](in)
	for i, row := range rows {
		// No output depends on what lies further on.
		wanted := s.along(y+i, xs)
		needed := geom.Span{Lo: wanted.Lo, Hi: max(min(wanted.Hi, s.outputs.Hi+t.job.pass.Reach[geom.X]), wanted.Lo)}
		clear(row[needed.Len()*pixel : xs.Len()*pixel])
		if needed.Len() > 0 {
			loadRealRows(in, rows[i:i+1], s.row, needed, s.axis)
		}
	}
}

// wholeRows is the number of a tile's rows that have all their outputs.
func (t *Tile) wholeRows() int {
	if t.stack.segment == 0 {
		return t.Ys.Hi
	}
	return t.stack.outputs.Len() / t.stack.segment
}
