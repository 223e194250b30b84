package sweep

import "github.com/imfilter/imfilter/internal/simd"

// Store writes the outputs xs, a part of t.Xs, of the rows from y on, and may change the
// rows up to a whole Block. Those outside t.Ys are dropped.
func (t *Tile) Store(rows [][]float32, y int, xs Span) {
	ys := Span{y, y + len(rows)}.Within(t.Ys)
	if ys.Len() == 0 {
		return
	}
	rows = rows[ys.Lo-y : ys.Hi-y]
	t.mix(rows, xs.Len()*t.Channels)
	if t.guard == shrunk {
		unshrink(rows, xs.Len()*t.Channels)
	}
	whole := min(len(rows), t.wholeRows()-ys.Lo)
	if whole > 0 {
		t.write(rows[:whole], ys.Lo, xs)
	}
	if s := &t.stack; whole < len(rows) {
		last := xs.Within(Span{s.margin, s.margin + s.outputs.Len()%s.segment})
		if last.Len() > 0 {
			t.write(rows[whole:], ys.Hi-1, last)
		}
	}
	if xs.Hi == t.Xs.Hi {
		t.Finished(len(rows))
	}
}

func (t *Tile) write(rows [][]float32, y int, xs Span) {
	if t.storedByShortcut(rows, y, xs) {
		return
	}
	switch s := &t.stack; {
	case len(t.job.maps) == 0:
	case s.segment == 0:
		t.finishPixels(rows, y, xs)
	default:
		for i := range rows {
			t.finishPixels(rows[i:i+1], s.row, s.along(y+i, xs))
		}
	}
	t.out.Write(rows, y-t.corner.y, xs.Lo-t.corner.x, xs.Len(), &t.conversion, &t.buffers)
}

// StoreBand has produce make the Band of rows y, y+step and so on, and stores them. Where
// it can, it lets produce write straight to the destination. scratch is a Band of rows.
func (t *Tile) StoreBand(scratch [][]float32, y, step int, produce func(*simd.Sink)) {
	t.sink.Lookout = nil
	t.storeBand(scratch, y, step, t.Xs, produce)
}

// StoreStrip is StoreBand for the outputs xs, a part of t.Xs, which a Stencil or Symmetric makes.
// Meanwhile that fetches the rows next, if there are any.
func (t *Tile) StoreStrip(scratch [][]float32, y int, xs Span, next simd.Samples, produce func(*simd.Sink)) {
	t.sink.Lookout = nil
	if next.Bytes != nil || t.guard == trusting {
		t.lookout.Reset(next.Bytes, next.Stride)
		t.sink.Lookout = &t.lookout
	}
	t.storeBand(scratch, y, 1, xs, produce)
	if t.guard == trusting && t.lookout.Alarmed() {
		t.doubt(y)
	}
}

func (t *Tile) storeBand(scratch [][]float32, y, step int, xs Span, produce func(*simd.Sink)) {
	sink := t.aim(y, y+(simd.Band-1)*step, step, xs)
	sink.Rows, sink.Stopper = scratch, t
	produce(sink)
	switch {
	case sink.Samples.Bytes != nil:
		if xs.Hi == t.Xs.Hi {
			t.Finished(simd.Band)
		}
	case step == 1:
		t.Store(scratch, y, xs)
	default:
		for i := range scratch {
			t.Store(scratch[i:i+1], y+i*step, xs)
		}
	}
}

// aim is a sink that has the destination's bytes if the rows y to last, which lie step apart,
// can go straight there.
func (t *Tile) aim(y, last, step int, xs Span) *simd.Sink {
	sink := &t.sink
	sink.Samples.Bytes = nil
	if len(t.job.maps)+len(t.job.pass.mixings) == 0 && t.guard != shrunk && y >= t.Ys.Lo && last < t.wholeRows() {
		t.out.Aim(sink, y-t.corner.y, xs.Lo-t.corner.x, step, &t.conversion)
	}
	return sink
}
