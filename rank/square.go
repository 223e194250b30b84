package rank

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// squares are the compiled networks, by their side.
var squares = map[int]*network{3: {band: 8, steps: []int{9}}, 5: {band: 16, steps: []int{35}}}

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
	spare, outputs := p.ByteRows(1, shape.Length)[0], p.ByteTable(edgeRows)
	dst, src := p.ByteTable(edgeRows), p.ByteTable(edgeRows+s.height)
	edge := edge{port: p, support: s, lines: p.ByteRows(3, p.room((edgeRows+s.height)*2*s.width)), table: p.ByteTable(s.height + 1)}
	for top := range p.Bands(ys, edgeRows) {
		rows := min(edgeRows, ys.Hi-top)
		even := simd.RoundUp(rows, 2)
		sources := p.RawRows(top-s.Before[axisY], even+s.height-1, whole)
		for i, row := range sources {
			src[i] = row[(inner.Lo-s.Before[axisX])*p.pixel:]
		}
		dst[even-1] = spare
		for i := range rows {
			outputs[i] = p.RawOutput(top + i)
			dst[i] = outputs[i][(inner.Lo-p.Xs.Lo)*p.pixel:][:shape.Length]
		}
		for band := range sweep.Pieces(sweep.Span{Hi: even}, n.band) {
			simd.SquareMedian(dst[band.Lo:band.Hi], src[band.Lo:], shape, s.width)
			p.limit(dst[band.Lo:band.Hi]...)
		}
		edge.run(outputs[:rows], sources, sweep.Span{Lo: xs.Lo, Hi: inner.Lo})
		edge.run(outputs[:rows], sources, sweep.Span{Lo: inner.Hi, Hi: xs.Hi})
		p.finish(rows, xs)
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

// run is for rows of the tile, and whole rows of the source.
func (e *edge) run(outputs, sources [][]byte, xs sweep.Span) {
	if xs.Len() == 0 {
		return
	}
	s, line, medians := e.support, e.lines[0], e.lines[1]
	reads := xs.Grow(s.Before[axisX], s.After[axisX])
	piece := reads.Len() * e.pixel
	for i := range reads.Len() {
		x, _ := e.Across.Index(reads.Lo + i)
		for offset := range e.pixel {
			to, from := i*e.pixel+offset, x*e.pixel+offset
			for y, row := range sources {
				line[y*piece+to] = row[from]
			}
		}
	}
	for i := range e.table {
		e.table[i] = line[i*piece:]
	}
	simd.SquareMedian(e.lines[1:], e.table, simd.KeyRows{Length: max(len(outputs)*piece, simd.KeyBlock), Key: e.key, Pixel: e.pixel}, s.width)
	e.limit(medians[:len(outputs)*piece])
	first := (xs.Lo - e.Xs.Lo) * e.pixel
	for offset := range xs.Len() * e.pixel {
		for y, row := range outputs {
			row[first+offset] = medians[y*piece+offset]
		}
	}
}
