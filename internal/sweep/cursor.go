package sweep

import (
	"math"
	"unsafe"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Access says which rows a pass will ask for, of a [Cursor] or a [Writer].
type Access struct {
	Xs geom.Span
	// Height is the most rows at a time.
	Height int
	// Abreast, if not 0, is how many rows a primitive reads side by side. Those are copied if they
	// would alias in the first cache.
	Abreast int
	// Shortest is the fewest bytes that the pass's primitives work on. Shorter rows are padded copies.
	Shortest int
	// Early is how many rows a Cursor of one plane may load before they are asked for, to share the cost of a call.
	Early int
	// Interruptible says that a cancel may leave a Writer's rows partly made.
	Interruptible bool
}

// Padded is the Access.Shortest of primitives that always work in whole blocks.
const Padded = math.MaxInt

// leastRoom is the bytes that a copy needs, however short it is. Rows have padding besides.
func (a Access) leastRoom() int {
	if a.Shortest == Padded {
		return 0
	}
	return a.Shortest
}

// Cursor gives runs of an input's rows: where they lie if it can, and else from a ring that has the
// latest ones, so that going down loads each once.
type Cursor[T simd.Element] struct {
	// Stride is the bytes from one row to the next if they are read where they lie, or else 0.
	Stride int

	planes []input
	xs     geom.Span
	// loaded is the rows in the ring. In place, it is those that the guard has seen.
	loaded geom.Span
	ring   Ring[T]
	early  int
	// In place there is no ring, but a table that points at the rows listed.
	table  [][]T
	listed geom.Span
	filled []T // stands for all rows of the fill value
}

// listedAhead is how many more rows than it is asked for a Cursor lists, on its way down.
const listedAhead = 32

// Cursor is for the reader's plane.
func (r Reader[T]) Cursor(a Access) Cursor[T] { return newCursor[T](r.planes(nil), a) }

// planes is an input for each plane that a window reaches into, or without one for the reader's.
func (r Reader[T]) planes(w *geom.Window) []input {
	if w == nil || w.Planes() == 1 {
		return unsafe.Slice(r.in, 1)
	}
	planes := r.in.tile.inputs.take(w.Planes(), 4)[:0]
	for offset := range w.PlaneOffsets() {
		planes = append(planes, *r.in)
		planes[len(planes)-1].seek(offset)
	}
	return planes
}

func newCursor[T simd.Element](planes []input, a Access) Cursor[T] {
	in := &planes[0]
	c := Cursor[T]{planes: planes, xs: a.Xs}
	n := a.Xs.Len() * pixelOf[T](in)
	aliases := a.Abreast > simd.L1Ways && simd.LinesInOneSet(a.Abreast, in.plane.Stride()) > simd.L1Ways
	if in.addressable() && in.realXs.Holds(a.Xs) && n*raster.SizeOf[T]() >= a.Shortest && !aliases {
		c.Stride, c.table = max(in.plane.Stride(), 1), Table[T](in.tile, (a.Height+listedAhead)*len(planes))
	} else {
		c.early = a.Early
		c.ring = NewRing[T](in.tile, 0, a.Height+a.Early, len(planes), max(n, a.leastRoom()/raster.SizeOf[T]()))
	}
	return c
}

// addressable reports whether loading would only copy memory.
func (in *input) addressable() bool {
	t := in.tile
	return in.verbatim && in.plane.Packed() && !in.plane.Format().Swapped() && t.guard != shrunk && t.stack.segment == 0
}

// Rows is count rows from y on, which may lie anywhere. They must not be changed, and last until
// the next call.
func (c *Cursor[T]) Rows(y, count int) [][]T {
	if y < c.loaded.Lo || y > c.loaded.Hi {
		c.loaded, c.ring.End = geom.Span{Lo: y, Hi: y}, y
	}
	fresh := geom.Span{Lo: c.loaded.Hi, Hi: max(y+count, c.loaded.Hi)}
	layers := len(c.planes)
	if c.Stride == 0 {
		if fresh.Len() > 0 {
			fresh.Hi = max(fresh.Hi, min(fresh.Hi+c.early, c.planes[0].tile.Ys.Hi))
			c.push(fresh)
		}
		c.loaded = geom.Span{Lo: max(c.loaded.Lo, fresh.Hi-c.ring.size), Hi: fresh.Hi}
		return c.ring.From(y)[:count*layers]
	}
	if wanted := (geom.Span{Lo: y, Hi: y + count}); !c.listed.Holds(wanted) {
		c.list(wanted)
	}
	table := c.table[(y-c.listed.Lo)*layers:][:count*layers]
	if in := &c.planes[0]; in.tile.guard == checkingSamples && !in.guide && fresh.Len() > 0 {
		guardRows(in.tile, table[(fresh.Lo-y)*layers:], c.xs.Len()*in.channels)
	}
	c.loaded.Hi = fresh.Hi
	return table
}

// push loads rows into the ring.
func (c *Cursor[T]) push(ys geom.Span) {
	t, batch := c.planes[0].tile, simd.Band+c.early
	for top := ys.Lo; top < ys.Hi; top += batch {
		rows := c.ring.Push(min(batch, ys.Hi-top))
		switch {
		case top > ys.Lo && t.Stopped(): // a tall window's first rows take long
		case len(c.planes) == 1:
			load(&c.planes[0], rows, top, c.xs)
		default:
			room := borrowTable[T](&t.spares)
			for layer := range c.planes {
				load(&c.planes[layer], c.ring.Layer(rows, layer, room), top, c.xs)
			}
			t.spares.used--
		}
	}
}

// list fills the table from the wanted rows on.
func (c *Cursor[T]) list(wanted geom.Span) {
	if wanted.Lo >= c.listed.Lo && wanted.Lo <= c.listed.Hi {
		wanted.Hi = max(wanted.Hi, min(wanted.Hi+listedAhead, c.planes[0].realYs.Hi))
	}
	c.listed = wanted
	for layer := range c.planes {
		c.point(layer)
	}
}

// point sets a plane's entries of the table.
func (c *Cursor[T]) point(layer int) {
	in, layers, table, ys := &c.planes[layer], len(c.planes), c.table, c.listed
	left, width := c.xs.Lo-in.xs.Lo, c.xs.Len()
	inside := ys.Within(in.realYs)
	if in.outside {
		inside.Hi = inside.Lo
	}
	if inside.Len() > 0 {
		raster.PointAt(&in.plane, table[(inside.Lo-ys.Lo)*layers+layer:(inside.Hi-ys.Lo)*layers], layers, inside.Lo-in.ys.Lo, left, width)
	}
	if inside == ys {
		return
	}
	for _, gap := range [...]geom.Span{{Lo: ys.Lo, Hi: inside.Lo}, {Lo: inside.Hi, Hi: ys.Hi}} {
		var row []T
		for y := gap.Lo; y < gap.Hi; y++ {
			if y == gap.Lo || in.down.Border != grid.Clamp || y > 0 && y < in.down.Length {
				row = c.borderRow(in, y)
			}
			table[(y-ys.Lo)*layers+layer] = row
		}
	}
}

// borderRow is the row that stands at y. Beyond the pass's reach any row will do.
func (c *Cursor[T]) borderRow(in *input, y int) []T {
	index, inside := in.down.Index(y)
	offset, _, inMemory := find(in.ys, in.down.Length, index)
	if inside && inMemory && !in.outside {
		return raster.SamplesOf[T](in.plane.Bytes(offset, c.xs.Lo-in.xs.Lo, c.xs.Len()))
	}
	if c.filled == nil {
		c.filled = Scratch[T](in.tile, c.xs.Len()*pixelOf[T](in))
		Repeat(c.filled, fillOf[T](in))
	}
	return c.filled
}
