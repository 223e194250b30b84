package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// pieceFloats is the length in which pixel stages take rows, so that all their inputs stay
// in the first cache.
const pieceFloats = 512

// spares is a stack of bands for the rows that pixel stages read.
type spares struct {
	bands  []*spare
	used   int
	others [][]float32
}

type spare struct {
	memory []float32
	rows   [simd.Band][]float32
}

// push returns count rows with room for n floats, until the stack is cut back.
func (s *spares) push(count, n int) [][]float32 {
	band := s.next()
	stride := simd.RoundUp(n, simd.Block) + simd.Cell
	if len(band.memory) < simd.Band*stride {
		band.memory = make([]float32, max(simd.Band*stride, 4096)) // a size that the allocator aligns
	}
	for i := range count {
		band.rows[i] = band.memory[i*stride:][:stride]
	}
	return band.rows[:count]
}

// alias is push for rows that exist, from a column on.
func (s *spares) alias(rows [][]float32, column int) [][]float32 {
	band := s.next()
	for i, row := range rows {
		band.rows[i] = row[column:]
	}
	return band.rows[:len(rows)]
}

func (s *spares) next() *spare {
	if s.used == len(s.bands) {
		s.bands = append(s.bands, new(spare))
	}
	s.used++
	return s.bands[s.used-1]
}

func piecePixels(channels int) int {
	unit := BlockPixels(channels)
	return max(pieceFloats/channels/unit, 1) * unit
}

// evaluate is read for a pixel stage, which runs now.
func (t *Tile) evaluate(n *node, at *Point, rows [][]float32, column, y int, xs Span) {
	channels, depth := t.channelsOf(n), t.spares.used
	for band := range slices.Chunk(rows, simd.Band) {
		for piece := range Pieces(xs, piecePixels(channels)) {
			to, floats := column+(piece.Lo-xs.Lo)*channels, piece.Len()*channels
			// The stage writes whole blocks, which must not reach what lies beside the piece.
			padded := floats%simd.Block != 0
			var own [][]float32
			if padded {
				own = t.spares.push(len(band), floats)
			} else {
				own = t.spares.alias(band, to)
			}
			t.read(n.inputs[0], at, own, 0, y, piece)
			t.runPixels(n, at, own, y, piece)
			for i := 0; padded && i < len(band); i++ {
				copy(band[i][to:], own[i][:floats])
			}
			t.spares.used = depth
		}
		y += len(band)
	}
}

// runPixels runs a pixel stage on up to a Band of rows of its first input.
func (t *Tile) runPixels(n *node, at *Point, rows [][]float32, y int, xs Span) {
	s, depth := &t.spares, t.spares.used
	for _, other := range n.inputs[1:] {
		room := s.push(len(rows), xs.Len()*max(t.channelsOf(other), t.channelsOf(n)))
		t.read(other, at, room, 0, y, xs)
	}
	pixels := xs.Len() * t.job.merged
	for i, row := range rows {
		s.others = s.others[:0]
		for _, band := range s.bands[depth:s.used] {
			s.others = append(s.others, band.rows[i])
		}
		n.pixels(row, s.others, pixels)
	}
	s.used = depth
}

// finishPixels runs the pixel stages that follow the pass on its real rows from y on.
func (t *Tile) finishPixels(rows [][]float32, y int, xs Span) {
	depth := t.spares.used
	for band := range slices.Chunk(rows, simd.Band) {
		for piece := range Pieces(xs, piecePixels(t.Channels)) {
			own := t.spares.alias(band, (piece.Lo-xs.Lo)*t.Channels)
			for _, n := range t.job.maps {
				t.runPixels(n, &t.at, own, y, piece)
			}
			t.spares.used = depth
		}
		y += len(band)
	}
}
