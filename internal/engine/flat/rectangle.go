package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// rectangle is two lines, made ready for a source.
type rectangle struct {
	down, across line
	ladder       ladder
	chunk        int
	width        int // of a tile, in pixels
}

// rowBytes is the length of a tile's rows, unless the window needs longer ones.
const rowBytes = 4096

// rowBytesFor is longer where there are so few rows that a tile would not repay its setting up.
func rowBytesFor(src sweep.Source) int { return max(rowBytes, 64<<10/src.Size[sweep.Y]) }

// widthFor is the fewest pixels of a tile that repay a window's halo. Under a huge window it
// is no more than the halo, which bounds scratch.
func widthFor(window int) int { return max(min(3*window, 1<<16), window) }

func newRectangle(down, across *line, src sweep.Source, adds bool, sampleBytes int) *rectangle {
	r := &rectangle{down: down.folded(src.Axis(sweep.Y), adds), across: across.folded(src.Axis(sweep.X), adds)}
	r.ladder = ladderFor(r.across.Len(), adds)
	r.width = max(sweep.StripWidth(rowBytesFor(src)/sampleBytes, src.Channels), widthFor(r.across.reads(sweep.Span{Hi: 1}).Len()))
	known := min(r.width+r.across.Len(), src.Size[sweep.X])
	r.chunk = chunkFor(r.down.Len(), known*src.Channels*sampleBytes)
	return r
}

func (r *rectangle) pass(run func(*sweep.Tile)) sweep.Pass {
	return sweep.Pass{Width: r.width, Height: max(1024, 16*r.down.Len()), Seamless: true, Run: run}
}

// stages is a rectangle at work: its columns fill a band, which a ladder then combines.
type stages[T simd.Element] struct {
	columns *columns[T]
	band    *band[T]
	climber *climber[T]
}

// newStages is for outputs at all of the centres, so many rows at a time at most.
func newStages[T simd.Element](j *job[T], r *rectangle, centres sweep.Span, rows int) stages[T] {
	s := stripOf(j.tile.Across, r.across.reads(centres))
	rows = min(rows, bandFor[T](s.all.Len()*j.pixel))
	b := newBand(j.tile, j.medium, s, j.pixel, rows, unit[T]())
	return stages[T]{
		columns: newColumns(j, r.down.Span, s.known, r.chunk, rows),
		band:    b,
		climber: newClimber(j.medium, r.ladder, j.combiner, b, centres.Lo+r.across.Lo, centres.Len()),
	}
}

// fillBand makes the first count rows of the band from the windows around row y and on.
func (s *stages[T]) fillBand(y, count int) {
	s.columns.fill(s.band.inner[:count], y)
	s.band.extend(0, count)
}

// extremeOfRectangle does a job whose combiner is a maximum or a minimum.
func extremeOfRectangle[T simd.Element](j *job[T], r *rectangle) {
	holdFewRows(j, r)
	s := newStages(j, r, j.xs, j.ys.Len())
	if s.band.outside != nil {
		j.paint(s.band.outside, j.fill)
	}
	height, n := len(s.band.rows), j.span(j.xs.Len())
	for y := range j.tile.Bands(j.ys, height) {
		count := min(height, j.ys.Hi-y)
		s.fillBand(y, count)
		s.climber.climb(count)
		rows, stride := j.out.rows(y, count)
		for i, row := range rows {
			simd.Combine(j.combiner, row, s.climber.lookupsOf(i), n, count*stride)
		}
		j.out.store(rows, y)
	}
}
