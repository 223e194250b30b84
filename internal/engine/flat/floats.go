package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// floats is the medium that any pass can work in.
type floats struct{ tile *sweep.Tile }

func (f floats) take(n int) []float32        { return f.tile.Floats(n) }
func (f floats) table(count int) [][]float32 { return f.tile.Table(count) }

func (floats) paint(row []float32, fill sweep.Fill) {
	repeat(row, copy(row, []float32{fill.Colour, fill.Colour, fill.Colour, fill.Alpha}))
}

func (f floats) plane(offset sweep.Point) source[float32] {
	if offset == (sweep.Point{}) {
		return f
	}
	return otherPlane{f, f.tile.Neighbour(offset)}
}

func (f floats) load(rows [][]float32, y int, xs sweep.Span) { f.tile.Load(rows, y, xs) }

func (floats) find([][]float32, int, sweep.Span) (int, bool) { return 0, false }

type otherPlane struct {
	floats
	neighbour *sweep.Neighbour
}

func (p otherPlane) load(rows [][]float32, y int, xs sweep.Span) { p.neighbour.Load(rows, y, xs) }

func (f floats) output(keepsAlpha bool) sink[float32] {
	out := &floatSink{floats: f}
	if keepsAlpha {
		out.own = newRows(f, 1, f.tile.Xs.Len()*f.tile.Channels)
	}
	return out
}

type floatSink struct {
	floats
	band [][]float32
	own  [][]float32 // a row of the source, if its alpha is kept
}

func (s *floatSink) rows(_, count int) ([][]float32, int) {
	if len(s.band) < count {
		s.band = newRows(s.floats, count, s.tile.Xs.Len()*s.tile.Channels)
	}
	return s.band[:count], 0
}

func (s *floatSink) store(rows [][]float32, y int) {
	t := s.tile
	if s.own != nil {
		for i, row := range rows {
			t.Load(s.own, y+i, t.Xs)
			simd.CopyAlpha(row, s.own[0], t.Xs.Len()*t.Channels)
		}
	}
	t.Store(rows, y, t.Xs)
}
