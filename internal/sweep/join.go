package sweep

// A pass down the columns of a volume finds each of its rows in another plane. Where the rows
// of a plane follow each other in memory, a tile joins several into one long row, which
// streams from memory far better.

// joinedRows is how many rows each tile of the box joins.
func (j *job) joinedRows(box *Box) int {
	pass := j.pass
	others := pass.Reach
	others[Y] = 0
	alone := others == Point{} && pass.step == ones && len(j.maps) == 0 && j.segment == 0
	if !alone || pass.layout.Across != X || pass.layout.Down >= Y {
		return 1
	}
	for _, h := range [...]*held{&j.frame.held[j.input.id], &j.out} {
		if h.view == nil || h.box[X] != box[X] || !h.box[Y].holds(box[Y]) || !h.view.Packed(Layout{Across: Y, Merged: true}) {
			return 1
		}
	}
	const longest = 4096 // samples
	width := min(pass.Width, StripWidth(longest, pass.channels))
	return max(width/box[X].Len(), 1)
}

func (t *Tile) join(rows int) {
	t.Xs = Span{0, rows * t.Xs.Len()}
	t.Across.Length = t.Xs.Hi
}
