package sweep

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Signal is the source, or what the stages planned so far make of it.
type Signal struct {
	Source
	// Stored is the model of the caller's source.
	Stored raster.Model
	// Gain is the product of the passes' gains, and Noise the sum of their noise, since a
	// plan last reset them.
	Gain, Noise float64
	// Slack, if not 0, is the error that a part of a chain in fixed point may make, as a share of white.
	Slack float64
	// KeepsHoles says that the filter is a part of KeepMissing.
	KeepsHoles bool
	// StoresHoles says that it has a value for a new hole, which the destination holds.
	StoresHoles bool
	// Coding, if set, is what a filter around this one has made of each of the source's numbers.
	Coding func(float64) float64
	// Interim says that further arithmetic follows the filter being planned.
	Interim bool

	original *Signal
	mark     *float64 // see Marking
	alone    bool     // the filter being planned is all that lies between source and destination
	keeps    bool     // see Keeping
	node     *node
	call     *call
}

// Plan adds a filter's stages to a signal, and returns their result.
type Plan = func(in Signal) Signal

// node is a stage. It has one of view, pass, pixels and where.
type node struct {
	id       int // above those of its inputs
	channels int
	size     geom.Point
	format   simd.Format // that it is computed in, and that scratch holds it in
	inputs   []*node

	view        *raster.View
	premultiply bool // as the view is read
	pass        *placedPass
	pixels      pixelStage
	shortcut    Shortcut // of pixels
	// readsOnly says that pixels changes no row but its own, and derives that it gets its first input as another.
	readsOnly, derives bool
	room               int // the floats of scratch that pixels gets after its inputs
	where              func(geom.Box) geom.Box
	quick              *quickPlan // if there is one for some areas of the source
	// followsPass says that a pixel stage can run on the rows of a pass as they are stored.
	// Any other runs each time that it is loaded, and takes rereads more loads than one.
	followsPass bool
	rereads     int
}

// remakes reports whether the node is from Remake.
func (n *node) remakes() bool { return n.room > 0 }

// with is the signal that n makes.
func (in Signal) with(n *node) Signal {
	in.become(n)
	in.original, in.mark, in.keeps = nil, nil, false
	return in.Part()
}

func (in *Signal) become(n *node) {
	n.id, n.channels, n.size = in.call.nodes, in.Channels, in.Size
	in.call.nodes++
	in.node, in.Form = n, n.format
}

// Part is the signal for a filter whose result is needed as floats.
func (in Signal) Part() Signal {
	in.alone, in.Precision, in.Slack = false, in.Arithmetic(), 0
	return in
}

// BytesToBytes reports whether the filter being planned leads by itself from 8 bits to 8 bits.
// No sample then stands out, and the rounding of the result hides a larger error.
func (in Signal) BytesToBytes() bool {
	c := in.call
	return in.alone && c.src.Format() == simd.Uint8 && c.dst.Format() == simd.Uint8 && c.dst.InMemory()
}

// OfBytes reports whether the samples are bytes, if perhaps with holes or divided by their alpha.
func (in Signal) OfBytes() bool {
	return in.Original().Form == simd.Uint8 && in.Coding == nil && !(math.Abs(in.Fill.Colour) > math.MaxUint8)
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
	return in.with(&node{view: view, format: view.Format().Native()})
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
type PixelFunc[T simd.Float] func(row []T, others [][]T, pixels int)

// pixelStage is a PixelFunc of either type.
type pixelStage interface{ format() simd.Format }

func (PixelFunc[T]) format() simd.Format { return simd.FormatOf[T]() }

// Map adds a pixel stage, which gets all its rows as T. The caller sets the Fill of the result,
// if it changes.
func Map[T simd.Float](in Signal, run PixelFunc[T], others ...Signal) Signal {
	n := &node{pixels: run, format: run.format(), inputs: inputsOf(in, others)}
	n.followsPass = in.Channels == in.node.channels && (in.node.pass != nil || in.node.followsPass && in.node.format == n.format)
	if !n.followsPass {
		n.rereads = len(others)
		for _, input := range n.inputs {
			n.rereads += input.rereads
		}
	}
	return in.with(n)
}

func inputsOf(first Signal, others []Signal) []*node {
	inputs := make([]*node, 1, 1+len(others))
	inputs[0] = first.node
	for i := range others {
		inputs = append(inputs, others[i].node)
	}
	return inputs
}

// ReadingOnly says of the stage that Map has just added that it does not change the other signals'
// rows. They then need no copy.
func (in Signal) ReadingOnly() Signal {
	in.node.readsOnly = true
	return in
}

// Derive is Map for a stage that makes its row from one that it does not change, unless the two are the same.
func Derive[T simd.Float](in Signal, derive func(row, from []T, pixels int)) Signal {
	out := Map(in, func(row []T, others [][]T, pixels int) { derive(row, others[0], pixels) }).ReadingOnly()
	out.node.derives = true
	return out
}

// Remake is Derive for a stage whose pixels have another meaning, and so perhaps other channels. It gets the
// rows of in, those of the others, and last so many floats of scratch. It must change none of the inputs.
// Only inputs of one channel have padding.
func Remake[T simd.Float](in Signal, meaning raster.Meaning, room int, remake PixelFunc[T], others ...Signal) Signal {
	in.Meaning = meaning
	out := Map(in, remake, others...).ReadingOnly()
	out.node.derives, out.node.room = true, max(room, 1)
	return out
}

// Recode is Map for a stage that reads no other signal. It changes the Fill as any pixel.
func Recode[T simd.Float](in Signal, change func(row []T, pixels int)) Signal {
	out := Map(in, func(row []T, _ [][]T, pixels int) { change(row, pixels) })
	out = out.Recoding(in)
	if in.Axis(geom.X).Filled() {
		pixel := make([]T, simd.RoundUp(in.Channels, simd.Block))
		fillFloats(pixel, in.Fill)
		change(pixel, 1)
		out.Fill = Fill{float64(pixel[0]), float64(pixel[in.Channels-1])}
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

// Marking says that a signal is the one that it recodes, but with a NaN for each sample that is mark.
func (in Signal) Marking(mark float64) Signal {
	in.mark = &mark
	return in
}

// Unmarked undoes Marking, for a stage in the given format that looks for the mark by itself. The
// border rule stays. Without a mark that the format holds exactly, it is the same signal and NaN.
func (in Signal) Unmarked(format simd.Format) (unmarked Signal, mark float64) {
	if in.mark == nil || in.Form != format {
		return in, math.NaN()
	}
	mark = *in.mark
	in.node, in.Form, in.mark = in.original.node, in.original.Form, nil
	return in, mark
}

// Recoded reports whether the signal has been marked by Recoding.
func (in Signal) Recoded() bool { return in.original != nil }

// Destination is the format of the filter's result, and the number that stands there for the signal's White.
func (in Signal) Destination() (format simd.Format, white float64) {
	if in.Interim {
		return Widest(in.Form, in.Precision), float64(in.White)
	}
	meaning := in.call.dst.Meaning()
	if meaning.Model == raster.Numbers || in.Model == raster.Numbers {
		meaning = in.Meaning
	}
	return in.call.dst.Format(), float64(meaning.White)
}

// DestinationModel is that of the caller's destination.
func (in Signal) DestinationModel() raster.Model { return in.call.dst.Meaning().Model }

// Original is the signal before any Recoding.
func (in Signal) Original() Signal {
	if in.original != nil {
		return *in.original
	}
	return in
}

// Patch is in, but for the part of any box that where returns, in which it is patch. The
// stages of patch run only there, or a little beyond.
func (in Signal) Patch(patch Signal, where func(geom.Box) geom.Box) Signal {
	return in.with(&node{where: where, format: Widest(in.Form, patch.Form), inputs: []*node{patch.node, in.node}})
}

// As is a signal with alpha in the given one of the two models. Any other stays as it is.
func (in Signal) As(model raster.Model) Signal {
	if in.Model == model || !in.Model.HasAlpha() {
		return in
	}
	var out Signal
	if view := in.node.view; view != nil && view.Meaning().Model == raster.Straight {
		// Reading the view converts it, and takes no stage.
		n := &node{view: view, format: view.Format().Native()}
		if model == raster.Premultiplied {
			n.premultiply, n.format = true, in.Arithmetic()
		}
		out = in.Recoding(in)
		out.become(n)
	} else {
		out = ByFormat(Widest(in.Form, in.Precision), convertAlpha[float32], convertAlpha[float64])(in, model)
	}
	out.Model, out.Fill = model, in.fillAs(model)
	return out
}

// InProducts gives the Form Product16 to a source of straight bytes that is read as premultiplied.
// Any other signal stays as it is, as does one with Holes, which need NaNs, or under Ignore, whose
// empty windows would pass white.
func (in Signal) InProducts() Signal {
	n := in.node
	if n.premultiply && n.format == simd.Float32 && n.view.Format() == simd.Uint8 && in.Border != grid.Ignore && !in.Holes {
		in.become(&node{view: n.view, premultiply: true, format: simd.Product16})
	}
	return in
}

func convertAlpha[T simd.Float](in Signal, to raster.Model) Signal {
	white := T(in.White)
	if to == raster.Premultiplied {
		return Recode(in, func(row []T, pixels int) { simd.MultiplyByAlpha(row, 4*pixels, white) })
	}
	return Recode(in, func(row []T, pixels int) { simd.Straighten(row, 4*pixels, white) })
}

// mostRereads keeps a long chain of pixel stages, each of which reads the last one twice, from
// taking exponential time.
const mostRereads = 4

// Through is the result of a filter that is a part of another. It is continued beyond its
// bounds as in is, so that the next part meets the caller's border rule too.
func (in Signal) Through(part *Spec) Signal {
	usual := in.Interim
	in.Interim = true
	out := in.ThroughTo(in.Arithmetic(), 0, part)
	out.Interim = usual
	return out
}

// ThroughTo is Through for a part whose result has the given Precision and Slack, and is Interim only if in is.
func (in Signal) ThroughTo(precision simd.Format, slack float64, part *Spec) Signal {
	in = in.Part()
	usual := in.Precision
	in.Precision, in.Slack = precision, slack
	out := part.Plan(in)
	if out.node.rereads > mostRereads {
		out = out.copied()
	}
	out.Border, out.Fill, out.Holes = in.Border, in.fillAs(out.Model), in.Holes
	out.Precision, out.Slack, out.KeepsHoles = usual, 0, in.KeepsHoles
	out.StoresHoles, out.Coding = in.StoresHoles, in.Coding
	return out
}
