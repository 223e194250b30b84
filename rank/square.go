package rank

import (
	"unsafe"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// square is the method for the median of a small square, by a compiled network.
type square struct{ band, steps int }

// squares are by their side.
var squares = map[int]*square{
	3: {band: 8, steps: 9}, 5: {band: 16, steps: 31}, 7: {band: 64, steps: 68}, 9: {band: 64, steps: 120}, 11: {band: 64, steps: 185},
	15: {band: 128, steps: 380},
}

// streams reports whether the comparisons are so few that memory sets the pace.
func (q *square) streams() bool { return q.band < edgeRows }

func (q *square) stepsPerRow(int) float64 { return float64(q.steps) }

func (q *square) tile(int) (rows, bytes int) {
	if q.streams() {
		return streamedRows, streamedBytes
	}
	return cachedRows, cachedBytes
}

func (q *square) run(c *keyCoder, s *support, area rectangle) {
	if simd.SquareTakesFloats(s.width, c.key) {
		c.coded = false
		defer func() { c.coded = true }()
	}
	// The network makes several rows at a time, so the last few may go to a spare one.
	padded, spare := sweep.Table[byte](c.Tile, q.band), sweep.Scratch[byte](c.Tile, c.room(area.xs.Len()))
	medians := func(dst, src [][]byte, shape simd.KeyRows) {
		dst = append(padded[:0], dst...)
		for len(dst)%simd.SquareRows(s.width) != 0 {
			dst = append(dst, spare)
		}
		simd.SquareMedian(dst, src, shape, s.width)
	}
	if columns, band := q.inPlace(c, s, area.xs); band > 0 {
		compareInPlace(c, s, area, columns, band, medians)
	} else {
		compareCopies(c, s, area, sweep.Access{Height: q.bandOfCopies(c)}, medians)
	}
}

// bandOfCopies is shorter where the rows of outputs would alias in the cache. Each band sorts the rows
// above it anew, so less than half would cost more than it saves.
func (q *square) bandOfCopies(c *keyCoder) int {
	if q.streams() {
		return min(q.band, max(c.out.MostRows(), q.band/2))
	}
	return q.band
}

// inner is the outputs whose windows have no column beyond the border.
func inner(c *keyCoder, s *support, xs geom.Span) geom.Span {
	return xs.Within(geom.Span{Lo: s.Before[axisX], Hi: c.Across.Length - s.After[axisX]})
}

// inPlace is the source's columns that the outputs read, and the band for which they can be compared
// where they lie, or 0. A copy would take as long as the comparisons.
func (q *square) inPlace(c *keyCoder, s *support, xs geom.Span) (columns geom.Span, band int) {
	whole, middle := geom.Span{Hi: c.Across.Length}, inner(c, s, xs)
	columns = c.Across.Cover(xs.Grow(s.Before[axisX], s.After[axisX]))
	if !whole.Holds(columns) {
		columns = whole
	}
	meetsFill := c.Across.Filled() && middle != xs
	if !q.streams() || c.coded || middle.Len()*c.pixel < simd.KeyBlock || meetsFill {
		return columns, 0
	}
	const pair = 2
	switch {
	case c.in.QuickInPlace(columns, q.band+s.height-1):
		return columns, q.band
	case simd.SquareRows(s.width) == pair && c.in.QuickInPlace(columns, pair+s.height-1):
		// So few rows fit in the cache even if they alias, and sorting each twice beats copying it.
		return columns, pair
	}
	return columns, 0
}

// edgeRows is the number of rows whose ends are computed together.
const edgeRows = 64

func compareInPlace(c *keyCoder, s *support, area rectangle, columns geom.Span, band int, medians func(dst, src [][]byte, shape simd.KeyRows)) {
	xs, middle := area.xs, inner(c, s, area.xs)
	shape := simd.KeyRows{Length: middle.Len() * c.pixel, Key: c.key, Pixel: c.pixel}
	source := c.in.Cursor(sweep.Access{Xs: columns, Height: edgeRows + s.height - 1})
	c.out.Reserve(sweep.Access{Xs: xs, Height: edgeRows})
	dst, src := sweep.Table[byte](c.Tile, edgeRows), sweep.Table[byte](c.Tile, edgeRows+s.height)
	edge := edge{keyCoder: c, support: s, outputs: xs, columns: columns, table: sweep.Table[byte](c.Tile, s.height+simd.SquareRows(s.width)-1)}
	edge.lines = sweep.Rows[byte](c.Tile, 1+simd.SquareRows(s.width), c.room((edgeRows+s.height+simd.SquareRows(s.width))*2*s.width))
	for top := range c.Bands(area.ys, edgeRows) {
		count := min(edgeRows, area.ys.Hi-top)
		sources, outputs := source.Rows(top-s.Before[axisY], simd.RoundUp(count, simd.SquareRows(s.width))+s.height-1), c.out.Rows(top, count)
		for i, row := range sources {
			src[i] = row[(middle.Lo-s.Before[axisX]-columns.Lo)*c.pixel:]
		}
		for i, row := range outputs {
			dst[i] = row[(middle.Lo-xs.Lo)*c.pixel:]
		}
		for ys := range geom.Pieces(geom.Span{Hi: count}, band) {
			medians(dst[ys.Lo:ys.Hi], src[ys.Lo:], shape)
		}
		edge.run(outputs, sources, geom.Span{Lo: xs.Lo, Hi: middle.Lo})
		edge.run(outputs, sources, geom.Span{Lo: middle.Hi, Hi: xs.Hi})
		c.out.Commit(outputs, top)
	}
}

// edge computes the few outputs at one end of some rows. It lays what each row gives them end
// to end in one line, so that the row below is the same line a piece further on.
type edge struct {
	*keyCoder
	support *support
	// outputs and columns are the pixels that rows of outputs and of the source have.
	outputs, columns geom.Span
	// lines are that one, the medians, and more rows of those that are not needed.
	lines, table [][]byte
}

func (e *edge) run(outputs, sources [][]byte, xs geom.Span) {
	switch {
	case xs.Len() == 0:
	case e.pixel%8 == 0:
		runEdge[[8]byte](e, outputs, sources, xs)
	case e.pixel%4 == 0:
		runEdge[[4]byte](e, outputs, sources, xs)
	case e.pixel%3 == 0:
		runEdge[[3]byte](e, outputs, sources, xs)
	case e.pixel%2 == 0:
		runEdge[[2]byte](e, outputs, sources, xs)
	default:
		runEdge[[1]byte](e, outputs, sources, xs)
	}
}

// word is a part of a pixel that is moved at once. It need not be aligned.
type word interface {
	[1]byte | [2]byte | [3]byte | [4]byte | [8]byte
}

func wordsOf[W word](row []byte) []W {
	return unsafe.Slice((*W)(unsafe.Pointer(unsafe.SliceData(row))), len(row)/len(*new(W)))
}

func runEdge[W word](e *edge, outputs, sources [][]byte, xs geom.Span) {
	s, line, medians := e.support, wordsOf[W](e.lines[0]), wordsOf[W](e.lines[1])
	reads, pixel := xs.Grow(s.Before[axisX], s.After[axisX]), e.pixel/len(*new(W))
	piece, pieceBytes := reads.Len()*pixel, reads.Len()*e.pixel
	for i := range reads.Len() {
		x, _ := e.Across.Index(reads.Lo + i)
		for offset := range pixel {
			to, from := i*pixel+offset, (x-e.columns.Lo)*pixel+offset
			for y, row := range sources {
				line[y*piece+to] = wordsOf[W](row)[from]
			}
		}
	}
	for i := range e.table {
		e.table[i] = e.lines[0][i*pieceBytes:]
	}
	simd.SquareMedian(e.lines[1:], e.table, simd.KeyRows{Length: max(len(outputs)*pieceBytes, simd.KeyBlock), Key: e.key, Pixel: e.pixel}, s.width)
	first := (xs.Lo - e.outputs.Lo) * pixel
	for offset := range xs.Len() * pixel {
		for y, row := range outputs {
			wordsOf[W](row)[first+offset] = medians[y*piece+offset]
		}
	}
}
