package similarity

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// layers says what a block has of each row: the source's channels, those of the guide unless they are
// the same, and the pixels' coverage if some may have less weight than others.
type layers struct {
	source, guide raster.Meaning
	// ownGuide says that the guide is the source, though it may have layers of its own.
	ownGuide, holes, ignores bool
	// guideScale is a power of two by which the guide's squares stay within range.
	guideScale float64

	firstOfGuide, coverage, count int
}

func layersOf(in *sweep.Source, guide *sweep.Signal, spread float64) layers {
	l := layers{source: in.Meaning, guide: in.Meaning, ownGuide: guide == nil, holes: in.Holes, ignores: in.Border == grid.Ignore}
	l.count, l.guideScale = in.Channels, 1
	const safeExponent = 30
	if _, exponent := math.Frexp(spread); exponent < -safeExponent || exponent > safeExponent {
		l.guideScale = math.Ldexp(1, -exponent)
	}
	if guide != nil {
		l.guide = guide.Meaning
	}
	if guide != nil || l.guideScale != 1 {
		l.firstOfGuide = l.count
		l.count += l.guide.Channels
	}
	if l.holes || l.ignores || l.source.Model.HasAlpha() || l.guide.Model.HasAlpha() {
		l.coverage = l.count
		l.count++
	}
	return l
}

// block is the samples that a rectangle of outputs reads.
type block[T simd.Float] struct {
	layers
	simd.Planes[T]
	window *geom.Window
	planes int
	ys, xs geom.Span
	left   int // where xs begins in a row
	// opaque says that all coverage is 1.
	opaque bool

	tile          *sweep.Tile
	values, edges sweep.Reader[T]
	pixels, table [][]T
}

const (
	// margin is the columns on either side of a block that runs of offsets may read, with no effect.
	margin = simd.Block
	// alignment is the floats of a vector at the usual CPU level.
	alignment = 8
)

// newBlock makes room for rectangles of up to so many outputs. Vectors are aligned from so many columns left of those.
func newBlock[T simd.Float](t *sweep.Tile, l layers, w *geom.Window, height, width, aligned int) block[T] {
	b := block[T]{layers: l, window: w, planes: w.Planes(), tile: t, values: sweep.Read[T](t, 0)}
	b.edges = b.values
	if !l.ownGuide {
		b.edges = sweep.Read[T](t, 1)
	}
	size := w.Size()
	columns := width + size[geom.X] - 1
	b.Pitch = sweep.Stride[T](columns + 2*margin)
	b.Samples = sweep.Scratch[T](t, (height+size[geom.Y]-1)*b.rowPitch())
	b.left = margin - (w.Before[geom.X]-aligned)%simd.Cell
	b.pixels = sweep.Rows[T](t, 1, columns*max(l.source.Channels, l.guide.Channels))
	b.table = sweep.Table[T](t, 1)
	return b
}

func (b *block[T]) rowPitch() int { return b.planes * b.count * b.Pitch }

// index is that of a sample. The plane is counted among those of the window.
func (b *block[T]) index(plane, layer, y, x int) int {
	return (((y-b.ys.Lo)*b.planes+plane)*b.count+layer)*b.Pitch + b.left + x - b.xs.Lo
}

// at is the layers from a sample on.
func (b *block[T]) at(plane, layer, y, x int) simd.Planes[T] {
	return b.From(0, b.index(plane, layer, y, x))
}

// load takes what the outputs read in the plane that lies at an offset from the tile's first.
func (b *block[T]) load(offset geom.Point, ys, xs geom.Span) {
	w := b.window
	b.ys, b.xs = ys.Grow(w.Before[geom.Y], w.After[geom.Y]), xs.Grow(w.Before[geom.X], w.After[geom.X])
	b.opaque = true
	plane := 0
	for further := range w.PlaneOffsets() {
		inside := b.values.Seek(offset.Plus(further))
		b.edges.Seek(offset.Plus(further))
		for y := range b.tile.Bands(b.ys, 1) {
			b.loadRow(b.at(plane, 0, y, b.xs.Lo), y, inside)
		}
		plane++
	}
}

func (b *block[T]) loadRow(row simd.Planes[T], y int, planeInside bool) {
	b.loadLayers(row, b.values, y)
	if b.firstOfGuide > 0 {
		guide := row.From(b.firstOfGuide, 0)
		b.loadLayers(guide, b.edges, y)
		for c := 0; c < b.guide.Colours() && b.guideScale != 1; c++ {
			simd.Divide(guide.Row(c), b.xs.Len(), T(1/b.guideScale))
		}
	}
	if b.coverage > 0 {
		b.cover(row, planeInside && y >= 0 && y < b.tile.Down.Length)
	}
}

func (b *block[T]) loadLayers(layers simd.Planes[T], from sweep.Reader[T], y int) {
	if from.Pixel() == 1 {
		from.Load(b.asTable(layers.Samples), y, b.xs)
		return
	}
	from.Load(b.pixels, y, b.xs)
	layers.Split(b.pixels[0], from.Pixel(), b.xs.Len())
}

// asTable lasts until the next call.
func (b *block[T]) asTable(row []T) [][]T {
	b.table[0] = row
	return b.table
}

// cover sets the coverage of a row from its alphas, and under Ignore from what lies outside.
func (b *block[T]) cover(row simd.Planes[T], rowInside bool) {
	coverage := row.Row(b.coverage)[:b.xs.Len()]
	sweep.Repeat(coverage, []T{1})
	if meaning := b.source; meaning.Model.HasAlpha() {
		b.fade(coverage, row.Row(meaning.Colours()), T(meaning.White))
	}
	if b.guide.Model.HasAlpha() && !b.ownGuide {
		b.fade(coverage, row.Row(b.firstOfGuide+b.guide.Colours()), T(b.guide.White))
	}
	inside := b.xs.Within(geom.Span{Hi: b.tile.Across.Length})
	if !rowInside {
		inside.Hi = inside.Lo
	}
	if b.ignores && inside != b.xs {
		clear(coverage[:inside.Lo-b.xs.Lo])
		clear(coverage[inside.Hi-b.xs.Lo:])
		b.opaque = false
	}
}

func (b *block[T]) fade(coverage, alphas []T, white T) {
	if simd.Fade(coverage, alphas, white) {
		b.opaque = false
	}
}
