package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// ring is the rows of a layer.
type ring[T simd.Element] struct {
	rows   [][]T // twice over, each from the window's left on
	latest int   // in the second half
	// A plane of the source has these.
	in   source[T]
	band *band[T]
}

// push makes room for a row, and returns its place in the first half.
func (r *ring[T]) push() int {
	r.latest++
	if r.latest == len(r.rows) {
		r.latest /= 2
	}
	return r.latest - len(r.rows)/2
}

func (p *program) pass(src sweep.Source, sampleBytes int, run func(*sweep.Tile)) sweep.Pass {
	// Layers stay in the second cache.
	const layerBytes, shortestRow = 384 << 10, 1024
	size, rows := p.window.Size(), 0
	for _, l := range p.layers {
		rows += l.depth
	}
	bytes := min(max(layerBytes/rows, shortestRow), rowBytesFor(src))
	width := max(sweep.StripWidth(bytes/sampleBytes, src.Channels), size[sweep.X]/2)
	return sweep.Pass{Reach: p.window.Reach(), Width: width, Height: max(1024, 16*size[sweep.Y]), Seamless: true, Run: run}
}

func newRings[T simd.Element](j *job[T], p *program) []ring[T] {
	wanted := j.xs.Grow(p.window.Before[sweep.X], p.window.After[sweep.X])
	columns := stripOf(j.tile.Across, wanted)
	rings := make([]ring[T], len(p.layers)-1)
	for i := range rings {
		l, r := &p.layers[i], &rings[i]
		r.latest = l.depth
		if l.taps != nil {
			r.rows = twice(j.medium, newRows(j.medium, l.depth, (j.xs.Len()+l.extra)*j.pixel))
			continue
		}
		r.in, r.band = j.in, newBand(j.tile, j.medium, columns, j.pixel, l.depth, unit[T]())
		if l.plane != (sweep.Point{}) {
			r.in = j.plane(l.plane)
		}
		if r.band.outside != nil {
			j.paint(r.band.outside, j.fill)
		}
		r.rows = twice(j.medium, cut(j.medium, r.band.memory[r.band.place(wanted.Lo):], l.depth, r.band.stride))
	}
	return rings
}

// extremeOfChords does a job whose combiner is a maximum or a minimum.
func extremeOfChords[T simd.Element](j *job[T], p *program) {
	rings, mostTaps := newRings(j, p), 0
	for _, l := range p.layers {
		mostTaps = max(mostTaps, len(l.taps))
	}
	sources := j.table(mostTaps)
	combine := func(dst []T, l *layer, ahead int) {
		for i, t := range l.taps {
			r := &rings[t.layer]
			sources[i] = r.rows[r.latest-int(t.back)][int(t.column)*j.pixel:]
		}
		simd.Combine(j.combiner, dst, sources[:len(l.taps)], j.span(j.xs.Len()+l.extra), ahead)
	}
	after := p.window.After[sweep.Y]
	for row := range j.tile.Bands(j.ys.Grow(p.window.Before[sweep.Y], after), 1) {
		y := row - after
		for i := range rings {
			l, r := &p.layers[i], &rings[i]
			at := r.push()
			switch {
			case r.band != nil:
				r.in.load(r.band.inner[at:at+1], row, r.band.known)
				r.band.extend(at, at+1)
			case l.lead == always, y+l.lead >= j.ys.Lo && y+l.lead < j.ys.Hi && !j.tile.Stopped():
				combine(r.rows[at], l, 0)
			}
		}
		if y >= j.ys.Lo {
			rows, stride := j.out.rows(y, 1)
			combine(rows[0], &p.layers[len(rings)], 2*stride)
			j.out.store(rows, y)
		}
	}
}
