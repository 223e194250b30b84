package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Reader gives the rows of a plane of one of a pass's inputs, in the format that the pass has
// declared. T is that format's type, or byte for the bytes of any format in native order.
type Reader[T simd.Element] struct{ in *input }

// input is a Reader without its type.
type input struct {
	edge
	tile         *Tile
	guide        bool // which the guard leaves alone
	down, across geom.Axis
	channels     int
	pixelBytes   int

	at      geom.Point // on the axes that are not the plane's
	outside bool       // all of the plane is the fill value
	// plane has the rows ys and the pixels xs, which are empty if a pixel stage makes them.
	plane  raster.Plane
	ys, xs geom.Span
	// realYs and realXs are the part of those that lies within the bounds.
	realYs, realXs geom.Span
	// verbatim says that the plane has the pass's format, if perhaps in the other byte order.
	verbatim bool
	// fillPixel is the fill in that format, once it has been needed.
	fillPixel []byte
}

// Read is the reader of the tile's own plane. Input 0 is the signal, and the guides follow it.
func Read[T simd.Element](t *Tile, number int) Reader[T] {
	pass, in := t.job.pass, &t.inputs.take(1, 4)[0]
	e := &pass.inputs[number]
	*in = input{edge: *e, tile: t, down: t.Down, across: t.Across, channels: t.channelsOf(e.node)}
	in.pixelBytes = in.channels * in.format.Size()
	in.guide = number > 0
	if in.guide {
		in.down.Border, in.across.Border = e.border, e.border
	}
	in.seek(geom.Point{})
	return Reader[T]{in}
}

// Pixel is the number of elements in a pixel.
func (r Reader[T]) Pixel() int { return pixelOf[T](r.in) }

func pixelOf[T simd.Element](in *input) int {
	return int(uint(in.pixelBytes) / uint(raster.SizeOf[T]()))
}

// Seek moves to the plane at an offset from the tile's first, on the axes other than Y and X.
// It reports whether that plane has samples, and is not all Fill.
func (r Reader[T]) Seek(offset geom.Point) (inside bool) {
	r.in.seek(offset)
	return !r.in.outside
}

func (in *input) seek(offset geom.Point) {
	t, pass := in.tile, in.tile.job.pass
	in.at, in.outside = t.box.Min(), false
	offset[geom.Y], offset[geom.X] = 0, 0
	if offset != (geom.Point{}) {
		for axis, distance := range geom.Restore(pass.layout, offset) {
			if distance == 0 {
				continue
			}
			index, ok := pass.axis(&in.edge, axis).Index(in.at[axis] + distance)
			in.at[axis], in.outside = index, in.outside || !ok
		}
	}
	kept := &t.job.frame.stored[in.node.id]
	if kept.view == nil {
		return
	}
	down, across := pass.layout.Down, pass.layout.Across
	in.plane = t.planeOf(in.node, &in.at)
	in.verbatim = in.plane.Format().Native() == in.format && !in.node.premultiply
	in.ys, in.xs = kept.box[down], kept.box[across]
	in.realYs = in.ys.Within(geom.Span{Hi: pass.source.Size[down]})
	in.realXs = in.xs.Within(geom.Span{Hi: pass.source.Size[across]})
	if t.job.joins {
		in.xs = geom.Span{Hi: t.Across.Length}
		in.realXs = in.xs
	}
}

func (in *input) holds(ys, xs geom.Span) bool { return in.realYs.Holds(ys) && in.realXs.Holds(xs) }

// QuickInPlace reports whether a Cursor gives the pixels xs where they lie, and a primitive can go
// down so many of those rows at a time without cache aliasing.
func (r Reader[T]) QuickInPlace(xs geom.Span, rows int) bool {
	return r.in.addressable() && r.in.realXs.Holds(xs) && !r.in.aliases(rows)
}

// aliases reports whether so many rows leave no room for as many outputs in the first cache.
func (in *input) aliases(rows int) bool {
	return simd.LinesInOneSet(rows, in.plane.Stride()) > simd.L1Ways/2
}

// Load fills padded rows with the pixels xs of the rows from y on. Both may lie anywhere: the
// border rule supplies what is outside.
func (r Reader[T]) Load(rows [][]T, y int, xs geom.Span) { load(r.in, rows, y, xs) }

func load[T simd.Element](in *input, rows [][]T, y int, xs geom.Span) {
	t, ys := in.tile, geom.Span{Lo: y, Hi: y + len(rows)}
	switch {
	case raster.SizeOf[T]() == 1 && in.format.Floating():
		ByFormat(in.format, loadBytesAs[float32], loadBytesAs[float64])(in, tableAs[byte](rows), y, xs)
		return
	case in.outside:
		fillRows(in, rows, xs)
	case t.stack.segment > 0:
		loadStacked(in, rows, y, xs)
	case ys.Lo >= 0 && ys.Hi <= in.down.Length:
		loadRealRows(in, rows, y, xs, in.across)
	default:
		loadAnyRows(in, rows, y, xs)
	}
	if t.guard != unguarded && !in.guide {
		guardRows(t, rows, xs.Len()*in.channels)
	}
}

func loadBytesAs[T simd.Float](in *input, rows [][]byte, y int, xs geom.Span) {
	for band := range slices.Chunk(rows, simd.Band) {
		load(in, borrowAs[T](&in.tile.spares, band, 0), y, xs)
		in.tile.spares.used--
		y += len(band)
	}
}

func fillOf[T simd.Element](in *input) []T {
	if in.fillPixel == nil {
		in.fillPixel = Scratch[byte](in.tile, in.pixelBytes)
		Paint(in.tile, in.fillPixel, in.format, in.fill)
	}
	return raster.SamplesOf[T](in.fillPixel)
}

func fillRows[T simd.Element](in *input, rows [][]T, xs geom.Span) {
	pixel := fillOf[T](in)
	fillPixels(rows, 0, xs.Len()*len(pixel), pixel)
}

func loadAnyRows[T simd.Element](in *input, rows [][]T, y int, xs geom.Span) {
	for len(rows) > 0 {
		count := 1
		if y >= 0 && y < in.down.Length {
			count = min(len(rows), in.down.Length-y)
		}
		if index, ok := in.down.Index(y); ok {
			loadRealRows(in, rows[:count], index, xs, in.across)
		} else {
			fillRows(in, rows[:count], xs)
		}
		rows, y = rows[count:], y+count
	}
}

// loadRealRows reads real rows that follow each other, with their border along the axis.
func loadRealRows[T simd.Element](in *input, rows [][]T, y int, xs geom.Span, across geom.Axis) {
	inside := xs.Within(geom.Span{Hi: across.Length})
	if inside == xs {
		loadRealPixels(in, rows, 0, y, xs)
		return
	}
	pixel := pixelOf[T](in)
	if inside.Len() > 0 {
		loadRealPixels(in, rows, (inside.Lo-xs.Lo)*pixel, y, inside)
	}
	var outside []T
	if across.Filled() {
		outside = fillOf[T](in)
	}
	extend(across, rows, xs, inside, pixel, outside, in, y)
}

// loadRealPixels puts them at rows[i][column:].
func loadRealPixels[T simd.Element](in *input, rows [][]T, column, y int, xs geom.Span) {
	t := in.tile
	switch {
	case in.holds(geom.Span{Lo: y, Hi: y + len(rows)}, xs):
		raster.Read(&in.plane, rows, column, y-in.ys.Lo, xs.Lo-in.xs.Lo, xs.Len(), in.node.premultiply, &t.buffers)
	case t.job.joins:
		for i := range rows {
			top, _, _ := find(in.ys, in.down.Length, y+i)
			raster.Read(&in.plane, rows[i:i+1], column, top, xs.Lo, xs.Len(), in.node.premultiply, &t.buffers)
		}
	default:
		readNode(t, in.node, &in.at, rows, column, y, xs)
	}
}

// Upcoming is the rows from y on, for a primitive to fetch early.
func (r Reader[T]) Upcoming(y int) Fetch { return r.in.upcoming(y, r.in.tile.Xs.Lo) }

// Fetch is rows that will be needed soon. It has no bytes unless they are float32 in memory.
type Fetch struct {
	Bytes  []byte
	Stride int
}

func (in *input) upcoming(y, x int) Fetch {
	t, n := in.tile, in.node
	for t.job.frame.stored[n.id].view == nil && n.pixels != nil { // a pixel stage will read its input
		n = n.inputs[0]
	}
	kept, layout := &t.job.frame.stored[n.id], t.job.pass.layout
	ys, xs := kept.box[layout.Down], kept.box[layout.Across]
	if in.outside || kept.view == nil || !ys.Has(y) || !xs.Has(x) {
		return Fetch{}
	}
	return fetchFrom(t.knownPlane(n, &in.at), y-ys.Lo, x-xs.Lo)
}

func fetchFrom(p *raster.Plane, y, x int) Fetch {
	if !p.Packed() || p.Format() != simd.Float32 {
		return Fetch{}
	}
	return Fetch{p.Bytes(y, x, 1), p.Stride()}
}
