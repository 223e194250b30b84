package separable

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

var unchanged = simd.NewMean([]float32{1})

// Mean is a short, positive line in fixed point.
func (l *Line) Mean() *simd.Mean {
	if l == nil {
		return unchanged
	}
	return l.mean()
}

// Taps is the line's length.
func (l *Line) Taps() int {
	before, after := l.extent()
	return before + 1 + after
}

// Columns averages down the columns of a source of bytes, or of Fixed16.
type Columns struct {
	mean  *simd.Mean
	bytes sweep.Cursor[byte]
	fixed sweep.Cursor[uint16]
	in    simd.Format
}

// NewColumns is for the pixels xs of a pass that reads the format in.
func NewColumns(t *sweep.Tile, in simd.Format, mean *simd.Mean, xs geom.Span) Columns {
	c, access := Columns{mean: mean, in: in}, sweep.Access{Xs: xs, Height: mean.Taps()}
	if in == simd.Fixed16 {
		c.fixed = sweep.Read[uint16](t, 0).Cursor(access)
	} else {
		c.bytes = sweep.Read[byte](t, 0).Cursor(access)
	}
	return c
}

// Average makes dst from the rows from y on.
func (c *Columns) Average(dst []uint16, y int) {
	if c.in == simd.Fixed16 {
		c.mean.ApplyFar(dst, c.fixed.Rows(y, c.mean.Taps()))
	} else {
		c.mean.FromBytes(dst, c.bytes.Rows(y, c.mean.Taps()))
	}
}

// Averager is the first half of an average in fixed point: down the source's columns, into a row that
// is ready to be averaged across.
type Averager struct {
	tile      *sweep.Tile
	source    Columns
	all, read geom.Span // the pixels of row, and those of them that come from the source
	row       [][]uint16
	shifted   [][]uint16
	outside   []uint16
}

// NewAverager is for a pass that reads the format in, and has so many taps across.
func NewAverager(t *sweep.Tile, in simd.Format, down *simd.Mean, taps int) Averager {
	window := t.Xs.Grow(taps/2, taps/2)
	w := Averager{tile: t, read: t.Across.Cover(window), outside: sweep.Outside[uint16](t, simd.Fixed16, t.Fill)}
	w.all, w.source = window.Union(w.read), NewColumns(t, in, down, w.read)
	w.row, w.shifted = sweep.Rows[uint16](t, 1, w.all.Len()*t.Channels), sweep.Table[uint16](t, taps)
	for i := range w.shifted {
		w.shifted[i] = w.row[0][(window.Lo+i-w.all.Lo)*t.Channels:]
	}
	return w
}

// From averages the source's rows from y on. It returns the result once for each tap across.
func (w *Averager) From(y int) [][]uint16 {
	t := w.tile
	w.source.Average(w.row[0][(w.read.Lo-w.all.Lo)*t.Channels:][:w.read.Len()*t.Channels], y)
	sweep.Extend(t.Across, w.row, w.all, w.read, t.Channels, w.outside)
	return w.shifted
}

// Means is the last step of a pass in fixed point, which makes bytes or Fixed16.
type Means struct {
	writer sweep.Writer[byte]
	out    simd.Format
	n      int // samples in a row
	limits bool
}

// NewMeans is for a pass that writes the format out.
func NewMeans(t *sweep.Tile, out simd.Format) Means {
	m := Means{writer: sweep.Write[byte](t), out: out, n: t.Xs.Len() * t.Channels}
	m.limits = m.writer.DelegateLimit()
	m.writer.Reserve(sweep.Access{Xs: t.Xs, Height: 1})
	return m
}

// Store writes the mean of the rows as the tile's row y.
func (m *Means) Store(mean *simd.Mean, rows [][]uint16, y int) {
	dst := m.writer.Rows(y, 1)
	if m.out == simd.Fixed16 {
		mean.Apply(raster.SamplesOf[uint16](dst[0])[:m.n], rows)
	} else {
		mean.ToBytes(dst[0][:m.n], rows, m.limits)
	}
	m.writer.Commit(dst, y)
}

// FixedNoise is the most that so many weights in fixed point can be off, as a share of white.
func FixedNoise(taps int) float64 { return 0.2 / 255 * float64(taps) / simd.MostMeanTaps }

// FixedStrip is the width of a tile in fixed point, in samples. Whole rows stream from memory best.
const FixedStrip = 16384

// InFixedPoint reports whether an average of the source may run in fixed point.
func InFixedPoint(src sweep.Source) bool { return src.Format == simd.Uint8 && src.InIntegers() }

// Average is Product for lines that are symmetric, positive and of sum 1. It runs in fixed point
// where it may.
func Average(down, across *Line, src sweep.Source) sweep.Pass {
	taps := down.Taps() + across.Taps()
	if !InFixedPoint(src) || taps > simd.MostMeanTaps {
		return Product(down, across, src)
	}
	in, out := src.Exact(), src.Precision
	return sweep.Pass{
		In: in, Out: out, Sum: &sweep.Sum{Gain: 1, Noise: FixedNoise(taps)},
		Tiling: sweep.Tiling{Width: sweep.StripWidth(FixedStrip, src.Channels), Height: 256, Seamless: true, Unstacked: true},
		Run: func(t *sweep.Tile) {
			radius, mean := down.Taps()/2, across.Mean()
			averager, means := NewAverager(t, in, down.Mean(), across.Taps()), NewMeans(t, out)
			for y := range t.Bands(t.Ys, 1) {
				means.Store(mean, averager.From(y-radius), y)
			}
		},
	}
}
