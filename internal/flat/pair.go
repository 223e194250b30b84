package flat

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// widestPaired is the largest window whose two stages share a pass.
const widestPaired = 257

// Pair describes one extreme after another over a window of the same size: an opening or a
// closing. Where it can, it runs both in one pass, and so may work on stored samples.
func Pair(engine string, first, second *Extreme) sweep.Spec {
	spec := compose.Chain(first.Spec(engine), second.Spec(engine)).Spec()
	spec.Name = engine + " " + first.weights.Label(first.weights.Axes)
	chained, w := spec.Plan, first.weights
	size := w.Size()
	if w.Planes() > 1 || max(size[sweep.Y], size[sweep.X]) > widestPaired {
		return spec
	}
	plan := func(in sweep.Signal) sweep.Signal { return in.Then(sweep.Natural, paired(first, second, in.Source)) }
	together := Ignoring(w, first.reduction, func(in sweep.Signal) sweep.Signal { return in.WhereOpaque(plan, plan) })
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		mayBeEmpty := in.Border == grid.Ignore && !hasAnchor(w)
		if mayBeEmpty || w.Exceeds(in.Source) || in.LayoutFor(w.Reach()) != sweep.Natural {
			return chained(in)
		}
		return together(in)
	}
	return spec
}

func paired(first, second *Extreme, src sweep.Source) sweep.Pass {
	a, b := newPicking(first.shape, first.reduction, src), newPicking(second.shape, second.reduction, src)
	size, reach := first.weights.Size(), first.weights.Reach()
	pass := a.pass(src, false)
	pass.Height = max(128, 4*size[sweep.Y])
	// A reach down the columns also keeps a long row from being shown without its border.
	pass.Reach[sweep.Y], pass.Reach[sweep.X] = max(2*reach[sweep.Y], 1), 2*reach[sweep.X]
	pass.Run = func(t *sweep.Tile) {
		if a.raw {
			inTurn(a.storedJob(t, false), a, b)
		} else {
			inTurn(a.floatJob(t, false), a, b)
		}
	}
	return pass
}

// inTurn does a job in two stages.
func inTurn[T simd.Element](j *job[T], first, second *picking) {
	t, early, late := j.tile, *j, *j
	late.combiner = second.combiner
	if t.Down.Border == grid.Ignore {
		late.fill = neutralOf(late.combiner)
	}
	ys, xs := second.reads(j.ys, j.xs)
	early.ys, early.xs = t.Down.Cover(ys), t.Across.Cover(xs)
	rows := newRows(j.medium, early.ys.Len()+1, early.xs.Len()*j.pixel)
	between := &held[T]{axis: t.Down, ys: early.ys, n: early.xs.Len() * j.pixel, outside: rows[0], inside: rows[1:]}
	j.paint(between.outside, late.fill)
	early.out, late.in = between, between
	pickExtremes(&early, first)
	pickExtremes(&late, second)
}

// held is the rows between two stages: the sink of the first and the source of the second,
// which asks for just the columns that they have.
type held[T simd.Element] struct {
	axis    sweep.Axis
	ys      sweep.Span
	n       int
	inside  [][]T
	outside []T
}

func (h *held[T]) rows(y, count int) ([][]T, int) { return h.inside[y-h.ys.Lo:][:count], 0 }

func (h *held[T]) store([][]T, int) {}

func (h *held[T]) row(y int) []T {
	if y >= h.ys.Lo && y < h.ys.Hi {
		return h.inside[y-h.ys.Lo]
	}
	index, ok := h.axis.Index(y)
	if !ok {
		return h.outside
	}
	return h.inside[index-h.ys.Lo]
}

func (h *held[T]) load(rows [][]T, y int, _ sweep.Span) {
	for i, row := range rows {
		copy(row[:h.n], h.row(y+i))
	}
}

func (h *held[T]) find(table [][]T, y int, _ sweep.Span) (stride int, ok bool) {
	for i := range table {
		table[i] = h.row(y + i)
	}
	return 0, true
}
