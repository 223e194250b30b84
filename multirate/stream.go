package multirate

import (
	"github.com/imfilter/imfilter/internal/separable"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// unchanged is the line of an axis that is left alone.
var unchanged = &line{rate: rate{factor: 1}, blur: separable.NewLine([]float64{1}, 0)}

var WideStrip = 2048

func newPass(down, across *line, axis int, src sweep.Source) sweep.Pass {
	down, across = down.fittedTo(src.Axis(axis)), across.fittedTo(src.Axis(sweep.X))
	if down == nil {
		down = unchanged
	}
	if down.factor == 1 && (across == nil || across.factor == 1) {
		return separable.Product(down.direct(), across.direct(), axis, src)
	}
	// A tile decimates its reach on all sides again, so tiles are many times as large.
	pass := sweep.Pass{Gain: 1, Seamless: true, Width: sweep.StripWidth(WideStrip, src.Channels), Height: max(512, 64*down.Reach())}
	if across != nil {
		pass.Width = max(pass.Width, min(16*across.Reach(), sweep.StripWidth(4096, src.Channels)), 4*across.Reach())
	}
	pass.Run = func(t *sweep.Tile) { runStream(t, down, across) }
	return pass
}

func (l *line) direct() *separable.Line {
	if l == nil || l == unchanged {
		return nil
	}
	return l.blur
}

// stream makes a tile's rows on demand. Level 0 has the full rate, and each spline of the
// cascade leads to the next level. Every step reads a ring of its input, which it tops up
// by asking the step before.
type stream struct {
	*line
	tile      *sweep.Tile
	across    *across
	source    sweep.Feed
	decimated [maxLevels]sweep.Ring // the input of each decimation after the first
	unblurred sweep.Ring
	blurred   [maxLevels]sweep.Ring // the input of each interpolation
	wide, low [][]float32           // a Cell of rows on their way in and out of across

	xs                          sweep.Span // of the source
	inSize, lowestSize, outSize int        // floats in a row
}

// maxLevels is the length of the longest cascade.
const maxLevels = 3

func runStream(t *sweep.Tile, down, line *line) {
	s := stream{line: down, tile: t, xs: t.Xs, outSize: t.Xs.Len() * t.Channels}
	s.inSize, s.lowestSize = s.outSize, s.outSize
	if line != nil {
		a := newAcross(line, t)
		s.across, s.xs = &a, a.fine.Source
		s.inSize, s.lowestSize = s.xs.Len()*t.Channels, a.smooths.Len()*t.Channels
		s.wide, s.low = t.Rows(simd.Cell, s.inSize), t.Rows(simd.Cell, s.lowestSize)
	}
	top := s.makeRings()

	if len(s.cascade) == 0 {
		rows := t.Rows(simd.Cell, s.outSize)
		for y := range t.Bands(t.Ys, simd.Cell) {
			s.blurLowest(rows, y)
			t.Store(rows, y, t.Xs)
		}
		return
	}
	sp, band := s.cascade[0], t.Rows(simd.Band, s.outSize)
	for y := range t.Bands(sweep.Span{Lo: top, Hi: t.Ys.Hi}, simd.Band*sp.factor) {
		ring := s.blurredFor(0, y)
		for p, ph := range sp.phases {
			t.StoreBand(band, y+p, sp.factor, func(sink *simd.Sink) {
				ph.down.Apply(sink, ring.From(y/sp.factor+ph.first), s.outSize, 1)
			})
		}
	}
}

// makeRings follows the first row that is needed up to the lowest rate and back to the
// source. It returns the start of the tile's first block.
func (s *stream) makeRings() (top int) {
	t := s.tile
	first := t.Ys.Lo
	for level, sp := range s.cascade {
		first = floorDiv(first, sp.factor)
		if level == 0 {
			top = first * sp.factor
		} else {
			s.blurred[level-1].End = first * sp.factor
		}
		before, after := sp.neighbours()
		first -= before
		s.blurred[level] = t.Ring(first, before+after+simd.Band+s.batchOf(level+1)-1, 1, s.outSize)
	}
	radius := s.blur.Reach()
	first -= radius
	s.unblurred = t.Ring(first, simd.RoundUp(2*radius, simd.Cell)+simd.Cell, 1, s.lowestSize)
	for level := len(s.cascade) - 1; level >= 0; level-- {
		sp := s.cascade[level]
		first = first*sp.factor - sp.radius
		if level > 0 {
			s.decimated[level] = t.Ring(first, simd.RoundUp(sp.decimate.Rows(), simd.Band), 1, s.inSize)
		} else {
			s.source = t.Feed(sp.decimate, sweep.Span{Lo: first, Hi: t.Ys.Hi + s.Reach()}, s.xs)
		}
	}
	return top
}

// batchOf is the number of rows that interpolate makes at once on a level.
func (s *stream) batchOf(level int) int {
	if level == len(s.cascade) {
		return simd.Cell
	}
	return simd.Band * s.cascade[level].factor
}

// decimate makes a Band of the source's rows at a level's rate, from row y on.
func (s *stream) decimate(level int, dst [][]float32, y int) {
	if level == 0 {
		s.tile.Load(dst, y, s.xs)
		return
	}
	sp, ring := s.cascade[level-1], &s.decimated[level-1]
	first := y*sp.factor - sp.radius
	if level == 1 {
		// Rows past the tile's reach only complete a batch, and nothing reads the result.
		if first < s.tile.Ys.Hi+s.Reach() && !s.tile.Stopped() {
			s.source.Apply(dst, first, simd.Band*sp.factor)
		}
		return
	}
	for next := ring.End; next < first+sp.decimate.Rows(); next = ring.End {
		s.decimate(level-1, ring.Push(simd.Band), next)
	}
	sp.decimate.Apply(&simd.Sink{Rows: dst}, ring.From(first), s.inSize, 1)
}

// blurLowest makes a Cell of fully blurred rows at the lowest vertical rate.
func (s *stream) blurLowest(dst [][]float32, y int) {
	radius := s.blur.Reach()
	for next := s.unblurred.End; next < y+simd.Cell+radius; next = s.unblurred.End {
		rows := s.unblurred.Push(simd.Cell)
		decimated := rows
		if s.across != nil {
			decimated = s.wide
		}
		for i := 0; i < simd.Cell; i += simd.Band {
			s.decimate(len(s.cascade), decimated[i:i+simd.Band], next+i)
		}
		if s.across != nil {
			s.across.reduce(rows, decimated)
		}
	}
	blurred := dst
	if s.across != nil {
		blurred = s.low
	}
	for i := 0; i < simd.Cell; i += simd.Band {
		s.blur.Down(&simd.Sink{Rows: blurred[i : i+simd.Band]}, s.unblurred.From(y+i-radius), s.lowestSize)
	}
	if s.across != nil {
		s.across.expand(dst, blurred)
	}
}

// blurredFor tops up the ring from which a level's batch of rows from y on is interpolated.
func (s *stream) blurredFor(level, y int) *sweep.Ring {
	sp, ring := s.cascade[level], &s.blurred[level]
	_, after := sp.neighbours()
	for next := ring.End; next < y/sp.factor+simd.Band+after; next = ring.End {
		s.interpolate(level+1, ring.Push(s.batchOf(level+1)), next)
	}
	return ring
}

// interpolate makes a batch of blurred rows at a level's rate, from the start of a block on.
func (s *stream) interpolate(level int, dst [][]float32, y int) {
	if level == len(s.cascade) {
		s.blurLowest(dst, y)
		return
	}
	sp, ring := s.cascade[level], s.blurredFor(level, y)
	for p, ph := range sp.phases {
		band := [simd.Band][]float32{dst[p], dst[p+sp.factor], dst[p+2*sp.factor], dst[p+3*sp.factor]}
		ph.down.Apply(&simd.Sink{Rows: band[:]}, ring.From(y/sp.factor+ph.first), s.outSize, 1)
	}
}
