package sweep

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Fill is the pixel that lies outside under the borders Constant and Ignore: every fourth
// sample is Alpha, and the others Colour. They differ only in a model that has alpha.
type Fill struct{ Colour, Alpha float32 }

// Flat is the Fill that has one value in every channel.
func Flat(value float32) Fill { return Fill{value, value} }

// Times is what a filter with the given gain makes of f.
func (f Fill) Times(gain float64) Fill {
	return Fill{float32(float64(f.Colour) * gain), float32(float64(f.Alpha) * gain)}
}

// Source is what a stage may know of the samples that it reads.
type Source struct {
	raster.Meaning
	Dims int
	Size Point
	// Format is the type that the caller stores them in.
	Format simd.Format
	Border grid.Border
	Fill   Fill
	Step   Point // from one output to the next
	// Raw offers a filter of one pass to work on samples as they are stored, without floats:
	// the source and the destination have one Format and Meaning, and Fill fits that Format.
	Raw bool
}

// Floating reports whether samples may be NaN, infinite or huge.
func (s Source) Floating() bool { return s.Format == simd.Float32 || s.Format == simd.Float64 }

// Signal is the source, or what the stages planned so far make of it.
type Signal struct {
	Source
	// Stored is the model of the caller's source.
	Stored raster.Model
	// Gain is the product of the passes' gains, and Noise the sum of their noise, since a
	// plan last reset them.
	Gain, Noise float64
	// Holes says that a NaN marks a missing sample, which an average must pass over.
	Holes bool
	// Bytes says that this filter alone leads from 8 bits to 8 bits, where rounding hides
	// a larger error. Straight says that one of those ends has straight alpha.
	Bytes, Straight bool

	original    *Signal
	rawIfOpaque bool
	keeps       bool // see Keeping
	node        *node
	call        *call
}

// node is a stage. It has one of view, pass, pixels and where.
type node struct {
	id       int // above those of its inputs
	channels int
	size     Point
	// fixedPoint says that scratch holds the node in 16-bit fixed point, not as floats.
	fixedPoint bool
	inputs     []*node

	view     *raster.View
	reading  raster.Reading
	pass     *placedPass
	pixels   PixelFunc
	shortcut Shortcut // of pixels
	where    func(Box) Box
	// followsPass says that a pixel stage can run on the rows of a pass as they are stored.
	// Any other runs each time that it is loaded, and takes rereads more loads than one.
	followsPass bool
	rereads     int
}

func (n *node) format() simd.Format {
	if n.fixedPoint {
		return simd.Uint16
	}
	return simd.Float32
}

// with is the signal that n makes.
func (in Signal) with(n *node) Signal {
	n.id, n.channels, n.size = in.call.nodes, in.Channels, in.Size
	in.call.nodes++
	in.node, in.original, in.keeps = n, nil, false
	return in.Part()
}

// Part is the signal for a filter that is not alone between the source and the destination.
func (in Signal) Part() Signal {
	in.Raw, in.rawIfOpaque, in.Bytes, in.Straight = false, false, false, false
	return in
}

// Fail makes the call end with err before anything is written. Planning may go on.
func (in Signal) Fail(err error) Signal {
	if in.call.err == nil {
		in.call.err = fmt.Errorf("imfilter: %w", err)
	}
	return in
}

// Beside is the signal of another view of the same size.
func (in Signal) Beside(view *raster.View) Signal {
	in.Meaning, in.Format = view.Meaning(), view.Format()
	return in.with(&node{view: view})
}

// Keeping marks a result in which the source's samples may have passed unchanged, and must
// then arrive bit for bit. Its colour is not limited to its alpha.
func (in Signal) Keeping() Signal {
	in.keeps = true
	return in
}

// Keeps reports whether the signal is marked by Keeping.
func (in Signal) Keeps() bool { return in.keeps }

// PixelFunc changes so many pixels of a row, given those of other signals, which it may
// change too. All rows have room for as many samples as the first, up to a whole simd.Block.
type PixelFunc func(row []float32, others [][]float32, pixels int)

// Map adds a pixel stage. The caller sets the Fill of the result, if it changes.
func (in Signal) Map(run PixelFunc, others ...Signal) Signal {
	n := &node{pixels: run, inputs: make([]*node, 1, 1+len(others))}
	n.inputs[0] = in.node
	for i := range others {
		n.inputs = append(n.inputs, others[i].node)
	}
	n.followsPass = in.node.pass != nil || in.node.followsPass
	if !n.followsPass {
		n.rereads = len(others)
		for _, input := range n.inputs {
			n.rereads += input.rereads
		}
	}
	return in.with(n)
}

// Recode is Map for a stage that reads no other signal. It changes the Fill as any pixel.
func (in Signal) Recode(change func(row []float32, pixels int)) Signal {
	out := in.Map(func(row []float32, _ [][]float32, pixels int) { change(row, pixels) })
	out = out.Recoding(in)
	if in.Axis(X).Filled() {
		pixel := make([]float32, simd.RoundUp(in.Channels, simd.Block))
		fillFloats(pixel, in.Fill)
		change(pixel, 1)
		out.Fill = Fill{pixel[0], pixel[in.Channels-1]}
	}
	return out
}

// Recoding marks a signal as the same samples as those of other, in another coding.
func (in Signal) Recoding(other Signal) Signal {
	in.original = other.original
	if in.original == nil {
		original := other
		in.original = &original
	}
	return in
}

// Original is the signal before any Recoding.
func (in Signal) Original() Signal {
	if in.original != nil {
		return *in.original
	}
	return in
}

// Patch is in, but for the part of any box that where returns, in which it is patch. The
// stages of patch run only there, or a little beyond.
func (in Signal) Patch(patch Signal, where func(Box) Box) Signal {
	return in.with(&node{where: where, inputs: []*node{patch.node, in.node}})
}

// Marking is the signal with those float64 samples of the source as NaN that equal one of
// the values. ok is false for any other signal, whose floats can be compared as they are.
func (in Signal) Marking(values []float64) (marked Signal, ok bool) {
	if in.node.view == nil || in.node.view.Format() != simd.Float64 {
		return in, false
	}
	return in.with(&node{view: in.node.view, reading: raster.Reading{Missing: values}}), true
}

// As is a signal with alpha in the given one of the two models. Any other stays as it is.
func (in Signal) As(model raster.Model) Signal {
	if in.Model == model || !in.Model.HasAlpha() {
		return in
	}
	var out Signal
	switch white := in.White; {
	case in.node.view != nil && in.node.view.Meaning().Model == raster.Straight:
		// This is still the source, so a pass may look at its bytes.
		out = in
		out.node = in.with(&node{view: in.node.view, reading: raster.Reading{Premultiply: model == raster.Premultiplied}}).node
		out = out.Recoding(in)
	case model == raster.Premultiplied:
		out = in.Recode(func(row []float32, pixels int) { simd.MultiplyByAlpha(row, 4*pixels, white) })
	default:
		out = in.Recode(func(row []float32, pixels int) { simd.Straighten(row, 4*pixels, white) })
	}
	out.Model, out.Fill = model, in.FillAs(model)
	return out
}

// FillAs is the Fill in another model.
func (s Source) FillAs(model raster.Model) Fill {
	pixel := [4]float32{s.Fill.Colour, 0, 0, s.Fill.Alpha}
	switch {
	case s.Model == raster.Straight && model == raster.Premultiplied:
		simd.Premultiply(pixel[:], s.White)
	case s.Model == raster.Premultiplied && model == raster.Straight:
		simd.Unpremultiply(pixel[:], s.White)
	}
	return Fill{pixel[0], pixel[3]}
}

// mostRereads keeps a long chain of pixel stages, each of which reads the last one twice, from
// taking exponential time.
const mostRereads = 4

// Through is the result of a filter that is a part of another. It is continued beyond its
// bounds as in is, so that the next part meets the caller's border rule too.
func (in Signal) Through(part *Spec) Signal {
	out := part.Plan(in.Part())
	if out.node.rereads > mostRereads {
		out = out.copied()
	}
	out.Border, out.Fill, out.Holes = in.Border, in.FillAs(out.Model), in.Holes
	return out
}
