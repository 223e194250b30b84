package sweep

import "github.com/imfilter/imfilter/internal/simd"

const rowsPerReport = 64

// Store writes the outputs xs, a part of t.Xs, of the rows from y on, and may change the
// rows. Those outside t.Ys are dropped.
func (t *Tile) Store(rows [][]float32, y int, xs Span) {
	ys := Span{max(y, t.Ys.Lo), min(y+len(rows), t.Ys.Hi)}
	if ys.Len() <= 0 {
		return
	}
	j := t.job
	rows = rows[ys.Lo-y : ys.Hi-y]
	if j.blends {
		for band := range Pieces(Span{0, len(rows)}, simd.Band) {
			t.blend(rows[band.Lo:band.Hi], ys.Lo+band.Lo, xs)
		}
	}
	t.out.Write(rows, ys.Lo-j.outBox.min[j.Axis], xs.Lo-j.outBox.min[X], xs.Len(), &j.conversion, &t.buffers)
	if xs.Hi == t.Xs.Hi {
		t.finished(len(rows))
	}
}

func (t *Tile) finished(rows int) {
	if t.unreported += rows; t.unreported >= rowsPerReport {
		t.reportProgress()
	}
}

// StoreBand has produce make the Band of rows y, y+step and so on, and stores them. Where
// it can, it lets produce write straight to the destination. scratch is a Band of rows.
func (t *Tile) StoreBand(scratch [][]float32, y, step int, produce func(*simd.Sink)) {
	j, sink := t.job, &t.sink
	sink.Rows, sink.Samples.Bytes = scratch, nil
	if !j.blends && y >= t.Ys.Lo && y+(simd.Band-1)*step < t.Ys.Hi {
		t.out.Aim(sink, y-j.outBox.min[j.Axis], t.Xs.Lo-j.outBox.min[X], step, &j.conversion)
	}
	produce(sink)
	switch {
	case sink.Samples.Bytes != nil:
		t.finished(simd.Band)
	case step == 1:
		t.Store(scratch, y, t.Xs)
	default:
		for i := range scratch {
			t.Store(scratch[i:i+1], y+i*step, t.Xs)
		}
	}
}

// blend brings in the source's own pixels: to sharpen them, and to keep their alpha.
func (t *Tile) blend(rows [][]float32, y int, xs Span) {
	c, n := t.job.call, xs.Len()*t.Channels
	for i, original := range t.loadOriginals(len(rows), y, xs) {
		if c.sharpen != nil {
			c.sharpen.Apply([][]float32{rows[i], original}, n, t.Channels)
		}
		if c.src.HasAlpha() {
			simd.CopyAlpha(rows[i], original, n)
		}
	}
}

// newSharpening makes row 0 of a table (1+amount)·row 1 − amount·row 0.
func newSharpening(amount float64) *simd.Gather {
	return simd.NewGather(simd.Sum, []simd.Step{{Groups: []simd.Group{
		{Weight: float32(1 + amount), Links: []simd.Link{{Row: 1}}},
		{Weight: float32(-amount), Links: []simd.Link{{Row: 0}}},
	}}})
}

func (t *Tile) loadOriginals(count, y int, xs Span) [][]float32 {
	c, axis := t.job.call, t.job.Axis
	if t.originals == nil {
		t.originals = t.Rows(simd.Band, t.Xs.Len()*c.step[X]*t.Channels)
	}
	plane, rows := c.src.Plane(t.at, axis), t.originals[:count]
	if c.step[axis] == 1 && c.step[X] == 1 {
		plane.Read(rows, 0, y, xs.Lo, xs.Len(), false, &t.buffers)
		return rows
	}
	for i, row := range rows {
		plane.Read(rows[i:i+1], 0, (y+i)*c.step[axis], xs.Lo*c.step[X], (xs.Len()-1)*c.step[X]+1, false, &t.buffers)
		for x := range xs.Len() {
			copy(row[x*t.Channels:][:t.Channels], row[x*c.step[X]*t.Channels:])
		}
	}
	return rows
}
