package reshuffle

import (
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// gather is single output access. Its table is the window's rows, the output, scratch, and
// last the source's and the destination's rows to fetch meanwhile.
type gather struct {
	window       sweep.Window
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

func newGather(w sweep.Window, reduction simd.Reduction, groups []simd.Group) *gather {
	size := w.Size()
	inputs := size[sweep.Y] * w.Planes()
	p := program{reduction: reduction, rows: int32(inputs)}
	output := p.scratch()
	p.shareColumns(groups, int32(size[sweep.X]))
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
		return w.Summing(g.run)
	}
	return func(src sweep.Source) sweep.Pass { return g.window.Pass(src, g.run) }
}

func (g *gather) run(t *sweep.Tile) {
	n, planes := t.Xs.Len()*t.Channels, g.window.Planes()
	table, band := t.Table(g.rows+2), t.Rows(simd.Band, g.window.RowSize(t))
	copy(table[g.inputs+1:], t.Rows(g.rows-g.inputs-1, g.window.RowSize(t)))
	for y, rows := range t.Windows(g.window, t.Ys) {
		for i, output := range band[:min(simd.Band, t.Ys.Hi-y)] {
			copy(table[:g.inputs], rows[i*planes:])
			table[g.inputs] = output
			// Load and Store themselves ask for the band that follows theirs.
			table[g.rows] = floatsOr(t.Upcoming(y+i+g.window.After[sweep.Y]+2*simd.Band), output)
			table[g.rows+1] = floatsOr(t.UpcomingOutput(y+i+simd.Band), output)
			g.gather.ApplyUntil(t, table, n, t.Channels)
		}
		t.Store(band, y, t.Xs)
	}
}

// floatsOr is the memory of samples, if they have any.
func floatsOr(samples simd.Samples, otherwise []float32) []float32 {
	if samples.Bytes == nil {
		return otherwise
	}
	return raster.SamplesOf[float32](samples.Bytes)
}
