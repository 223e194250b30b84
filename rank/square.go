package rank

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// squares are the compiled networks, by their side.
var squares = map[int]*network{3: {band: 8, steps: []int{9}}, 5: {band: 32, steps: []int{35}}}

// edgeRows is the number of rows whose ends are computed together.
const edgeRows = 64

// runInPlace computes a compiled square on the source's own memory, if it can: a copy would
// take as long as the comparisons.
func (n *network) runInPlace(p *port, s *support, ys, xs sweep.Span) bool {
	whole := sweep.Span{Hi: p.Across.Length}
	inner := xs.Within(whole.Grow(-s.Before[axisX], -s.After[axisX]))
	switch {
	case n.program != nil, !p.storesKeys(), inner.Len()*p.pixel < simd.KeyBlock:
		return false
	case p.Across.Filled() && inner != xs, !p.RawInPlace(ys.Grow(s.Before[axisY], s.After[axisY]+ys.Len()%2), whole):
		return false
	}
	shape := simd.KeyRows{Length: inner.Len() * p.pixel, Key: p.key, Pixel: p.pixel}
	spare, outputs := p.ByteRows(1, shape.Length)[0], p.ByteTable(n.band)
	edge := edge{p, s, p.ByteRows(3, p.room((edgeRows+s.height)*2*s.width)), p.ByteTable(s.height + 1)}
	for top := range p.Bands(ys, edgeRows) {
		part := ys.Within(sweep.Span{Lo: top, Hi: top + edgeRows})
		for band := range sweep.Pieces(part, n.band) {
			even := outputs[:simd.RoundUp(band.Len(), 2)]
			even[len(even)-1] = spare
			for i := range band.Len() {
				even[i] = p.output(band.Lo+i, inner)
			}
			src := p.RawRows(band.Lo-s.Before[axisY], len(even)+s.height-1, inner.Grow(s.Before[axisX], s.After[axisX]))
			simd.SquareMedian(even, src, shape, s.width)
			p.limit(even[:band.Len()]...)
		}
		edge.run(part, sweep.Span{Lo: xs.Lo, Hi: inner.Lo})
		edge.run(part, sweep.Span{Lo: inner.Hi, Hi: xs.Hi})
		p.finish(part.Len(), xs)
	}
	return true
}

// edge computes the few outputs at one end of some rows. It lays what each row gives them end
// to end in one line, so that the row below is the same line a piece further on.
type edge struct {
	*port
	support *support
	// lines are that one, the medians, and a second row of those that is not needed.
	lines, table [][]byte
}

func (e edge) run(ys, xs sweep.Span) {
	if xs.Len() == 0 {
		return
	}
	s, line, medians := e.support, e.lines[0], e.lines[1]
	reads := xs.Grow(s.Before[axisX], s.After[axisX])
	piece := reads.Len() * e.pixel
	rows := e.RawRows(ys.Lo-s.Before[axisY], ys.Len()+s.height-1, sweep.Span{Hi: e.Across.Length})
	for i := range reads.Len() {
		x, _ := e.Across.Index(reads.Lo + i)
		for offset := range e.pixel {
			to, from := i*e.pixel+offset, x*e.pixel+offset
			for y, row := range rows {
				line[y*piece+to] = row[from]
			}
		}
	}
	for i := range e.table {
		e.table[i] = line[i*piece:]
	}
	simd.SquareMedian(e.lines[1:], e.table, simd.KeyRows{Length: max(ys.Len()*piece, simd.KeyBlock), Key: e.key, Pixel: e.pixel}, s.width)
	e.limit(medians[:ys.Len()*piece])
	for i := range ys.Len() {
		copy(e.output(ys.Lo+i, xs), medians[i*piece:])
	}
}
