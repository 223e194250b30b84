package sweep

import (
	"iter"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Tile is a rectangle of a plane for a pass to compute, with the means to do so.
type Tile struct {
	place
	floats   store[float32]
	words    store[uint16]
	bytes    store[byte]
	pairs    arena[simd.Pair]
	byteRows [][]byte
	buffers  raster.Buffers
}

type place struct {
	// Ys and Xs are the outputs to store.
	Ys, Xs Span
	// Down and Across are the source's axes.
	Down, Across Axis
	Channels     int
	// Fill is what a Constant border holds.
	Fill float32

	job        *job
	at         Point // on the axes that are not the plane's
	in         input
	out        raster.Plane
	originals  [][]float32 // source pixels for Store
	sink       simd.Sink
	unreported int
}

func (t *Tile) moveTo(j *job, index int) {
	t.floats.reset()
	t.words.reset()
	t.bytes.reset()
	t.pairs.reset()
	source := &j.call.source
	t.place = place{
		Down: source.Axis(j.Axis), Across: source.Axis(X), Channels: source.Channels, Fill: j.fill, job: j,
	}
	piece := func(whole Span, size, count int) Span {
		first := whole.Lo + index%count*size
		index /= count
		return Span{first, first + min(size, whole.Hi-first)}
	}
	t.Xs = piece(j.outBox.span(X), j.tileWidth, j.strips)
	t.Ys = piece(j.outBox.span(j.Axis), j.tileHeight, j.stacked)
	planes := planesOf(j.outBox.size, j.Axis)
	for axis := X; axis >= 0; axis-- {
		t.at[axis], index = index%planes[axis], index/planes[axis]
	}
	t.out = j.out.Plane(t.at, j.Axis)
	t.at = t.at.Plus(j.outBox.min)
	t.in = t.inputAt(Point{})
}

// Stopped reports whether the call has been cancelled, in which case Run should return.
func (t *Tile) Stopped() bool { return t.job.call.stop() }

// Bands yields the first of every height rows of ys, until the call is cancelled.
func (t *Tile) Bands(ys Span, height int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for y := ys.Lo; y < ys.Hi && !t.Stopped() && yield(y); y += height { //nolint:revive // yield is the body
		}
	}
}

// Pieces cuts a span into pieces of the given size, and a shorter last one.
func Pieces(whole Span, size int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for lo := whole.Lo; lo < whole.Hi && yield(Span{lo, min(lo+size, whole.Hi)}); lo += size { //nolint:revive // yield is the body
		}
	}
}

// StripWidth is a Pass.Width of about the given number of floats.
func StripWidth(floats, channels int) int { return max(floats/channels, 1) }

func (t *Tile) reportProgress() {
	if t.unreported > 0 && t.job.call.opts.Progress != nil {
		t.job.call.report(t.unreported)
	}
	t.unreported = 0
}
