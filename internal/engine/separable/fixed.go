package separable

import (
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

// Columns averages down the columns of a Raw pass's source, which has bytes, or after an
// earlier pass fixed point.
type Columns struct {
	mean    *simd.Mean
	windows sweep.RawWindows
	fixed   [][]uint16 // nil for bytes
	// Fill is the tile's in fixed point.
	Fill sweep.Fill
}

// NewColumns is for the pixels xs of the rows ys.
func NewColumns(t *sweep.Tile, mean *simd.Mean, ys, xs sweep.Span) Columns {
	c := Columns{mean: mean, windows: t.RawWindows(mean.Taps(), ys, xs), Fill: t.Fill.Times(simd.FixedOne)}
	if t.PixelBytes() > t.Channels {
		c.fixed, c.Fill = t.WordTable(mean.Taps()), t.Fill
	}
	return c
}

// Average makes dst from the rows from y on. Each call must be further down than the last.
func (c *Columns) Average(dst []uint16, y int) {
	rows := c.windows.From(y)
	if c.fixed == nil {
		c.mean.FromBytes(dst, rows)
		return
	}
	for i := range c.fixed {
		c.fixed[i] = raster.SamplesOf[uint16](rows[i])
	}
	c.mean.ApplyFar(dst, c.fixed)
}

// Averager is the first half of an average in fixed point: down the source's columns, into a row that
// is ready to be averaged across.
type Averager struct {
	tile       *sweep.Tile
	source     Columns
	held, read sweep.Span // the pixels of row, and those of them that come from the source
	row        [][]uint16
	shifted    [][]uint16
}

// NewAverager is for the source's rows ys, and for that many taps across.
func NewAverager(t *sweep.Tile, down *simd.Mean, ys sweep.Span, taps int) Averager {
	window := t.Xs.Grow(taps/2, taps/2)
	w := Averager{tile: t, read: t.Across.Cover(window)}
	w.held, w.source = window.Union(w.read), NewColumns(t, down, ys, w.read)
	w.row, w.shifted = t.WordRows(1, w.held.Len()*t.Channels), t.WordTable(taps)
	for i := range w.shifted {
		w.shifted[i] = w.row[0][(window.Lo+i-w.held.Lo)*t.Channels:]
	}
	return w
}

// From averages the source's rows from y on. It returns the result once for each tap across.
func (w *Averager) From(y int) [][]uint16 {
	t := w.tile
	w.source.Average(w.row[0][(w.read.Lo-w.held.Lo)*t.Channels:][:w.read.Len()*t.Channels], y)
	sweep.Extend(t.Across, w.row, w.held, w.read, t.Channels, w.source.Fill)
	return w.shifted
}

// StoreMean writes the mean of the rows as the tile's row y: in bytes, or for a later pass in
// fixed point.
func StoreMean(t *sweep.Tile, mean *simd.Mean, rows [][]uint16, y int) {
	if out := t.RawOutput(y); len(out) > t.Xs.Len()*t.Channels {
		mean.Apply(raster.SamplesOf[uint16](out), rows)
	} else {
		mean.ToBytes(out, rows, t.LimitsToAlpha())
	}
	t.Finished(1)
}

// FixedNoise is the most that so many weights in fixed point can be off, as a share of white.
func FixedNoise(taps int) float64 { return 0.2 / 255 * float64(taps) / simd.MostMeanTaps }

// FixedStrip is the width of a tile in fixed point, in samples. Whole rows stream from memory best.
const FixedStrip = 16384

// Average is Product for lines that are symmetric, positive and of sum 1. From bytes to bytes
// it runs in fixed point.
func Average(down, across *Line, src sweep.Source) sweep.Pass {
	if !src.Raw || src.Format != simd.Uint8 || down.Taps()+across.Taps() > simd.MostMeanTaps {
		return Product(down, across, src)
	}
	pass := sweep.Pass{Gain: 1, Raw: true, Seamless: true, Width: sweep.StripWidth(FixedStrip, src.Channels), Height: 256}
	pass.Noise = FixedNoise(down.Taps() + across.Taps())
	pass.Run = func(t *sweep.Tile) {
		radius, mean := down.Taps()/2, across.Mean()
		averager := NewAverager(t, down.Mean(), t.Ys.Grow(radius, radius), across.Taps())
		for y := range t.Bands(t.Ys, 1) {
			StoreMean(t, mean, averager.From(y-radius), y)
		}
	}
	return pass
}
