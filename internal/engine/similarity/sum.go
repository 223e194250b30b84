package similarity

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Design is a window and a measure of distance, in the axes of a pass.
type Design struct {
	runs []run
	// centre is the weight of an output's own pixel.
	centre float64
	// reach has the patches too. rowsAbove is how far the opposites of paired runs lie above an output.
	reach     geom.Window
	rowsAbove int
	// band is the rows that get their weights together. They begin at its multiples.
	band, longestRun int
	// spread is the distance between samples at which weights fall off.
	spread float64
	// patch is nil for single pixels.
	patch *patch
}

func newDesign(w sweep.Weights, reach geom.Window, spread float64, band, longestRun int) *Design {
	d := &Design{runs: runsOf(w, &reach, longestRun), reach: reach, band: band, longestRun: longestRun, spread: spread}
	d.centre = inOwnPlane(&w, 0, 0) / slices.Max(w.Values)
	for i := range d.runs {
		if d.runs[i].paired {
			d.rowsAbove = max(d.rowsAbove, d.runs[i].dy)
		}
	}
	return d
}

// firstCompared is how far left of an output the first sample lies that its weights compare.
func (d *Design) firstCompared() int {
	if d.patch == nil {
		return 0
	}
	return d.patch.Before[geom.X]
}

// Sum is a Design at work on a tile.
type Sum[T simd.Float] struct {
	*Design
	block block[T]
	// ownPlane is that of the outputs, among the block's.
	ownPlane int
	ys, xs   geom.Span
	// sums is a ring of the rows that are incomplete. Each has a layer for each channel, and then the totals
	// of the weights.
	sums               simd.Planes[T]
	sumRows, sumLayers int
	// together is how many channels have the same total.
	together int
	// weights has a row for each offset of a run, for each row of a band.
	weights, squares, counts simd.Planes[T]
	ones                     []T
}

// NewSum makes room for rectangles of up to so many outputs. The guide is nil or the pass's second input.
func NewSum[T simd.Float](t *sweep.Tile, d *Design, in *sweep.Source, guide *sweep.Signal, height, width int) Sum[T] {
	s := Sum[T]{Design: d, together: simd.MostChannels, ownPlane: planeIndex(&d.reach, geom.Point{})}
	s.block = newBlock[T](t, layersOf(in, guide, d.spread), &d.reach, height+2*(d.band-1), width, d.firstCompared())
	if in.Holes {
		s.together = 1
	}
	pitch := s.block.Pitch
	rows := func(count int) simd.Planes[T] {
		return simd.Planes[T]{Samples: sweep.Scratch[T](t, count*pitch), Pitch: pitch}
	}
	s.sumLayers = in.Channels + geom.DivideUp(in.Colours(), s.together)
	s.sumRows = min(height, d.rowsAbove+d.band)
	s.sums, s.weights = rows(s.sumRows*s.sumLayers), rows(d.band*d.longestRun)
	s.ones = rows(1).Samples
	sweep.Repeat(s.ones, []T{1})
	if d.patch != nil {
		s.squares, s.counts = rows(d.band), rows(d.band)
	}
	return s
}

// Compute gives each row of a rectangle to store, as padded pixels. Its plane lies at an offset from
// the tile's first.
func (s *Sum[T]) Compute(offset geom.Point, ys, xs geom.Span, store func(y int, pixels [][]T)) {
	t := s.block.tile
	s.ys, s.xs = ys, xs
	s.block.load(offset, ys.Grow(s.band-1, s.band-1), xs)
	clear(s.sums.Samples)
	first := geom.DivideDown(ys.Lo-s.rowsAbove, s.band) * s.band
	for top := range t.Bands(geom.Span{Lo: first, Hi: ys.Hi}, s.band) {
		band := geom.Span{Lo: top, Hi: top + s.band}
		for i := range s.runs {
			if t.Stopped() {
				return
			}
			s.add(&s.runs[i], band)
		}
		for y := max(top, ys.Lo); y < min(band.Hi, ys.Hi); y++ {
			store(y, s.settle(y))
			clear(s.sumsOf(y).Samples[:s.sumLayers*s.sums.Pitch])
		}
	}
}

// add takes the pairs that a run makes with a band of pixels.
func (s *Sum[T]) add(r *run, band geom.Span) {
	centres, ownEnds, otherEnds := s.xs, band.Within(s.ys), geom.Span{}
	if r.paired {
		centres = s.xs.Grow(simd.RoundUp(max(r.dxs.Hi-1, 0), alignment), max(-r.dxs.Lo, 0))
		otherEnds = band.Within(s.ys.Shift(-r.dy))
	}
	if ownEnds.Len() == 0 && otherEnds.Len() == 0 {
		return
	}
	if s.patch != nil {
		s.weighPatches(r, band.Lo, centres)
	} else {
		s.weighPixels(r, band.Lo, centres)
	}
	for y := band.Lo; y < band.Hi; y++ {
		weights := s.weights.From((y-band.Lo)*s.longestRun, 0)
		if !s.block.opaque {
			s.cover(weights, r, y, centres)
		}
		neighbours := simd.Neighbours[T]{Count: r.dxs.Len(), Stride: weights.Pitch}
		if ownEnds.Has(y) {
			neighbours.Weights = weights.Samples[s.xs.Lo-centres.Lo:]
			s.addTo(y, &neighbours, s.block.at(r.plane, 0, y+r.dy, s.xs.Lo+r.dxs.Lo))
		}
		if leftmost := s.xs.Lo - (r.dxs.Hi - 1); otherEnds.Has(y) {
			neighbours.Weights, neighbours.Backwards = weights.Samples[leftmost-centres.Lo:], true
			s.addTo(y+r.dy, &neighbours, s.block.at(r.plane, 0, y, leftmost))
		}
	}
}

// cover scales each weight by the coverage of both its pixels. An output's own cancels in its mean.
func (s *Sum[T]) cover(weights simd.Planes[T], r *run, y int, centres geom.Span) {
	b := &s.block
	own, others := b.at(s.ownPlane, b.coverage, y, centres.Lo), b.at(r.plane, b.coverage, y+r.dy, centres.Lo+r.dxs.Lo)
	for i := range r.dxs.Len() {
		row := weights.Row(i)
		simd.Multiply(row, row, own.Samples, centres.Len())
		simd.Multiply(row, row, others.Samples[i:], centres.Len())
	}
}

func (s *Sum[T]) addTo(y int, neighbours *simd.Neighbours[T], values simd.Planes[T]) {
	l := &s.block.layers
	sums, own := s.sumsOf(y), s.block.at(s.ownPlane, 0, y, s.xs.Lo)
	colours, totals := l.source.Colours(), l.source.Channels
	for c := 0; c < colours; c, totals = c+s.together, totals+1 {
		neighbours.Values = values.From(c, 0)
		neighbours.AddTo(sums.From(c, 0), sums.Row(totals), own.From(c, 0), min(s.together, colours-c), s.xs.Len(), l.holes)
	}
}

func (s *Sum[T]) sumsOf(y int) simd.Planes[T] {
	return s.sums.From(geom.Modulo(y, s.sumRows)*s.sumLayers, 0)
}

// settle makes pixels of a row whose sums are complete.
func (s *Sum[T]) settle(y int) [][]T {
	meaning, n := s.block.source, s.xs.Len()
	sums, own := s.sumsOf(y), s.block.at(s.ownPlane, 0, y, s.xs.Lo)
	coverage := s.ones
	if !s.block.opaque {
		coverage = own.Row(s.block.coverage)
	}
	for c := range meaning.Colours() {
		simd.SettleMeans(sums.Row(c), sums.Row(meaning.Channels+c/s.together), own.Row(c), coverage, n, T(s.centre))
	}
	if meaning.Channels == 1 {
		return s.block.asTable(sums.Samples)
	}
	if alpha := meaning.Colours(); alpha < meaning.Channels {
		copy(sums.Row(alpha)[:n], own.Row(alpha))
	}
	sums.Join(s.block.pixels[0], meaning.Channels, n)
	return s.block.pixels
}
