package separable

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

var unchanged = simd.NewMean([]float32{1})

// Mean is a short, positive line in the arithmetic of words.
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

// Words is the first half of an average of bytes: down the source's columns, into a row that
// is ready to be averaged across.
type Words struct {
	tile       *sweep.Tile
	down       *simd.Mean
	source     sweep.RawWindows
	held, read sweep.Span // the pixels of row, and those of them that come from the source
	row        [][]uint16
	shifted    [][]uint16
}

// NewWords is for the source's rows ys, and for that many taps across.
func NewWords(t *sweep.Tile, down *simd.Mean, ys sweep.Span, taps int) Words {
	window := t.Xs.Grow(taps/2, taps/2)
	w := Words{tile: t, down: down, read: t.Across.Cover(window)}
	w.held, w.source = window.Union(w.read), t.RawWindows(down.Taps(), ys, w.read)
	w.row, w.shifted = t.WordRows(1, w.held.Len()*t.Channels), t.WordTable(taps)
	for i := range w.shifted {
		w.shifted[i] = w.row[0][(window.Lo+i-w.held.Lo)*t.Channels:]
	}
	return w
}

// From averages the source's rows from y on. It returns the result once for each tap across.
func (w *Words) From(y int) [][]uint16 {
	t := w.tile
	w.down.FromBytes(w.row[0][(w.read.Lo-w.held.Lo)*t.Channels:][:w.read.Len()*t.Channels], w.source.From(y))
	sweep.Extend(t.Across, w.row, w.held, w.read, t.Channels, t.Fill.Times(simd.FixedOne))
	return w.shifted
}

// StoreMean writes the mean of the rows as the tile's row y.
func StoreMean(t *sweep.Tile, mean *simd.Mean, rows [][]uint16, y int) {
	mean.ToBytes(t.RawOutput(y), rows, t.LimitsToAlpha())
	t.Finished(1)
}

// WordStrip is the width of a tile in words, in samples. Whole rows stream from memory best.
const WordStrip = 16384

// Average is Product for lines that are symmetric, positive and of sum 1. From bytes to bytes
// it runs in words.
func Average(down, across *Line, src sweep.Source) sweep.Pass {
	if !src.Raw || src.Format != simd.Uint8 || down.Taps()+across.Taps() > simd.MostMeanTaps {
		return Product(down, across, src)
	}
	return sweep.Pass{Gain: 1, Raw: true, Seamless: true, Width: sweep.StripWidth(WordStrip, src.Channels), Height: 256, Run: func(t *sweep.Tile) {
		radius, mean := down.Taps()/2, across.Mean()
		words := NewWords(t, down.Mean(), t.Ys.Grow(radius, radius), across.Taps())
		for y := range t.Bands(t.Ys, 1) {
			StoreMean(t, mean, words.From(y-radius), y)
		}
	}}
}
