package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// Lanes is a band of rows turned on its side: for each pixel and channel, the samples of
// all rows are neighbours. A filter along X then has one row per vector lane, whatever the
// number of channels.
type Lanes struct {
	// Source is the pixels that must be Put before Extend makes the rest.
	Source geom.Span
	// Pixel is the number of floats from one pixel to the next.
	Pixel int

	span   geom.Span
	height int
	data   []float32
	tile   *Tile
}

// Lanes makes room for the pixels xs of height rows, a multiple of simd.Cell, with spare
// pixels after them for primitives that round their count up.
func (t *Tile) Lanes(xs geom.Span, height, spare int) Lanes {
	pixel := height * t.Channels
	data := Scratch[float32](t, (xs.Len()+spare)*pixel+simd.Cell*height)
	return Lanes{Source: xs, Pixel: pixel, span: xs, height: height, data: data, tile: t}
}

// SourceLanes is Lanes for pixels of the source, which need not be real ones.
func (t *Tile) SourceLanes(xs geom.Span, height, spare int) Lanes {
	cover := t.Across.Cover(xs)
	l := t.Lanes(xs.Union(cover), height, spare)
	l.Source = cover
	return l
}

// LaneSamples is the length at which a Cell or two of rows stay in the first cache.
const LaneSamples = 256

// From is the data from pixel x on.
func (l *Lanes) From(x int) []float32 { return l.data[(x-l.span.Lo)*l.Pixel:] }

// Put copies a Cell of rows, which hold the pixels xs, into the lanes from lane on.
// It may overwrite the next few pixels, so go from left to right.
func (l *Lanes) Put(rows [][]float32, lane int, xs geom.Span) {
	simd.ToLanes(l.From(xs.Lo)[lane:], l.height, rows, 0, xs.Len()*l.tile.Channels)
}

// Get is the reverse of Put.
func (l *Lanes) Get(rows [][]float32, lane int, xs geom.Span) {
	simd.FromLanes(rows, 0, l.From(xs.Lo)[lane:], l.height, xs.Len()*l.tile.Channels)
}

// Store writes a Cell of lanes, from lane on, as the tile's rows from y on. scratch is a Cell of
// rows of LaneSamples. The caller's next rows are so many further on.
func (l *Lanes) Store(scratch [][]float32, lane, y, next int) {
	t := l.tile
	sink := t.aim(y, y+simd.Cell-1, 1, t.Xs)
	done := sink.Samples.Bytes != nil &&
		simd.NarrowLanes(sink.Samples, l.From(t.Xs.Lo)[lane:], l.height, t.Xs.Len()*t.Channels, sink.Step, next)
	if done {
		t.finished(simd.Cell, t.Xs)
		return
	}
	out := Write[float32](t)
	for piece := range geom.Pieces(t.Xs, PiecePixels(LaneSamples, t.Channels)) {
		l.Get(scratch, lane, piece)
		out.Store(scratch, y, piece)
	}
}

// Extend makes the pixels beyond Source by the border rule. Where that is Filled they are fill.
func (l *Lanes) Extend(fill Fill) {
	for _, gap := range [...]geom.Span{{Lo: l.span.Lo, Hi: l.Source.Lo}, {Lo: l.Source.Hi, Hi: l.span.Hi}} {
		// Unless the axis repeats, all of a gap is like its first pixel.
		distinct := gap
		if l.tile.Across.Period() == 0 {
			distinct.Hi = min(gap.Lo+1, gap.Hi)
		}
		for x := distinct.Lo; x < distinct.Hi; x++ {
			if from, ok := l.tile.Across.Index(x); ok {
				copy(l.From(x)[:l.Pixel], l.From(from))
			} else {
				l.fillPixel(x, fill)
			}
		}
		if distinct != gap {
			Repeat(l.From(gap.Lo)[:gap.Len()*l.Pixel], l.From(gap.Lo)[:l.Pixel])
		}
	}
}

func (l *Lanes) fillPixel(x int, fill Fill) {
	pixel := l.From(x)[:l.Pixel]
	fillFloats(pixel, Flat(fill.Colour))
	for alpha := 3 * l.height; fill.Alpha != fill.Colour && alpha < len(pixel); alpha += 4 * l.height {
		fillFloats(pixel[alpha:][:l.height], Flat(fill.Alpha))
	}
}
