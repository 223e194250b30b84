package sweep

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// Pass is a stage that reads a window around each output. It sees a stack of planes with
// the axes Y and X, whichever axes of the grid its Layout puts there.
type Pass struct {
	// Reach is how far from an output the samples lie that it depends on. Run may load more,
	// but finds anything there.
	Reach geom.Point
	// In is the format in which Run reads its first input, and Guides that for any others: floats,
	// or the input's Exact format. Out is the format that it writes. All are Float32 unless set.
	In, Guides, Out simd.Format
	Tiling
	// Sum is nil unless the outputs are weighted sums.
	Sum *Sum
	Run func(*Tile)

	mixings []mixing
}

// Tiling says how a pass's outputs may be cut into tiles.
type Tiling struct {
	// Width and Height are the size of tile that suits Run, in output pixels.
	Width, Height int
	// Seamless says that a row's bits do not depend on the row that its tile starts at, so
	// that tiles may be cut to suit the number of workers.
	Seamless bool
	// Anchored, if not zero, takes the place of Width and Height: tiles have this size on each
	// axis, and start at its multiples. Run may load the Reach around the whole of its tile.
	Anchored geom.Point
	// Lattice, if not 0, is the distance along X at which the weights repeat.
	Lattice int
	// Unstacked keeps one long row from being shown as a stack of short ones, which hides its ends.
	Unstacked bool
}

// Sum describes a linear pass.
type Sum struct {
	// Gain is what the pass makes of a flat 1.
	Gain float64
	// Noise is the error that it may leave where the exact sum is tiny or zero, as a share of the
	// largest sample.
	Noise float64
}

// StripWidth is a Tiling.Width of about the given number of samples.
func StripWidth(samples, channels int) int { return max(samples/channels, 1) }

// ForTaps narrows the tiles of a pass that sums very many samples for each output. A part of
// that sum then takes little time even for a whole row, and the halo is small beside it.
func (p Pass) ForTaps(taps int, src Source) Pass {
	const many, widest = 1 << 12, 2048
	if taps > many {
		p.Width = min(p.Width, StripWidth(widest, src.Channels))
	}
	return p
}

// BlockPixels is the fewest pixels that are whole blocks of samples.
func BlockPixels(channels int) int { return simd.Block / min(channels&-channels, simd.Block) }

// PiecePixels is the most pixels that are whole blocks and at most so many samples, or else
// BlockPixels.
func PiecePixels(samples, channels int) int {
	unit := BlockPixels(channels)
	return max(samples/channels/unit, 1) * unit
}

// placedPass is a pass with its inputs.
type placedPass struct {
	Pass
	layout      geom.Layout
	source      Source     // of the first input, in the grid's axes
	reach, step geom.Point // in the grid's axes
	anchored    geom.Point // likewise
	channels    int        // with those of merged axes
	inputs      []edge
	firstInput  [1]edge // spares the usual inputs an allocation
}

// edge is an input as a pass reads it.
type edge struct {
	node   *node
	format simd.Format
	border grid.Border
	fill   Fill
}

// Then adds a pass that was made for in.Arranged(layout). Its further inputs are the guides,
// which have in's size, and channels and borders of their own.
func (in Signal) Then(layout geom.Layout, pass Pass, guides ...Signal) Signal {
	placed := place(in.Source, in.node, layout, pass)
	for i := range guides {
		placed.addInput(&guides[i].Source, guides[i].node, pass.Guides)
	}
	out := in
	for _, axis := range [...]int{layout.Down, layout.Across} {
		out.Size[axis] = geom.DivideUp(in.Size[axis], in.Step[axis])
		out.Step[axis] = 1
	}
	if sum := pass.Sum; sum != nil {
		out.Fill = in.Fill.in(pass.In).Times(sum.Gain).in(pass.Out)
		out.Gain *= sum.Gain
		out.Noise += sum.Noise
	}
	return out.with(&node{pass: placed, format: pass.Out, inputs: inputsOf(in, guides)})
}

func place(src Source, input *node, layout geom.Layout, pass Pass) *placedPass {
	p := &placedPass{Pass: pass, layout: layout, source: src, step: geom.Ones, channels: src.mergedChannels(layout)}
	p.reach = geom.Restore(layout, pass.Reach)
	p.anchored = anchoredSize(src, layout, pass.Anchored)
	p.step[layout.Down], p.step[layout.Across] = src.Step[layout.Down], src.Step[layout.Across]
	p.inputs = p.firstInput[:0]
	p.addInput(&src, input, pass.In)
	return p
}

func (p *placedPass) addInput(src *Source, n *node, format simd.Format) {
	if !format.Floating() && format != src.Exact() {
		panic(fmt.Sprintf("sweep: a pass reads %v, but its input needs %v", format, src.Exact()))
	}
	p.inputs = append(p.inputs, edge{node: n, format: format, border: src.Border, fill: src.Fill.in(format)})
}

// axis is an axis of the grid, continued by an input's border rule.
func (p *placedPass) axis(input *edge, axis int) geom.Axis {
	return geom.Axis{Length: p.source.Size[axis], Border: input.border}
}

// reads is the box of an input that the pass needs for the given outputs. Under Wrap it
// may stick out of the bounds.
func (p *placedPass) reads(input *edge, outputs *geom.Box) (box geom.Box) {
	for axis, span := range outputs {
		span = p.wholeTiles(axis, span)
		centres := geom.Span{Lo: span.Lo * p.step[axis], Hi: (span.Hi-1)*p.step[axis] + 1}
		along := p.axis(input, axis)
		if centres.Lo < 0 || centres.Hi > along.Length { // outputs at the far end, for a reader under Wrap
			along.Border = grid.Wrap
		}
		box[axis] = along.Cover(centres.Grow(p.reach[axis], p.reach[axis]))
	}
	return box
}
