package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Writer takes a pass's outputs, in the format that the pass has declared. T is as for a [Reader].
// It runs the pixel stages that follow the pass, and converts to the destination's format, byte
// order and alpha.
//
// A pass either makes rows of its own and calls Store, or calls Reserve once and then fills the
// Rows that it is given, which are the destination itself where they can be.
type Writer[T simd.Element] struct {
	// Stride is the bytes from one of the Rows to the next if they are the destination, or else 0.
	Stride int

	tile    *Tile
	limits  bool // it must keep the colour of integers from passing their alpha
	xs      geom.Span
	table   [][]T
	doubles [][]float64 // a table for StoreDoubles
}

// Write is the writer of the tile's outputs.
func Write[T simd.Element](t *Tile) Writer[T] {
	return Writer[T]{tile: t, limits: t.job.verbatim && t.job.conversion.LimitsToAlpha()}
}

// Seek moves to the plane of Outputs at an offset from the first, on the axes other than Y and X.
func (w *Writer[T]) Seek(offset geom.Point) {
	t := w.tile
	offset[geom.Y], offset[geom.X] = 0, 0
	first := t.box.Min()
	at := first.Plus(geom.Restore(t.job.pass.layout, offset))
	if at != t.at {
		t.at = at
		t.aimAtPlane()
	}
}

// DelegateLimit reports whether colour must be kept from passing alpha, and leaves that to the
// pass, whose primitives do it on the way.
func (w *Writer[T]) DelegateLimit() (limits bool) {
	limits, w.limits = w.limits, false
	return limits
}

// Store writes the outputs xs, a part of the tile's, of the padded rows from y on, and may
// change the rows. Those outside the tile are dropped, and all once the call has been cancelled.
func (w *Writer[T]) Store(rows [][]T, y int, xs geom.Span) {
	t := w.tile
	ys := geom.Span{Lo: y, Hi: y + len(rows)}.Within(t.Ys)
	if ys.Len() == 0 || t.abandoned() {
		return
	}
	rows = rows[ys.Lo-y : ys.Hi-y]
	if t.job.pass.mixings != nil {
		t.mix(tableAs[float32](rows), xs.Len()*t.Channels)
	}
	if t.guard == shrunk {
		unshrink(rows, xs.Len()*t.Channels)
	}
	whole := min(len(rows), t.wholeRows()-ys.Lo)
	if whole > 0 {
		w.write(rows[:whole], ys.Lo, xs)
	}
	if whole < len(rows) {
		last := xs.Within(t.stack.lastRow())
		if last.Len() > 0 {
			w.write(rows[whole:], ys.Hi-1, last)
		}
	}
	t.finished(len(rows), xs)
}

func (w *Writer[T]) write(rows [][]T, y int, xs geom.Span) {
	t, j := w.tile, w.tile.job
	switch size := raster.SizeOf[T](); {
	case size == 4 && j.floats == simd.Float32:
		if !t.storedByShortcut(tableAs[float32](rows), y, xs) {
			writeFloats(t, tableAs[float32](rows), y, xs)
		}
	case size == 8 && j.floats == simd.Float64:
		writeFloats(t, tableAs[float64](rows), y, xs)
	case j.verbatim && !j.pass.Out.Floating():
		for i, row := range rows {
			bytes := raster.BytesOf(row)[:xs.Len()*t.out.PixelBytes()]
			w.finishBytes(bytes)
			t.out.SetBytes(bytes, y+i-t.corner.y, xs.Lo-t.corner.x, xs.Len())
		}
	case j.pass.Out == simd.Product16 && len(j.maps) == 0 && j.conversion.OnlyDividesByAlpha():
		raster.WriteProducts(&t.out, rows, y-t.corner.y, xs.Lo-t.corner.x, xs.Len(), &t.buffers)
	default:
		ByFormat(j.floats, convertAndWrite[float32, T], convertAndWrite[float64, T])(t, rows, y, xs)
	}
}

// finishBytes does to a row in the destination's format what is left to do.
func (w *Writer[T]) finishBytes(row []byte) {
	format := w.tile.out.Format()
	if w.limits {
		simd.TakeAlpha(row, row, len(row), format.Size())
	}
	if format.Swapped() {
		simd.SwapPairs(row, len(row))
	}
}

// convertAndWrite is writeFloats for rows in another format.
func convertAndWrite[F simd.Float, T simd.Element](t *Tile, rows [][]T, y int, xs geom.Span) {
	n, format := xs.Len()*t.Channels, t.job.pass.Out
	for band := range slices.Chunk(rows, simd.Band) {
		var floats [][]F
		if format == simd.FormatOf[F]() { // as bytes
			floats = borrowAs[F](&t.spares, band, 0)
		} else {
			floats, _ = borrow[F](&t.spares, len(band), n)
			for i, row := range band {
				simd.Widen(floats[i:i+1], 0, simd.Samples{Bytes: raster.BytesOf(row), Format: format}, n, false)
			}
		}
		writeFloats(t, floats, y, xs)
		t.spares.used--
		y += len(band)
	}
}

func writeFloats[F simd.Float](t *Tile, rows [][]F, y int, xs geom.Span) {
	switch s := &t.stack; {
	case len(t.job.maps) == 0:
	case s.segment == 0:
		finishPixels(t, rows, y, xs)
	default:
		for i := range rows {
			finishPixels(t, rows[i:i+1], s.row, s.along(y+i, xs))
		}
	}
	raster.Write(&t.out, rows, y-t.corner.y, xs.Lo-t.corner.x, xs.Len(), &t.job.conversion, &t.buffers)
}

// MostRows is the even number of rows that a primitive may write side by side without cache aliasing.
func (w *Writer[T]) MostRows() int {
	const many = 64
	rows, stride := many, w.tile.out.Stride()
	for w.tile.job.verbatim && rows > simd.L1Ways/2 && simd.LinesInOneSet(rows, stride) > simd.L1Ways/2 {
		rows /= 2
	}
	return rows
}

// Reserve prepares for Rows.
func (w *Writer[T]) Reserve(a Access) {
	t := w.tile
	samples, format := a.Xs.Len()*t.Channels, t.job.pass.Out
	w.xs, w.Stride = a.Xs, 0
	w.table = Table[T](t, a.Height)
	// Commit could not tell the results that it must swap from the old samples beside them.
	mayMixOrders := a.Interruptible && t.out.Format().Swapped()
	if t.job.verbatim && t.out.Packed() && t.stack.segment == 0 && t.guard != shrunk && samples*format.Size() >= a.Shortest && !mayMixOrders {
		w.Stride = max(t.out.Stride(), 1)
		return
	}
	// Pixel stages work in blocks of samples, which may be many elements each.
	bytes := max(simd.RoundUp(samples, simd.Block)*format.Size(), a.leastRoom())
	w.table = Rows[T](t, a.Height, bytes/raster.SizeOf[T]())
}

// Rows is where to make so many of the tile's rows, from y on. Commit must follow. Whatever a cancel
// may cut short must come before, unless it leaves only results in the rows.
func (w *Writer[T]) Rows(y, count int) [][]T {
	t, rows := w.tile, w.table[:count]
	switch {
	case w.Stride == 0:
	case t.abandoned():
		discarded := Rows[T](t, 1, w.xs.Len()*t.Channels*t.job.pass.Out.Size()/raster.SizeOf[T]())
		for i := range rows {
			rows[i] = discarded[0]
		}
	default:
		raster.PointAt(&t.out, rows, 1, y-t.corner.y, w.xs.Lo-t.corner.x, w.xs.Len())
	}
	return rows
}

// Commit stores what Rows last returned.
func (w *Writer[T]) Commit(rows [][]T, y int) {
	if w.Stride == 0 {
		w.Store(rows, y, w.xs)
		return
	}
	if w.limits || w.tile.out.Format().Swapped() {
		for _, row := range rows {
			w.finishBytes(raster.BytesOf(row))
		}
	}
	w.tile.finished(len(rows), w.xs)
}

// StoreDoubles has produce make so many rows from y on in the destination itself, if that takes a
// pass's Float32 as float64 with nothing else to do. It needs Reserve, and reports whether it did so.
func (w *Writer[T]) StoreDoubles(y, count int, produce func(rows [][]float64, stride int)) bool {
	t := w.tile
	widens := t.job.pass.Out == simd.Float32 && t.out.Format() == simd.Float64
	if !widens || t.stack.segment > 0 || t.aim(y, y+count-1, 1, w.xs).Samples.Bytes == nil {
		return false
	}
	if w.doubles == nil {
		w.doubles = Table[float64](t, len(w.table))
	}
	raster.PointAt(&t.out, w.doubles[:count], 1, y-t.corner.y, w.xs.Lo-t.corner.x, w.xs.Len())
	produce(w.doubles[:count], t.out.Stride())
	t.finished(count, w.xs)
	return true
}

// Upcoming is the destination's rows from y on, for a primitive to fetch early.
func (w *Writer[T]) Upcoming(y int) Fetch {
	t := w.tile
	if y < t.Ys.Lo || y >= t.wholeRows() {
		return Fetch{}
	}
	return fetchFrom(&t.out, y-t.corner.y, t.Xs.Lo-t.corner.x)
}

// Band is the outputs Xs of the rows Y, Y+Step and so on, for a primitive that has a simd.Sink.
type Band struct {
	Y, Step int
	Xs      geom.Span
	// Scratch is a simd.Band of padded rows.
	Scratch [][]float32
	// Fetch is the rows that a simd.Stencil or Symmetric should fetch meanwhile.
	Fetch Fetch
}

// StoreBand has produce make a band of a pass that writes Float32. Where it can, it lets produce
// convert its results and write them straight to the destination.
func (w *Writer[T]) StoreBand(b *Band, produce func(*simd.Sink)) {
	t := w.tile
	sink := t.aim(b.Y, b.Y+(simd.Band-1)*b.Step, b.Step, b.Xs)
	sink.Rows, sink.Stopper, sink.Monitor = b.Scratch, t, nil
	if b.Fetch.Bytes != nil || t.guard == checkingResults {
		t.monitor.Reset(b.Fetch.Bytes, b.Fetch.Stride)
		sink.Monitor = &t.monitor
	}
	produce(sink)
	switch scratch := tableAs[T](b.Scratch); {
	case sink.Samples.Bytes != nil:
		t.finishStoredPixels(b, sink.Samples)
		t.finished(simd.Band, b.Xs)
	case b.Step == 1:
		w.Store(scratch, b.Y, b.Xs)
	default:
		for i := range scratch {
			w.Store(scratch[i:i+1], b.Y+i*b.Step, b.Xs)
		}
	}
	if t.guard == checkingResults && t.monitor.Alarmed() {
		t.checkSamplesFrom(b.Y)
	}
}

// aim is a sink that has the destination's bytes if the rows y to last, which lie step apart,
// can go straight there.
func (t *Tile) aim(y, last, step int, xs geom.Span) *simd.Sink {
	sink := &t.sink
	sink.Samples.Bytes = nil
	mapsCanFollow := len(t.job.maps) == 0 || t.job.floats == simd.Float32 && t.out.Format() == simd.Float32 && t.stack.segment == 0
	if mapsCanFollow && len(t.job.pass.mixings) == 0 && t.guard != shrunk && y >= t.Ys.Lo && last < t.wholeRows() && !t.abandoned() {
		t.out.Aim(sink, y-t.corner.y, xs.Lo-t.corner.x, step, &t.job.conversion)
	}
	return sink
}
