package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
)

// A pass down the columns of a volume finds each of its rows in another plane. Where the rows
// of a plane follow each other in memory, a tile joins several into one long row, which
// streams from memory far better.

// joinedRows is how many rows each tile of the box joins.
func (j *job) joinedRows(box *geom.Box) int {
	pass := j.pass
	others := pass.Reach
	others[geom.Y] = 0
	alone := others == geom.Point{} && pass.step == geom.Ones && len(j.maps) == 0 && len(pass.inputs) == 1 && j.segment == 0
	if !alone || pass.layout.Across != geom.X || pass.layout.Down >= geom.Y {
		return 1
	}
	for _, h := range [...]*stored{&j.frame.stored[j.input().id], &j.out} {
		if h.view == nil || h.box[geom.X] != box[geom.X] || !h.box[geom.Y].Holds(box[geom.Y]) || !h.view.Packed(geom.Layout{Across: geom.Y, Merged: true}) {
			return 1
		}
	}
	const longest = 4096 // samples
	width := min(pass.Width, StripWidth(longest, pass.channels))
	return max(width/box[geom.X].Len(), 1)
}

func (t *Tile) join(rows int) {
	t.Xs = geom.Span{Hi: rows * t.Xs.Len()}
	t.Across.Length = t.Xs.Hi
}
