package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// stageSamples is the length in which pixel stages take rows, so that all their inputs stay
// in the first cache.
const stageSamples = 512

// longStageSamples is that for stages which need no copies of other signals' rows.
const longStageSamples = 4 * stageSamples

// evaluate is readNode for a pixel stage, which runs now.
func evaluate[T simd.Float](t *Tile, n *node, at *geom.Point, rows [][]T, column, y int, xs geom.Span) {
	channels, depth := t.channelsOf(n), t.spares.used
	evaluatePiece := ByFormat(n.format, evaluateAs[float32, T], evaluateAs[float64, T])
	samples := stageSamples
	if n.derives {
		samples = longStageSamples
	}
	if n.remakes() { // it cuts its own pieces
		samples = max(samples, stageSamples*n.channels)
	}
	for band := range slices.Chunk(rows, simd.Band) {
		for piece := range geom.Pieces(xs, PiecePixels(samples, channels)) {
			evaluatePiece(t, n, at, band, column+(piece.Lo-xs.Lo)*channels, y, piece)
			t.spares.used = depth
		}
		y += len(band)
	}
}

// evaluateAs makes up to a Band of rows of a stage whose own type is Own.
func evaluateAs[Own, T simd.Float](t *Tile, n *node, at *geom.Point, band [][]T, column, y int, xs geom.Span) {
	samples := xs.Len() * t.channelsOf(n)
	// A stage that writes whole blocks must not reach what lies beside the piece.
	inPlace := raster.SizeOf[Own]() == raster.SizeOf[T]() && (samples%simd.Block == 0 || n.remakes())
	var own [][]Own
	var memory simd.Samples
	if inPlace {
		own = borrowAs[Own](&t.spares, band, column)
	} else {
		own, memory = borrow[Own](&t.spares, len(band), samples)
	}
	if !n.derives {
		readNode(t, n.inputs[0], at, own, 0, y, xs)
	}
	runPixels(t, n, at, own, !n.derives, y, xs)
	if !inPlace {
		simd.Widen(band, column, memory, samples, false)
	}
}

// runPixels runs a pixel stage on up to a Band of rows, which have its first input if they are loaded.
func runPixels[T simd.Float](t *Tile, n *node, at *geom.Point, rows [][]T, loaded bool, y int, xs geom.Span) {
	s, depth, inputs := &t.spares, t.spares.used, n.inputs
	if loaded {
		inputs = inputs[1:]
	}
	if loaded && n.derives {
		borrowAs[T](s, rows, 0)
	}
	for _, other := range inputs {
		needsPadding := xs.Len()*t.channelsOf(other)%simd.Block != 0 && (!n.remakes() || other.channels == 1)
		if !n.readsOnly || needsPadding || !borrowStored[T](t, other, at, geom.Span{Lo: y, Hi: y + len(rows)}, xs) {
			room, _ := borrow[T](s, len(rows), xs.Len()*max(t.channelsOf(other), t.channelsOf(n)))
			readNode(t, other, at, room, 0, y, xs)
		}
	}
	if n.remakes() {
		borrowOneRow[T](s, n.room)
	}
	run, _ := n.pixels.(PixelFunc[T])
	s.others = slices.Grow(s.others[:0], s.used-depth)
	others, pixels := tableAs[T](s.others[:s.used-depth]), xs.Len()*t.job.merged
	for i, row := range rows {
		for k, band := range s.bands[depth:s.used] {
			others[k] = tableAs[T](band.rows[:])[i]
		}
		run(row, others, pixels)
	}
	s.used = depth
}

// borrowStored borrows a node's rows where they lie, if they are T there.
func borrowStored[T simd.Float](t *Tile, n *node, at *geom.Point, ys, xs geom.Span) (ok bool) {
	kept, layout := &t.job.frame.stored[n.id], t.job.pass.layout
	if kept.view == nil || n.premultiply {
		return false
	}
	plane, down, across := t.knownPlane(n, at), kept.box[layout.Down], kept.box[layout.Across]
	if !plane.Packed() || plane.Format() != simd.FormatOf[T]() || !down.Holds(ys) || !across.Holds(xs) {
		return false
	}
	raster.PointAt(plane, borrowTable[T](&t.spares)[:ys.Len()], 1, ys.Lo-down.Lo, xs.Lo-across.Lo, xs.Len())
	return true
}

// finishPixels runs the pixel stages that follow the pass on its real rows from y on.
func finishPixels[T simd.Float](t *Tile, rows [][]T, y int, xs geom.Span) {
	samples := stageSamples
	if !slices.ContainsFunc(t.job.maps, func(n *node) bool { return !n.readsOnly && len(n.inputs) > 1 }) {
		samples = longStageSamples
	}
	for band := range slices.Chunk(rows, simd.Band) {
		for piece := range geom.Pieces(xs, PiecePixels(samples, t.Channels)) {
			own := borrowAs[T](&t.spares, band, (piece.Lo-xs.Lo)*t.Channels)
			for _, n := range t.job.maps {
				runPixels(t, n, &t.at, own, true, y, piece)
			}
			t.spares.used--
		}
		y += len(band)
	}
}

// finishStoredPixels is finishPixels for a band that is in the destination already. The pass has then
// waited for that memory while it computed, which a copy afterwards could not do.
func (t *Tile) finishStoredPixels(b *Band, stored simd.Samples) {
	if len(t.job.maps) == 0 {
		return
	}
	whole := b.Xs
	whole.Hi -= whole.Len() % BlockPixels(t.Channels)
	rest := geom.Span{Lo: whole.Hi, Hi: b.Xs.Hi}
	rows := borrowTable[float32](&t.spares)[:]
	for i := range rows {
		rows[i] = raster.SamplesOf[float32](stored.Bytes[i*stored.Stride:][:b.Xs.Len()*t.out.PixelBytes()])
	}
	together := 1
	if b.Step == 1 {
		together = simd.Band
	}
	for i := 0; i < simd.Band; i += together {
		y, padded := b.Y+i*b.Step, b.Scratch[:together]
		finishPixels(t, rows[i:i+together], y, whole)
		if rest.Len() == 0 {
			continue
		}
		for k, row := range padded {
			copy(row, rows[i+k][whole.Len()*t.Channels:])
		}
		writeFloats(t, padded, y, rest)
	}
	t.spares.used--
}

// Shortcut runs a pixel stage whose other signal is the source's bytes, and stores n samples of
// each row as bytes, in one step and with the same result. Where it cannot it returns false,
// and has not changed the rows.
type Shortcut func(dst simd.Samples, rows [][]float32, source simd.Samples, n int) bool

// WithShortcut gives one to the stage that Map has just added, with one other signal.
func (in Signal) WithShortcut(shortcut Shortcut) Signal {
	in.node.shortcut = shortcut
	return in
}

// storedByShortcut tries that of the step's only pixel stage.
func (t *Tile) storedByShortcut(rows [][]float32, y int, xs geom.Span) bool {
	j := t.job
	if len(j.maps) != 1 || j.maps[0].shortcut == nil || j.maps[0].inputs[1].view == nil {
		return false
	}
	source := j.maps[0].inputs[1]
	plane := t.knownPlane(source, &t.at)
	bytesToBytes := plane.Packed() && plane.Format() == simd.Uint8 && t.out.Packed() && t.out.Format() == simd.Uint8
	onlyDstHasAlpha := j.conversion.LimitsToAlpha() && !source.view.Meaning().Model.HasAlpha()
	if !bytesToBytes || onlyDstHasAlpha || !j.conversion.Direct() || t.stack.segment > 0 {
		return false
	}
	dst := t.out.Samples(y-t.corner.y, xs.Lo-t.corner.x)
	return j.maps[0].shortcut(dst, rows, plane.Samples(y, xs.Lo), xs.Len()*t.Channels)
}
