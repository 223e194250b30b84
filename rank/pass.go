package rank

import (
	"iter"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// pass is the filter as it is planned for one source.
type pass struct {
	support
	rankAmong ranker
	format    simd.Format // of the samples that become keys
	ignores   bool
	holes     bool // NaNs do not count
	// whole computes the outputs whose windows are whole, unless it is nil.
	whole comparing
	// subtiles computes all others, in subtiles of the given size.
	subtiles method
	subtile  extent
	symmetry *symmetry // for pivoting
}

type rectangle struct{ ys, xs geom.Span }

func (r rectangle) empty() bool { return r.ys.Len() <= 0 || r.xs.Len() <= 0 }

func (p *pass) run(t *sweep.Tile) {
	coder := newKeyCoder(t, p.format)
	rest := []rectangle{{t.Ys, t.Xs}}
	if inner := p.compared(&coder); !inner.empty() {
		p.whole.run(&coder, &p.support, inner)
		rest = []rectangle{
			{geom.Span{Lo: t.Ys.Lo, Hi: inner.ys.Lo}, t.Xs}, {inner.ys, geom.Span{Lo: t.Xs.Lo, Hi: inner.xs.Lo}},
			{inner.ys, geom.Span{Lo: inner.xs.Hi, Hi: t.Xs.Hi}}, {geom.Span{Lo: inner.ys.Hi, Hi: t.Ys.Hi}, t.Xs},
		}
	}
	rest = slices.DeleteFunc(rest, rectangle.empty)
	if len(rest) == 0 {
		return
	}
	switch coder.key {
	case 1:
		runSubtiles[uint8](&coder, p, rest)
	case 2:
		runSubtiles[uint16](&coder, p, rest)
	case 4:
		runSubtiles[uint32](&coder, p, rest)
	case 8:
		runSubtiles[int64](&coder, p, rest)
	}
}

// compared is the part of the tile that whole computes.
func (p *pass) compared(c *keyCoder) rectangle {
	t := c.Tile
	switch {
	case p.whole == nil:
		return rectangle{}
	case !p.ignores:
		return rectangle{t.Ys, t.Xs}
	}
	for offset := range p.PlaneOffsets() {
		if !c.in.Seek(offset) {
			return rectangle{}
		}
	}
	return rectangle{
		t.Ys.Within(geom.Span{Lo: p.Before[axisY], Hi: t.Down.Length - p.After[axisY]}),
		t.Xs.Within(geom.Span{Lo: p.Before[axisX], Hi: t.Across.Length - p.After[axisX]}),
	}
}

// subtileIn is the size of the subtiles that a rectangle is cut into, evenly.
func (p *pass) subtileIn(r rectangle) extent {
	even := func(length, most int) int {
		pieces := (length + most - 1) / most
		return (length + pieces - 1) / pieces
	}
	return extent{even(r.ys.Len(), p.subtile.height), even(r.xs.Len(), p.subtile.width)}
}

func (p *pass) subtilesOf(parts []rectangle) iter.Seq[rectangle] {
	return func(yield func(rectangle) bool) {
		for _, part := range parts {
			size := p.subtileIn(part)
			for ys := range geom.Pieces(part.ys, size.height) {
				for xs := range geom.Pieces(part.xs, size.width) {
					if !yield(rectangle{ys, xs}) {
						return
					}
				}
			}
		}
	}
}
