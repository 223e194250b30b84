package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
)

// stack shows a part of one long row to a pass as rows of equal length. The pass takes them
// for the middle of a wide plane, so that it loads each one's halo, which is its neighbours.
type stack struct {
	segment int  // pixels; 0 if the tile is not a stack
	row     int  // that is cut up
	outputs Span // of that row
	margin  int  // where a segment starts in the pass's coordinates
	axis    Axis // along the row
}

func (t *Tile) stackRow(segment int) {
	// Whole segments keep the phase of a lattice.
	shift := t.Xs.Lo % segment
	margin := simd.RoundUp(2*t.job.pass.Reach[X]+simd.Block, segment) + shift
	t.stack = stack{segment: segment, row: t.Ys.Lo, outputs: t.Xs, margin: margin, axis: t.Across}
	rows := divideUp(t.Xs.Len(), segment)
	t.Ys, t.Down = Span{0, rows}, Axis{Length: rows, Border: grid.Clamp}
	t.Xs, t.Across = Span{margin, margin + segment}, Axis{Length: 2*margin + segment, Border: grid.Clamp}
	t.out = t.out.Stacked(0, segment)
}

// along is where the pixels xs of the pass's row y lie in the long row.
func (s *stack) along(y int, xs Span) Span {
	return xs.Shift(s.outputs.Lo + y*s.segment - s.margin)
}

// loadStacked is load for a stack.
func (t *Tile) loadStacked(in *input, rows [][]float32, y int, xs Span) {
	s := &t.stack
	first, last := s.along(y, xs), s.along(y+len(rows)-1, xs)
	if in.direct(Span{s.row, s.row + 1}, first.Union(last)) {
		stacked := in.plane.Stacked(s.row-in.ys.Lo, s.segment)
		stacked.Read(rows, 0, 0, first.Lo-in.xs.Lo, xs.Len(), &t.reading, &t.buffers)
		return
	}
	for i, row := range rows {
		// No output depends on what lies further on.
		wanted := s.along(y+i, xs)
		needed := Span{wanted.Lo, max(min(wanted.Hi, s.outputs.Hi+t.job.pass.Reach[X]), wanted.Lo)}
		clear(row[needed.Len()*t.Channels : xs.Len()*t.Channels])
		if needed.Len() > 0 {
			t.loadRows(in, rows[i:i+1], s.row, needed, s.axis)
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
