package rank

import (
	"iter"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// pass is the filter as it is planned for one source.
type pass struct {
	support
	rankAmong ranker
	format    simd.Format // of the samples that become keys
	ignores   bool
	// network, if not nil, computes the outputs whose windows are whole.
	network *network
	// blocks computes all others, in blocks of the given size.
	blocks method
	block  extent
}

type rectangle struct{ ys, xs sweep.Span }

func (r rectangle) empty() bool { return r.ys.Len() <= 0 || r.xs.Len() <= 0 }

func (p *pass) run(t *sweep.Tile) {
	port := newPort(t, p.format)
	rest := []rectangle{{t.Ys, t.Xs}}
	if inner := p.networked(t); !inner.empty() {
		p.network.run(&port, &p.support, inner.ys, inner.xs)
		rest = []rectangle{
			{sweep.Span{Lo: t.Ys.Lo, Hi: inner.ys.Lo}, t.Xs}, {inner.ys, sweep.Span{Lo: t.Xs.Lo, Hi: inner.xs.Lo}},
			{inner.ys, sweep.Span{Lo: inner.xs.Hi, Hi: t.Xs.Hi}}, {sweep.Span{Lo: inner.ys.Hi, Hi: t.Ys.Hi}, t.Xs},
		}
	}
	rest = slices.DeleteFunc(rest, rectangle.empty)
	if len(rest) == 0 {
		return
	}
	switch port.key {
	case 1:
		runBlocks[uint8](&port, p, rest)
	case 2:
		runBlocks[uint16](&port, p, rest)
	default:
		runBlocks[uint32](&port, p, rest)
	}
}

// networked is the part of the tile that the network computes.
func (p *pass) networked(t *sweep.Tile) rectangle {
	switch {
	case p.network == nil:
		return rectangle{}
	case !p.ignores:
		return rectangle{t.Ys, t.Xs}
	}
	for _, inside := range t.EachPlane(&p.Window) {
		if !inside {
			return rectangle{}
		}
	}
	return rectangle{
		t.Ys.Within(sweep.Span{Lo: p.Before[axisY], Hi: t.Down.Length - p.After[axisY]}),
		t.Xs.Within(sweep.Span{Lo: p.Before[axisX], Hi: t.Across.Length - p.After[axisX]}),
	}
}

// blockIn is the size of the blocks that a rectangle is cut into, evenly.
func (p *pass) blockIn(r rectangle) extent {
	even := func(length, most int) int {
		pieces := (length + most - 1) / most
		return (length + pieces - 1) / pieces
	}
	return extent{even(r.ys.Len(), p.block.height), even(r.xs.Len(), p.block.width)}
}

func (p *pass) blocksOf(parts []rectangle) iter.Seq[rectangle] {
	return func(yield func(rectangle) bool) {
		for _, part := range parts {
			size := p.blockIn(part)
			for ys := range sweep.Pieces(part.ys, size.height) {
				for xs := range sweep.Pieces(part.xs, size.width) {
					if !yield(rectangle{ys, xs}) {
						return
					}
				}
			}
		}
	}
}
