package reshuffle

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// gather is single output access. Its table is the window's rows, the output, scratch, and
// last the source's and the destination's rows to fetch meanwhile.
type gather struct {
	window       geom.Window
	gather       *simd.Gather
	reduction    simd.Reduction
	inputs, rows int
}

func newSum(w sweep.Weights) *gather {
	groups := linksOf(w, rounded)
	layers := layered(groups)
	g := newGather(w.Window, simd.Sum, groups)
	if layers != nil {
		if other := newGather(w.Window, simd.Sum, layers); other.gather.Effort() < g.gather.Effort() {
			return other
		}
	}
	return g
}

func newGather(w geom.Window, reduction simd.Reduction, groups []simd.Group) *gather {
	size := w.Size()
	inputs := size[geom.Y] * w.Planes()
	p := program{reduction: reduction, rows: int32(inputs)}
	output := p.scratch()
	p.shareColumns(groups, int32(size[geom.X]))
	p.shortenRuns(groups)
	if len(groups) == 1 {
		p.collectEarly(output, &groups[0])
	}
	p.weigh(output, groups, 0)
	p.reuseRows(output + 1)
	p.steps[0].Fetch, p.steps[len(p.steps)-1].Fetch = p.rows, p.rows+1
	return &gather{window: w, gather: simd.NewGather(reduction, p.steps), reduction: reduction, inputs: inputs, rows: int(p.rows)}
}

func (g *gather) code() *simd.Gather { return g.gather }

func (g *gather) compiled(w sweep.Weights) sweep.Compiled {
	if g.reduction == simd.Sum {
		return w.Summing(func(t *sweep.Tile) { runGather[float32](g, t) })
	}
	return func(src sweep.Source) sweep.Pass {
		format := sweep.Widest(src.Exact())
		run := sweep.ByFormat(format, runGather[float32], runGather[float64])
		pass := sweep.WindowPass(g.window, src, func(t *sweep.Tile) { run(g, t) })
		pass.In, pass.Out = format, format
		return pass
	}
}

func runGather[T simd.Float](g *gather, t *sweep.Tile) {
	n, planes, size := t.Xs.Len()*t.Channels, g.window.Planes(), sweep.RowSize(t, g.window)
	in, out := sweep.Read[T](t, 0), sweep.Write[T](t)
	source := in.Strip(&g.window, t.Xs, simd.Band)
	table, band := sweep.Table[T](t, g.rows+2), sweep.Rows[T](t, simd.Band, size)
	copy(table[g.inputs+1:], sweep.Rows[T](t, g.rows-g.inputs-1, size))
	for y := range t.Bands(t.Ys, simd.Band) {
		rows := source.Rows(y)
		for i, output := range band[:min(simd.Band, t.Ys.Hi-y)] {
			copy(table[:g.inputs], rows[i*planes:])
			table[g.inputs] = output
			// Loading and storing themselves ask for the band that follows theirs.
			table[g.rows] = memoryOr(in.Upcoming(y+i+g.window.After[geom.Y]+2*simd.Band), output)
			table[g.rows+1] = memoryOr(out.Upcoming(y+i+simd.Band), output)
			simd.ApplyGather(g.gather, t, table, n, t.Channels)
		}
		out.Store(band, y, t.Xs)
	}
}

// memoryOr is the memory of the rows, if they have any.
func memoryOr[T simd.Float](rows sweep.Fetch, otherwise []T) []T {
	if rows.Bytes == nil {
		return otherwise
	}
	return raster.SamplesOf[T](rows.Bytes)
}
