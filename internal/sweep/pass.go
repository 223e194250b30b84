package sweep

import "github.com/imfilter/imfilter/internal/simd"

// Pass is a stage that reads a window around each output. It sees a stack of planes with
// the axes Y and X, whichever axes of the grid its Layout puts there.
type Pass struct {
	// Reach is how far from an output the samples lie that it depends on. Run may load more,
	// but finds anything there.
	Reach Point
	// Linear says that the outputs are weighted sums. Gain is then what the pass makes of a
	// flat 1. Noise is the error that it may leave where the exact sum is tiny or zero, as a
	// share of the largest sample.
	Linear      bool
	Gain, Noise float64
	// Width and Height are the size of tile that suits Run, in output pixels.
	Width, Height int
	// Seamless says that a row's bits do not depend on the row that its tile starts at, so
	// that tiles may be cut to suit the number of workers.
	Seamless bool
	// Anchored, if not zero, takes the place of Width and Height: tiles have this size on each
	// axis, and start at its multiples. Run may load the Reach around the whole of its tile.
	Anchored Point
	// Lattice, if not 0, is the distance along X at which the weights repeat.
	Lattice int
	// Raw says that Run takes up the offer of Source.Raw.
	Raw bool
	Run func(*Tile)

	mixings []mixing
}

// StripWidth is a Pass.Width of about the given number of floats.
func StripWidth(floats, channels int) int { return max(floats/channels, 1) }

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

// placedPass is a pass with its input.
type placedPass struct {
	Pass
	layout      Layout
	source      Source // in the grid's axes
	reach, step Point  // likewise
	anchored    Point  // likewise
	channels    int    // with those of merged axes
}

// Then adds a pass that was made for in.Arranged(layout).
func (in Signal) Then(layout Layout, pass Pass) Signal {
	placed := place(in.Source, layout, pass)
	out := in
	for _, axis := range [...]int{layout.Down, layout.Across} {
		out.Size[axis] = divideUp(in.Size[axis], in.Step[axis])
		out.Step[axis] = 1
	}
	if pass.Linear {
		out.Fill = in.Fill.Times(pass.Gain)
		out.Gain *= pass.Gain
		out.Noise += pass.Noise
	}
	return out.with(&node{pass: placed, inputs: []*node{in.node}})
}

func place(src Source, layout Layout, pass Pass) *placedPass {
	p := &placedPass{Pass: pass, layout: layout, source: src, step: ones, channels: src.mergedChannels(layout)}
	p.reach = restore(layout, pass.Reach)
	p.anchored = anchoredSize(src, layout, pass.Anchored)
	p.step[layout.Down], p.step[layout.Across] = src.Step[layout.Down], src.Step[layout.Across]
	return p
}

var ones = Point{1, 1, 1, 1, 1, 1, 1, 1}

// reads is the box of its input that the pass needs for the given outputs. Under Wrap it
// may stick out of the bounds.
func (p *placedPass) reads(outputs *Box) (inputs Box) {
	for axis, span := range outputs {
		span = p.wholeTiles(axis, span)
		centres := Span{span.Lo * p.step[axis], (span.Hi-1)*p.step[axis] + 1}
		inputs[axis] = p.source.Axis(axis).Cover(centres.Grow(p.reach[axis], p.reach[axis]))
	}
	return inputs
}

// copying is the pass that only moves rows, and so runs the pixel stages that lead to them.
func copying(src Source) Pass {
	return Pass{Width: StripWidth(4096, src.Channels), Height: 256, Seamless: true, Run: func(t *Tile) {
		rows := t.Rows(simd.Band, t.Xs.Len()*t.Channels)
		for y := range t.Bands(t.Ys, simd.Band) {
			band := rows[:min(simd.Band, t.Ys.Hi-y)]
			t.Load(band, y, t.Xs)
			t.Store(band, y, t.Xs)
		}
	}}
}

// copied is the same samples from a pass of their own.
func (in Signal) copied() Signal {
	out := in.Then(Natural, copying(in.Source))
	out.keeps = in.keeps
	return out
}

// Picked is the samples at which a filter of in has its outputs.
func (in Signal) Picked() Signal {
	for axis := Y; in.Step != ones; axis-- {
		layout := Layout{Down: axis, Across: X}
		in = in.Then(layout, picking(in.Arranged(layout)))
	}
	return in
}

func picking(src Source) Pass {
	down, across := src.Step[Y], src.Step[X]
	return Pass{Width: max(StripWidth(4096, src.Channels)/across, 1), Height: 256, Seamless: true, Run: func(t *Tile) {
		xs := Span{t.Xs.Lo * across, (t.Xs.Hi-1)*across + 1}
		rows := t.Rows(1, xs.Len()*t.Channels)
		for y := range t.Bands(t.Ys, 1) {
			t.Load(rows, y*down, xs)
			for x := range t.Xs.Len() {
				copy(rows[0][x*t.Channels:][:t.Channels], rows[0][x*across*t.Channels:])
			}
			t.Store(rows, y, t.Xs)
		}
	}}
}
