package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// rectangle is two lines, made ready for a source.
type rectangle struct {
	down, across axisWindow
	pyramid      pyramid
	chunk        int
	width        int // of a tile, in pixels
}

// rowBytesFor is the length of a tile's rows under a window of the given height, unless its width needs
// longer ones. Memory streams best in long rows, and so few rows may be there that short ones
// would not repay a tile's setting up.
func rowBytesFor(src sweep.Source, height int) int {
	const shortest, longest = 4 << 10, 16 << 10
	return max(min(simd.L2Bytes/height, longest), shortest, 64<<10/src.Size[geom.Y])
}

// widthFor is the fewest pixels of a tile that repay a window's halo. Under a huge window it
// is no more than the halo, which bounds scratch.
func widthFor(window int) int { return max(min(3*window, 1<<16), window) }

func newRectangle(down, across *axisWindow, src sweep.Source, adds bool, format simd.Format) *rectangle {
	r := &rectangle{down: down.folded(src.Axis(geom.Y), adds), across: across.folded(src.Axis(geom.X), adds)}
	r.pyramid = pyramidFor(r.across.Len(), adds)
	r.width = max(sweep.StripWidth(rowBytesFor(src, r.down.Len())/format.Size(), src.Channels), widthFor(r.across.reads(geom.Span{Hi: 1}).Len()))
	known := min(r.width+r.across.Len(), src.Size[geom.X])
	r.chunk = chunkFor(r.down.Len(), known*src.Channels*format.Size())
	return r
}

func (r *rectangle) pass(format simd.Format) sweep.Pass {
	return sweep.Pass{In: format, Out: format, Tiling: sweep.Tiling{Width: r.width, Height: max(1024, 16*r.down.Len()), Seamless: true}}
}

// stages is a rectangle at work: its columns fill a band, which is then combined across.
type stages[T simd.Element] struct {
	columns columns[T]
	band    *band[T]
	across  *across[T]
}

// newStages is for outputs at all of the centres, so many rows at a time at most. Beyond a
// Filled border, columns combine to outside.
func newStages[T simd.Element](j *job[T], r *rectangle, centres geom.Span, rows int, outside sweep.Fill) stages[T] {
	s := stripOf(j.tile.Across, r.across.reads(centres))
	rows = min(rows, simd.RoundUp(bandFor[T](s.all.Len()*j.pixel, simd.L1Bytes), simd.Band))
	b := newBand[T](j.tile, s, j.pixel, rows, unit[T](), 0)
	b.outside = sweep.Outside[T](j.tile, j.format, outside)
	return stages[T]{
		columns: newColumns(j, r.down.Span, s.known, r.chunk, rows),
		band:    b,
		across:  newAcross(r.pyramid, j.combiner, b, centres.Lo+r.across.Lo, centres.Len()),
	}
}

// fillBand makes the first count rows of the band from the windows around row y and on.
func (s *stages[T]) fillBand(y, count int) {
	s.columns.fill(s.band.inner[:count], y)
	s.band.extend(0, count)
}

// runExtreme does a job whose combiner is a maximum or a minimum.
func (r *rectangle) runExtreme(j *job[byte], out *extremeOutput) {
	t := j.tile
	s := newStages(j, r, t.Xs, t.Ys.Len(), t.Fill)
	height := len(s.band.rows)
	out.reserve(height)
	for y, count := range alignedBands(t, height) {
		s.fillBand(y, count)
		s.across.grow(count)
		out.store(s.across.outputs(out.Rows(y, count), out.Stride), y)
	}
}
