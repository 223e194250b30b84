package multirate

import (
	"sync"

	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// unchanged is the line of an axis that is left alone.
var unchanged = &axisBlur{rate: rate{factor: 1}, blur: separable.NewLine([]float64{1}, 0)}

// stripFloats is as wide as lets the rings stay in the second cache, since the source streams
// best in long runs.
const stripFloats = 4096

func newPass(down, across *axisBlur, src sweep.Source) sweep.Pass {
	down, across = down.fittedTo(src.Axis(geom.Y)), across.fittedTo(src.Axis(geom.X))
	if down == nil {
		down = unchanged
	}
	if down.factor == 1 && (across == nil || across.factor == 1) {
		return separable.Average(down.direct(), across.direct(), src)
	}
	// A tile decimates its reach on all sides again, so tiles are many times as large.
	pass := sweep.Pass{Sum: &sweep.Sum{Gain: 1}}
	pass.Tiling = sweep.Tiling{Width: sweep.StripWidth(stripFloats, src.Channels), Height: max(512, 64*down.Reach()), Seamless: true}
	fixed := separable.InFixedPoint(src) && down.factor > 1
	if fixed {
		pass.In, pass.Out, pass.Sum.Noise = src.Exact(), src.Precision, separable.FixedNoise(down.endTaps())
		pass.Width = sweep.StripWidth(separable.FixedStrip, src.Channels)
	}
	if across != nil {
		pass.Width = max(pass.Width, 4*across.Reach())
		if src.Format == simd.Uint8 { // bytes need no ring, so the halo counts for more than the cache
			pass.Width = max(pass.Width, min(12*across.Reach(), 2*sweep.StripWidth(stripFloats, src.Channels)))
		}
		pass.Lattice = across.factor
	}
	f := formats{pass.In, pass.Out}
	pass.Run = func(t *sweep.Tile) { runStream(t, f, down, across) }
	if fixed && fitsFixedPoint(down, across) {
		pass.Sum.Noise += separable.FixedNoise(across.direct().Taps() + down.blur.Taps())
		pass.Run = func(t *sweep.Tile) { runFixedPoint(t, f, down, across.direct()) }
	}
	return pass
}

func (l *axisBlur) direct() *separable.Line {
	if l == nil || l == unchanged {
		return nil
	}
	return l.blur
}

// stream makes a tile's rows on demand. Depth 0 has the full rate, and each spline of the
// cascade leads one deeper. Every step reads a ring of its input, which it tops up
// by asking the step before.
type stream struct {
	*axisBlur
	formats
	tile       *sweep.Tile
	reader     sweep.Reader[float32] // unless fixed
	across     *across               // along X, where that is decimated
	acrossRoom across
	direct     *separable.Line // along X, where that keeps its rate
	source     sweep.Decimator
	ends       fixedEnds // in place of source, if fixed
	fixed      bool
	fill       sweep.Fill
	outside    []float32                    // a pixel of it
	decimated  [deepest]sweep.Ring[float32] // the input of each decimation after the first
	unblurred  sweep.Ring[float32]
	blurred    [deepest]sweep.Ring[float32] // the input of each interpolation
	wide, low  [][]float32                  // a Cell of rows on their way in and out of across

	xs, window                  geom.Span // of the source: what is read, and what direct needs
	batch                       int       // rows at a time at the lowest rate
	inSize, lowestSize, outSize int       // floats in a row
}

// deepest is the length of the longest cascade.
const deepest = 2

// idleStreams spares each of a volume's many tiles an allocation.
var idleStreams = sync.Pool{New: func() any { return new(stream) }}

func runStream(t *sweep.Tile, f formats, down, line *axisBlur) {
	s, _ := idleStreams.Get().(*stream)
	defer func() {
		*s = stream{}
		idleStreams.Put(s)
	}()
	*s = stream{axisBlur: down, formats: f, tile: t, fixed: !f.in.Floating(), fill: t.Fill, xs: t.Xs, batch: simd.Band, outSize: t.Xs.Len() * t.Channels}
	if s.fixed {
		s.fill = t.Fill.Times(simd.FixedOne)
	} else {
		s.reader = sweep.Read[float32](t, 0)
	}
	s.outside = sweep.Outside[float32](t, simd.Float32, s.fill)
	s.inSize, s.lowestSize = s.outSize, s.outSize
	if line != nil && line.factor == 1 {
		s.direct, s.window = line.blur, t.Xs.Grow(line.Reach(), line.Reach())
		s.xs = t.Across.Cover(s.window)
		s.inSize = s.xs.Len() * t.Channels
		s.wide, s.low = sweep.Rows[float32](t, simd.Band, s.window.Union(s.xs).Len()*t.Channels), sweep.Table[float32](t, simd.Band)
	} else if line != nil {
		s.acrossRoom = newAcross(line, t)
		a := &s.acrossRoom
		s.across, s.xs, s.batch = a, a.fine.Source, simd.Cell
		s.inSize, s.lowestSize = s.xs.Len()*t.Channels, a.smooths.Len()*t.Channels
		s.wide, s.low = sweep.Rows[float32](t, simd.Cell, s.inSize), sweep.Rows[float32](t, simd.Cell, s.lowestSize)
	}
	top, out := s.makeRings(), sweep.Write[float32](t)

	if len(s.cascade) == 0 {
		rows := sweep.Rows[float32](t, simd.Cell, s.outSize)
		for y := range t.Bands(t.Ys, simd.Cell) {
			s.blurLowest(rows, y)
			out.Store(rows, y, t.Xs)
		}
		return
	}
	if s.fixed {
		s.storeFixed(s.blurred[0].End)
		return
	}
	sp := s.cascade[0]
	band := sweep.Band{Step: sp.factor, Xs: t.Xs, Scratch: sweep.Rows[float32](t, simd.Band, s.outSize)}
	for y := range t.Bands(geom.Span{Lo: top, Hi: t.Ys.Hi}, simd.Band*sp.factor) {
		ring := s.blurredFor(0, y)
		for p, ph := range sp.phases {
			band.Y = y + p
			out.StoreBand(&band, func(sink *simd.Sink) {
				ph.down.Apply(sink, ring.From(y/sp.factor+ph.first), s.outSize, 1)
			})
		}
	}
}

// makeRings follows the first row that is needed up to the lowest rate and back to the
// source. It returns the start of the tile's first period.
func (s *stream) makeRings() (top int) {
	t := s.tile
	first := t.Ys.Lo
	for depth, sp := range s.cascade {
		first = geom.DivideDown(first, sp.factor)
		if depth == 0 {
			top = first * sp.factor
		} else {
			s.blurred[depth-1].End = first * sp.factor
		}
		before, after := sp.neighbours()
		first -= before
		s.blurred[depth].End = first
		if depth > 0 || !s.fixed {
			s.blurred[depth] = sweep.NewRing[float32](t, first, before+after+simd.Band+s.batchOf(depth+1)-1, 1, s.outSize)
		}
	}
	radius := s.blur.Reach()
	first -= radius
	s.unblurred = sweep.NewRing[float32](t, first, simd.RoundUp(2*radius, s.batch)+s.batch, 1, s.lowestSize)
	for depth := len(s.cascade) - 1; depth >= 0; depth-- {
		sp := s.cascade[depth]
		first = first*sp.factor - sp.radius
		switch ys := (geom.Span{Lo: first, Hi: t.Ys.Hi + s.Reach()}); {
		case depth > 0:
			s.decimated[depth] = sweep.NewRing[float32](t, first, simd.RoundUp(sp.decimate.Rows(), simd.Band), 1, s.inSize)
		case s.fixed:
			s.ends.source = separable.NewColumns(t, s.in, sp.means().decimate, sp.factor, s.xs)
			s.ends.rows = sweep.Rows[uint16](t, s.ends.source.Batch, s.inSize)
		default:
			s.source = sweep.NewDecimator(s.reader, sp.decimate, ys, s.xs)
		}
	}
	return top
}

// batchOf is the number of rows that interpolate makes at once at a depth.
func (s *stream) batchOf(depth int) int {
	if depth == len(s.cascade) {
		return s.batch
	}
	return simd.Band * s.cascade[depth].factor
}

// decimate makes a Band of the source's rows at a depth's rate, from row y on.
func (s *stream) decimate(depth int, dst [][]float32, y int) {
	if depth == 0 {
		s.reader.Load(dst, y, s.xs)
		return
	}
	sp, ring := s.cascade[depth-1], &s.decimated[depth-1]
	first := y*sp.factor - sp.radius
	if depth == 1 {
		// Rows past the tile's reach only complete a batch, and nothing reads the result.
		switch {
		case first >= s.tile.Ys.Hi+s.Reach() || s.tile.Stopped():
		case s.fixed:
			s.decimateFixed(dst, first)
		default:
			s.source.Apply(dst, first)
		}
		return
	}
	for next := ring.End; next < first+sp.decimate.Rows(); next = ring.End {
		s.decimate(depth-1, ring.Push(simd.Band), next)
	}
	sp.decimate.Apply(&simd.Sink{Rows: dst}, ring.From(first), s.inSize, 1)
}

// reduce makes a batch of rows at the lowest vertical rate, blurred along X.
func (s *stream) reduce(dst [][]float32, y int) {
	t, lowest := s.tile, len(s.cascade)
	for i := 0; i < s.batch; i += simd.Band {
		switch band := dst[i : i+simd.Band]; {
		case s.across != nil:
			s.decimate(lowest, s.wide[i:i+simd.Band], y+i)
		case s.direct != nil:
			all := s.window.Union(s.xs)
			from := func(x int) [][]float32 {
				for r, row := range s.wide {
					s.low[r] = row[(x-all.Lo)*t.Channels:]
				}
				return s.low
			}
			s.decimate(lowest, from(s.xs.Lo), y+i)
			sweep.Extend(t.Across, s.wide, all, s.xs, t.Channels, s.outside)
			s.direct.Across(band, from(s.window.Lo), band, s.outSize, t.Channels, t)
		default:
			s.decimate(lowest, band, y+i)
		}
	}
	if s.across != nil {
		s.across.reduce(dst, s.wide, s.fill)
	}
}

// blurLowest makes a batch of fully blurred rows at the lowest vertical rate.
func (s *stream) blurLowest(dst [][]float32, y int) {
	radius := s.blur.Reach()
	for next := s.unblurred.End; next < y+s.batch+radius; next = s.unblurred.End {
		s.reduce(s.unblurred.Push(s.batch), next)
	}
	blurred := dst
	if s.across != nil {
		blurred = s.low
	}
	for i := 0; i < s.batch; i += simd.Band {
		s.blur.Down(&simd.Sink{Rows: blurred[i : i+simd.Band]}, s.unblurred.From(y+i-radius), s.lowestSize)
	}
	if s.across != nil {
		s.across.expand(dst, blurred)
	}
}

// blurredFor tops up the ring from which a depth's batch of rows from y on is interpolated.
func (s *stream) blurredFor(depth, y int) *sweep.Ring[float32] {
	sp, ring := s.cascade[depth], &s.blurred[depth]
	_, after := sp.neighbours()
	for next := ring.End; next < y/sp.factor+simd.Band+after; next = ring.End {
		s.interpolate(depth+1, ring.Push(s.batchOf(depth+1)), next)
	}
	return ring
}

// interpolate makes a batch of blurred rows at a depth's rate, from the start of a period on.
func (s *stream) interpolate(depth int, dst [][]float32, y int) {
	if depth == len(s.cascade) {
		s.blurLowest(dst, y)
		return
	}
	sp, ring := s.cascade[depth], s.blurredFor(depth, y)
	for p, ph := range sp.phases {
		band := [simd.Band][]float32{dst[p], dst[p+sp.factor], dst[p+2*sp.factor], dst[p+3*sp.factor]}
		ph.down.Apply(&simd.Sink{Rows: band[:]}, ring.From(y/sp.factor+ph.first), s.outSize, 1)
	}
}
