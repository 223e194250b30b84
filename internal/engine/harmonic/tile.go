package harmonic

import (
	"math"

	"github.com/imfilter/imfilter/internal/engine/similarity"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// tile spreads the terms of its samples to its nodes, one axis after another, and gathers them again.
type tile[T simd.Float] struct {
	*job
	*sweep.Tile
	lines [geom.MaxAxes]line
	// nodes[axis] has the terms at the nodes of that axis and all later ones, for one position on the earlier.
	nodes [geom.MaxAxes][]float32
	// offset is that of the plane at work from the tile's first, and y its row.
	offset geom.Point
	y      int

	in, lowest, highest sweep.Reader[T]
	out                 sweep.Writer[T]
	// rows are samples, and the lowest and the highest around them.
	rows                                     [][]T
	phases, terms, blurred, moments, weights []float32

	// band has the latest outputs, and inexact is 1 for those that need the direct sum.
	band      [][]T
	inexact   [][]byte
	direct    similarity.Sum[T]
	hasDirect bool
}

// bandRows is how many rows share the loading and the weights of a direct sum.
const bandRows = 2 * simd.Cell

func runTile[T simd.Float](t *sweep.Tile, j *job) {
	s := tile[T]{job: j, Tile: t, in: sweep.Read[T](t, 0), out: sweep.Write[T](t)}
	if j.checksSpan {
		s.lowest, s.highest = sweep.Read[T](t, 1), sweep.Read[T](t, 2)
	}
	floats, outputs := j.Terms(), t.Outputs()
	for axis := geom.X; axis >= 0; axis-- {
		s.lines[axis] = j.lattices[axis].lineFor(t, j.source.Axis(axis), outputs[axis])
		floats *= s.lines[axis].nodes
		if s.skips(axis) {
			s.nodes[axis] = s.nodes[axis+1]
		} else {
			s.nodes[axis] = sweep.Scratch[float32](t, floats)
		}
	}
	widest := simd.RoundUp(max(s.lines[geom.X].samples.Len(), t.Xs.Len()), simd.Block)
	s.rows, s.phases, s.terms = sweep.Rows[T](t, 3, widest), sweep.Scratch[float32](t, widest), sweep.Scratch[float32](t, widest*j.Terms())
	s.moments, s.weights = sweep.Scratch[float32](t, widest), sweep.Scratch[float32](t, widest)
	s.blurred = sweep.Scratch[float32](t, simd.Block*j.Terms())
	s.band, s.inexact = sweep.Rows[T](t, min(bandRows, t.Ys.Len()), t.Xs.Len()), sweep.Rows[byte](t, min(bandRows, t.Ys.Len()), t.Xs.Len())
	s.spread(0)
	s.gather(0)
}

// skips reports whether an axis is neither blurred nor in the plane. The tile then has one position on it.
func (s *tile[T]) skips(axis int) bool { return axis < geom.Y && s.lattices[axis].reach() == 0 }

func (s *tile[T]) moveTo(axis, position int) {
	if axis == geom.Y {
		s.y = position
	} else {
		s.offset[axis] = position - s.lines[axis].outputs.Lo
	}
}

// spread fills nodes[axis].
func (s *tile[T]) spread(axis int) {
	switch {
	case axis == geom.X:
		s.spreadRow()
		return
	case s.skips(axis):
		s.spread(axis + 1)
		return
	case axis == geom.Y:
		s.in.Seek(s.offset)
	}
	ln, later := &s.lines[axis], s.nodes[axis+1]
	clear(s.nodes[axis])
	for position := range s.Bands(ln.samples, 1) {
		s.moveTo(axis, position)
		s.spread(axis + 1)
		for node := range ln.nodes {
			first, weights := ln.spread.Row(node)
			if i := position - ln.samples.Lo - first; i >= 0 && i < len(weights) {
				simd.AddScaled(s.nodes[axis][node*len(later):], later, weights[i])
			}
		}
	}
}

func (s *tile[T]) spreadRow() {
	ln, terms := &s.lines[geom.X], s.Terms()
	s.in.Load(s.rows[:1], s.y, ln.samples)
	phases := s.phases[:ln.samples.Len()]
	setPhases(phases, s.rows[0][:len(phases)], s.turns)
	s.Expand(s.terms, phases)
	if s.source.Holes {
		for x, sample := range s.rows[0][:len(phases)] {
			if math.IsNaN(float64(sample)) {
				clear(s.terms[x*terms:][:terms])
			}
		}
	}
	ln.spread.Apply(s.nodes[geom.X], s.terms, terms, 0, ln.nodes)
}

// gather stores the outputs that nodes[axis] is for.
func (s *tile[T]) gather(axis int) {
	switch {
	case axis == geom.Y:
		s.gatherPlane()
	case s.skips(axis):
		s.gather(axis + 1)
	default:
		for position := range s.Bands(s.lines[axis].outputs, 1) {
			s.gatherAt(axis, position)
			s.gather(axis + 1)
		}
	}
}

// gatherAt fills the nodes of the next axis.
func (s *tile[T]) gatherAt(axis, position int) {
	s.moveTo(axis, position)
	ln, later := &s.lines[axis], s.nodes[axis+1]
	ln.gather.Apply(later, s.nodes[axis], len(later), position-ln.outputs.Lo, position-ln.outputs.Lo+1)
}

func (s *tile[T]) gatherPlane() {
	s.out.Seek(s.offset)
	if s.checksSpan {
		s.lowest.Seek(s.offset)
		s.highest.Seek(s.offset)
	}
	for top := range s.Bands(s.Ys, bandRows) {
		ys := geom.Span{Lo: top, Hi: min(top+bandRows, s.Ys.Hi)}
		s.in.Seek(s.offset)
		for y := range s.Bands(ys, 1) {
			s.gatherAt(geom.Y, y)
			s.gatherRow(s.band[y-top], s.inexact[y-top])
		}
		s.mend(ys)
		s.out.Store(s.band[:ys.Len()], top, s.Xs)
	}
}

func (s *tile[T]) gatherRow(results []T, inexact []byte) {
	n, terms := s.Xs.Len(), s.Terms()
	s.in.Load(s.rows[:1], s.y, s.Xs)
	samples := s.rows[0][:n]
	setPhases(s.phases, samples, s.turns)
	for piece := range geom.Pieces(geom.Span{Hi: n}, simd.Block) {
		s.Expand(s.terms, s.phases[piece.Lo:piece.Hi])
		s.lines[geom.X].gather.Apply(s.blurred, s.nodes[geom.X], terms, piece.Lo, piece.Hi)
		s.Contract(s.moments[piece.Lo:], s.weights[piece.Lo:], s.terms, s.blurred, piece.Len())
	}
	clear(inexact)
	moments, weights, rangeSigma := s.moments[:n], s.weights[:n], T(s.rangeSigma)
	for x, sample := range samples {
		results[x] = sample + rangeSigma*T(moments[x]/weights[x])
		if weights[x] < leastWeight || s.fills && math.IsNaN(float64(sample)) {
			inexact[x] = 1
		}
	}
	if s.checksSpan {
		s.lowest.Load(s.rows[1:2], s.y, s.Xs)
		s.highest.Load(s.rows[2:3], s.y, s.Xs)
		for x, sample := range samples {
			if max(sample-s.rows[1][x], s.rows[2][x]-sample) > widestSpan*rangeSigma {
				inexact[x] = 1
			}
		}
	}
}
