package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Tile is a rectangle of a plane for a pass to compute, with the means to do so.
type Tile struct {
	position
	floats   store[float32]
	words    store[uint16]
	bytes    store[byte]
	pairs    arena[simd.Pair]
	inputs   arena[input]
	repeats  arena[repetition]
	byteRows [][]byte
	buffers  raster.Buffers
	spares   spares
	planes   [8]nodePlane
	areas    []sortedArea
	frame    frame
}

type position struct {
	// Ys and Xs are the outputs to store.
	Ys, Xs Span
	// Down and Across are the source's axes.
	Down, Across Axis
	Channels     int
	// Fill is what lies outside, where the border is Filled.
	Fill Fill

	job        *job
	box        Box   // of the outputs, in the grid's axes
	at         Point // the first output, in the grid's axes
	in         input
	out        raster.Plane // from the first output on
	corner     struct{ y, x int }
	stack      stack
	reading    raster.Reading
	conversion raster.Conversion
	guard      guard
	trusted    Window // while the guard is trusting
	lookout    simd.Lookout
	sink       simd.Sink
	unreported int
}

func (t *Tile) resetScratch() {
	t.floats.reset()
	t.words.reset()
	t.bytes.reset()
	t.pairs.reset()
	t.repeats.reset()
	t.inputs.reset()
}

func (t *Tile) moveTo(j *job, box *Box) {
	t.resetScratch()
	for i := range t.planes {
		t.planes[i].node = nil
	}
	pass, layout := j.pass, j.pass.layout
	t.position = position{
		Ys: box[layout.Down], Xs: box[layout.Across],
		Down: pass.source.Axis(layout.Down), Across: pass.source.Axis(layout.Across),
		Channels: pass.channels, Fill: pass.source.Fill,
		job: j, box: *box, at: box.Min(), reading: j.input.reading, conversion: j.conversion,
	}
	t.aimAtPlane()
	if j.joins {
		t.join(box[Y].Len())
	}
	t.in = t.inputAt(Point{})
	if j.segment > 0 {
		t.stackRow(j.segment)
	}
	t.corner.y, t.corner.x = t.Ys.Lo, t.Xs.Lo
}

func (t *Tile) aimAtPlane() {
	j := t.job
	var inOut Point
	for axis, i := range t.at {
		inOut[axis], _, _ = find(j.out.box[axis], j.step.out.size[axis], i)
	}
	t.out = j.out.view.Plane(inOut, j.pass.layout)
}

// Stopped reports whether Run should return at once, as it must when the call is cancelled.
func (t *Tile) Stopped() bool { return t.guard == overflowing || t.job.run.stop() }

// Bands yields the first of every height rows of ys, until the tile is Stopped.
func (t *Tile) Bands(ys Span, height int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for y := ys.Lo; y < ys.Hi && !t.Stopped(); y += height {
			if !yield(y) {
				return
			}
		}
	}
}

const rowsPerReport = 64

// Finished counts rows of the tile as done. Store and StoreBand call it themselves.
func (t *Tile) Finished(rows int) {
	t.unreported += rows
	if t.unreported >= rowsPerReport {
		t.reportProgress()
	}
}

func (t *Tile) reportProgress() {
	if r := t.job.run; t.unreported > 0 && !r.stopped.Load() {
		r.progress.add(float64(t.unreported) * float64(t.Xs.Len()) * t.job.pixelShare)
	}
	t.unreported = 0
}
