package flat

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// axisWindow is the offsets of a window on one axis. A nil one is the offset 0 alone.
type axisWindow struct {
	geom.Span
	// repeats are what a sum has besides, once it is folded. They are the same for all outputs.
	repeats []repeated
}

// repeated is positions on the axis, not offsets, that each count so many times.
type repeated struct {
	geom.Span
	times int
}

func newLine(offsets geom.Span) *axisWindow {
	if offsets == (geom.Span{Hi: 1}) {
		return nil
	}
	return &axisWindow{Span: offsets}
}

func (l *axisWindow) offsets() geom.Span {
	if l == nil {
		return geom.Span{Hi: 1}
	}
	return l.Span
}

// Reach implements sweep.Line.
func (l *axisWindow) Reach() int { return max(-l.Lo, l.Hi-1) }

// Cost implements sweep.Line, for an axis that runs down the columns.
func (l *axisWindow) Cost() grid.Cost { return grid.Cost{Additions: float64(min(l.Len()-1, 3))} }

// costOf is that of a rectangle's lines.
func costOf(lines sweep.Separable[*axisWindow], dims int, adds bool) grid.Cost {
	cost := lines.Cost(dims)
	if last := lines.On(geom.X, dims); last != nil {
		cost.Additions += float64(pyramidFor(last.Len(), adds).operations()) - last.Cost().Additions
	}
	return cost
}

// folded is an equal line that reaches about as far as the axis is long, at most.
func (l *axisWindow) folded(axis geom.Axis, adds bool) axisWindow {
	if l == nil || l.Reach() <= axis.Length {
		return axisWindow{Span: l.offsets()}
	}
	var f axisWindow
	period, length := axis.Period(), axis.Length
	switch {
	case period == 0:
		f.Span = geom.Span{Lo: axis.Folded(l.Lo), Hi: axis.Folded(l.Hi-1) + 1}
		f.repeats = []repeated{{geom.Span{Lo: -1}, f.Lo - l.Lo}, {geom.Span{Lo: length, Hi: length + 1}, l.Hi - f.Hi}}
	case adds:
		periods := (l.Len() - 1) / period
		f.Span = centred(geom.Span{Lo: l.Lo, Hi: l.Hi - periods*period}, period)
		f.repeats = []repeated{{geom.Span{Hi: period}, periods}}
	default:
		f.Span = centred(geom.Span{Lo: l.Lo, Hi: min(l.Hi, l.Lo+period)}, period)
	}
	var counted []repeated
	for _, r := range f.repeats {
		if adds && r.times > 0 {
			counted = append(counted, r)
		}
	}
	f.repeats = counted
	return f
}

// centred moves offsets by whole periods until their middle is nearest to 0.
func centred(offsets geom.Span, period int) geom.Span {
	middle := offsets.Lo + offsets.Len()/2
	return offsets.Shift(geom.Modulo(middle+period/2, period) - period/2 - middle)
}

// centres is the positions from the first output's to the last one's, where those lie step apart.
func centres(outputs geom.Span, step int) geom.Span {
	return geom.Span{Lo: outputs.Lo * step, Hi: (outputs.Hi-1)*step + 1}
}

// reads is the centres and all positions that their windows have.
func (l *axisWindow) reads(centres geom.Span) geom.Span {
	all := centres.Union(centres.Grow(-l.Lo, l.Hi-1))
	for _, r := range l.repeats {
		all = all.Union(r.Span)
	}
	return all
}
