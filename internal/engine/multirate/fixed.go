package multirate

import (
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// formats are those that a pass reads and writes.
type formats struct{ in, out simd.Format }

// fitsFixedPoint reports whether all steps can run in fixed point: there is one spline down the columns,
// the rows keep their rate, and the lines are short.
func fitsFixedPoint(down, across *axisBlur) bool {
	if len(down.cascade) != 1 || across != nil && across.factor > 1 {
		return false
	}
	return down.endTaps()+across.direct().Taps()+down.blur.Taps() <= simd.MostMeanTaps
}

// endTaps is the number of products that the first decimation and the last interpolation round.
func (l *axisBlur) endTaps() int { return l.cascade[0].radius + 1 + l.boxes }

// runFixedPoint is runStream for lines that fit fixed point.
func runFixedPoint(t *sweep.Tile, f formats, down *axisBlur, across *separable.Line) {
	sp, radius, n := down.cascade[0], down.blur.Reach(), t.Xs.Len()*t.Channels
	first := sp.firstRead(t.Ys) - radius
	unblurred := sweep.NewRing[uint16](t, first, down.blur.Taps(), 1, n)
	source := separable.NewAverager(t, f.in, sp.means().decimate, first*sp.factor-sp.radius, sp.factor, across.Taps())
	sp.storeFixed(t, f.out, first+radius, 1, func(dst [][]uint16, y int) {
		for unblurred.End <= y+radius {
			across.Mean().Apply(unblurred.Push(1)[0][:n], source.Next())
		}
		down.blur.Mean().Apply(dst[0][:n], unblurred.From(y-radius))
	})
}

// firstRead is the first low-rate row that the rows ys are interpolated from.
func (s *spline) firstRead(ys geom.Span) int {
	before, _ := s.neighbours()
	return s.periods(ys).Lo - before
}

// storeFixed interpolates the tile's rows. produce makes the low-rate ones from first on, a
// batch at a time.
func (s *spline) storeFixed(t *sweep.Tile, out simd.Format, first, batch int, produce func(dst [][]uint16, y int)) {
	before, after := s.neighbours()
	ring, phases := sweep.NewRing[uint16](t, first, before+after+batch, 1, t.Xs.Len()*t.Channels), s.means().phases
	means := separable.NewMeans(t, out)
	for y := range t.Bands(t.Ys, 1) {
		period := geom.DivideDown(y, s.factor)
		p := y - period*s.factor
		from := period + s.phases[p].first
		for next := ring.End; next < from+phases[p].Taps(); next = ring.End {
			produce(ring.Push(batch), next)
		}
		means.Store(phases[p], ring.From(from), y)
	}
}

// fixedEnds runs the two steps of a stream that have the full rate in fixed point. The floats
// between them count in fixed point too.
type fixedEnds struct {
	source separable.Columns
	rows   [][]uint16 // a batch
}

func asSamples(words []uint16) simd.Samples {
	return simd.Samples{Bytes: raster.BytesOf(words), Format: simd.Uint16}
}

// decimateFixed makes a Band from the source's rows from y on.
func (s *stream) decimateFixed(dst [][]float32, y int) {
	rows := s.ends.rows
	for first := 0; first < len(dst); first += len(rows) {
		s.ends.source.Average(rows, y+first*s.cascade[0].factor)
		for i, row := range rows {
			simd.Widen(dst[first+i:][:1], 0, asSamples(row), s.inSize, false)
		}
	}
}

// storeFixed interpolates the tile from the low-rate rows from first on.
func (s *stream) storeFixed(first int) {
	floats := sweep.Rows[float32](s.tile, s.batchOf(1), s.outSize)
	s.cascade[0].storeFixed(s.tile, s.out, first, len(floats), func(dst [][]uint16, y int) {
		s.interpolate(1, floats, y)
		for i, row := range dst {
			simd.Narrow(asSamples(row), floats[i:i+1], s.outSize, simd.IgnoreAlpha)
		}
	})
}
