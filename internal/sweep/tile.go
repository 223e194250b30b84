package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Tile is a rectangle of a plane for a pass to compute, with the means to do so: see [Read],
// [Write] and [Rows].
type Tile struct {
	position
	memory  arena[byte]
	tables  arena[[]byte]
	pairs   arena[simd.Pair]
	inputs  arena[input]
	buffers raster.Buffers
	spares  spares
	planes  [8]nodePlane
	areas   []area
	frame   frame
	root    root // in the Tile of a call's own goroutine
}

type position struct {
	// Ys and Xs are the outputs to store.
	Ys, Xs geom.Span
	// Down, Across, Channels and Fill are those of the first input.
	Down, Across geom.Axis
	Channels     int
	Fill         Fill

	job        *job
	box        geom.Box     // of the outputs, in the grid's axes
	at         geom.Point   // the first output of the plane that is being written, in the grid's axes
	out        raster.Plane // from that output on
	corner     struct{ y, x int }
	stack      stack
	guard      guard
	unchecked  geom.Window // while the guard is checkingResults
	monitor    simd.Monitor
	sink       simd.Sink
	unreported int
}

func (t *Tile) resetScratch() {
	t.memory.reset()
	t.tables.reset()
	t.pairs.reset()
	t.inputs.reset()
}

func (t *Tile) moveTo(j *job, box *geom.Box) {
	t.resetScratch()
	for i := range t.planes {
		t.planes[i].node = nil
	}
	pass, layout := j.pass, j.pass.layout
	t.position = position{
		Ys: box[layout.Down], Xs: box[layout.Across],
		Down: pass.source.Axis(layout.Down), Across: pass.source.Axis(layout.Across),
		Channels: pass.channels, Fill: pass.inputs[0].fill,
		job: j, box: *box, at: box.Min(),
	}
	t.aimAtPlane()
	if j.joins {
		t.join(box[geom.Y].Len())
	}
	if j.segment > 0 {
		t.stackRow(j.segment)
	}
	t.corner.y, t.corner.x = t.Ys.Lo, t.Xs.Lo
}

func (t *Tile) aimAtPlane() {
	j := t.job
	var inOut geom.Point
	for axis, i := range t.at {
		inOut[axis], _, _ = find(j.out.box[axis], j.step.out.size[axis], i)
	}
	t.out = j.out.view.Plane(inOut, j.pass.layout)
}

// Outputs is the box to store, in the pass's axes. Only an Anchored pass has more than one plane.
func (t *Tile) Outputs() geom.Box {
	layout := t.job.pass.layout
	return geom.BoxOf(geom.Arrange(layout, t.box.Min(), 0), geom.Arrange(layout, t.box.Size(), 1))
}

// Stopped reports whether Run should return at once, as it must when the call is cancelled.
func (t *Tile) Stopped() bool { return t.guard == overflowing || t.job.run.stop() }

// abandoned reports whether Stopped may have made the pass skip work, so that its rows are not results.
func (t *Tile) abandoned() bool { return t.guard == overflowing || t.job.run.stopped.Load() }

// Bands yields the first of every height rows of ys, until the tile is Stopped.
func (t *Tile) Bands(ys geom.Span, height int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for y := ys.Lo; y < ys.Hi && !t.Stopped(); y += height {
			if !yield(y) {
				return
			}
		}
	}
}

const rowsPerReport = 64

// finished counts rows as done, once their last outputs are stored.
func (t *Tile) finished(rows int, xs geom.Span) {
	if xs.Hi != t.Xs.Hi {
		return
	}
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
