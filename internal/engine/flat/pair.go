package flat

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// widestInFloats is the largest window whose two stages share a pass that may hold floats
// between them. A chain keeps the scratch for a wider one within bounds.
const widestInFloats = 129

// Pair describes one extreme after another over a window of the same size: an opening or a
// closing. Where it can, it runs both in one pass, and so may work on stored samples.
func Pair(engine string, first, second *Extreme) sweep.Spec {
	spec := compose.Chain(first.Spec(engine), second.Spec(engine)).Spec()
	spec.Name = engine + " " + first.weights.Label(first.weights.Axes)
	chained, w := spec.Plan, first.weights
	if w.Planes() > 1 {
		return spec
	}
	plan := func(in sweep.Signal) sweep.Signal { return in.Then(sweep.Natural, paired(first, second, in.Source)) }
	together := Ignoring(w, first.reduction, func(in sweep.Signal) sweep.Signal { return in.WhereOpaque(plan, plan) })
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		mayBeEmpty := in.Border == grid.Ignore && !hasAnchor(w)
		size, raw := w.Size(), in.Raw && in.Format != simd.Float64
		tooWide := !raw && max(size[sweep.Y], size[sweep.X]) > widestInFloats
		if mayBeEmpty || tooWide || w.Exceeds(in.Source) || in.LayoutFor(w.Reach()) != sweep.Natural {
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
	between := newHeld(&late, early.ys, early.xs)
	early.out, late.in = between, between
	pickExtremes(&early, first)
	pickExtremes(&late, second)
}
