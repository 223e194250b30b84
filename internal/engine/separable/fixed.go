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
	mean    *simd.Mean
	step, n int
	bytes   sweep.Cursor[byte]
	fixed   sweep.Cursor[uint16]
	in      simd.Format
	// Batch is the number of rows that are best made together. Rows of Fixed16 are so long that
	// reading them takes longer than the sums, unless several outputs share that.
	Batch int
}

// NewColumns is for the pixels xs of a pass that reads the format in. Its windows start step rows apart.
func NewColumns(t *sweep.Tile, in simd.Format, mean *simd.Mean, step int, xs geom.Span) Columns {
	c := Columns{mean: mean, step: step, n: xs.Len() * t.Channels, in: in, Batch: 1}
	if in == simd.Fixed16 {
		c.Batch = max(2*simd.Band/step, simd.Band)
		c.fixed = sweep.Read[uint16](t, 0).Cursor(sweep.Access{Xs: xs, Height: mean.Taps() + (c.Batch-1)*step})
		return c
	}
	access := sweep.Access{Xs: xs, Height: mean.Taps()}
	if step == 1 { // a decimation reads each row too few times to repay a copy
		access.Abreast = mean.Taps()
	}
	c.bytes = sweep.Read[byte](t, 0).Cursor(access)
	return c
}

// Average makes a Batch of rows, whose first window starts at row y.
func (c *Columns) Average(dst [][]uint16, y int) {
	if c.in == simd.Fixed16 {
		c.mean.ApplyDown(dst, c.fixed.Rows(y, c.mean.Taps()+(len(dst)-1)*c.step), c.step, c.n)
	} else {
		c.mean.FromBytes(dst[0][:c.n], c.bytes.Rows(y, c.mean.Taps()))
	}
}

// Averager is the first half of an average in fixed point: down the source's columns, into rows that
// are ready to be averaged across.
type Averager struct {
	tile      *sweep.Tile
	source    Columns
	all, read geom.Span // the pixels of a row, and those of them that come from the source
	outside   []uint16
	// A batch of rows is listed from the first of all pixels on, from the first that is read, and once for each tap.
	rows, inner, shifted [][]uint16
	taps                 int
	y, next              int // the first row of the next batch's windows, and the row of this one to give next
}

// NewAverager is for a pass that reads the format in, and has so many taps across. The windows
// down the columns start at the rows first, first+step and so on.
func NewAverager(t *sweep.Tile, in simd.Format, down *simd.Mean, first, step, taps int) Averager {
	window := t.Xs.Grow(taps/2, taps/2)
	w := Averager{tile: t, read: t.Across.Cover(window), outside: sweep.Outside[uint16](t, simd.Fixed16, t.Fill), taps: taps, y: first}
	w.all, w.source = window.Union(w.read), NewColumns(t, in, down, step, w.read)
	batch := w.source.Batch
	w.rows, w.inner, w.shifted = sweep.Rows[uint16](t, batch, w.all.Len()*t.Channels), sweep.Table[uint16](t, batch), sweep.Table[uint16](t, batch*taps)
	for r, row := range w.rows {
		w.inner[r] = row[(w.read.Lo-w.all.Lo)*t.Channels:]
		for i := range taps {
			w.shifted[r*taps+i] = row[(window.Lo+i-w.all.Lo)*t.Channels:]
		}
	}
	w.next = batch
	return w
}

// Next is the next row, once for each tap across.
func (w *Averager) Next() [][]uint16 {
	if t := w.tile; w.next == len(w.rows) {
		w.source.Average(w.inner, w.y)
		sweep.Extend(t.Across, w.rows, w.all, w.read, t.Channels, w.outside)
		w.y, w.next = w.y+len(w.rows)*w.source.step, 0
	}
	w.next++
	return w.shifted[(w.next-1)*w.taps:][:w.taps]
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
			averager, means := NewAverager(t, in, down.Mean(), t.Ys.Lo-radius, 1, across.Taps()), NewMeans(t, out)
			for y := range t.Bands(t.Ys, 1) {
				means.Store(mean, averager.Next(), y)
			}
		},
	}
}
