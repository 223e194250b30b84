package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// layerRows is the latest rows of a layer.
type layerRows struct {
	rows   [][]byte // twice over, each from the window's left on
	latest int      // in the second half
	// A plane of the source has these.
	in   sweep.Reader[byte]
	band *band[byte]
}

// push makes room for a row, and returns its place in the first half.
func (r *layerRows) push() int {
	r.latest++
	if r.latest == len(r.rows) {
		r.latest /= 2
	}
	return r.latest - len(r.rows)/2
}

func (p *program) pass(src sweep.Source, format simd.Format) sweep.Pass {
	const layerBytes, shortestRow = simd.L2Bytes * 3 / 4, 1024
	size, rows := p.window.Size(), 0
	for _, l := range p.layers {
		rows += l.depth
	}
	bytes := min(max(layerBytes/rows, shortestRow), rowBytesFor(src))
	width := max(sweep.StripWidth(bytes/format.Size(), src.Channels), size[geom.X]/2)
	return sweep.Pass{Reach: p.window.Reach(), Tiling: sweep.Tiling{Width: width, Height: max(1024, 16*size[geom.Y]), Seamless: true}}
}

// newRows is for all layers but the output.
func (p *program) newRows(j *job[byte]) []layerRows {
	t := j.tile
	wanted := t.Xs.Grow(p.window.Before[geom.X], p.window.After[geom.X])
	columns, outside := stripOf(t.Across, wanted), sweep.Outside[byte](t, j.format, t.Fill)
	all := make([]layerRows, len(p.layers)-1)
	for i := range all {
		l, r := &p.layers[i], &all[i]
		var rows [][]byte
		if l.taps != nil {
			rows = sweep.Rows[byte](t, l.depth, (t.Xs.Len()+l.extra)*j.pixel)
		} else {
			r.in, r.band = sweep.Read[byte](t, 0), newBand[byte](t, columns, j.pixel, l.depth, simd.CombineBytes)
			r.in.Seek(l.plane)
			r.band.outside = outside
			rows = r.band.rowsFrom(r.band.place(wanted.Lo), l.depth)
		}
		r.rows, r.latest = sweep.Table[byte](t, 2*l.depth), l.depth
		copy(r.rows, rows)
		copy(r.rows[l.depth:], rows)
	}
	return all
}

func (p *program) run(j *job[byte], out *extremeOutput) {
	t, all, mostTaps := j.tile, p.newRows(j), 0
	for _, l := range p.layers {
		mostTaps = max(mostTaps, len(l.taps))
	}
	sources := sweep.Table[byte](t, mostTaps)
	combine := func(dst []byte, l *layer, ahead int) {
		for i, tap := range l.taps {
			r := &all[tap.layer]
			sources[i] = r.rows[r.latest-int(tap.back)][int(tap.column)*j.pixel:]
		}
		simd.Combine(j.combiner, dst, sources[:len(l.taps)], j.span(t.Xs.Len()+l.extra), ahead)
	}
	out.reserve(1)
	after := p.window.After[geom.Y]
	for row := range t.Bands(t.Ys.Grow(p.window.Before[geom.Y], after), 1) {
		y := row - after
		for i := range all {
			l, r := &p.layers[i], &all[i]
			at := r.push()
			switch {
			case r.band != nil:
				r.in.Load(r.band.inner[at:at+1], row, r.band.known)
				r.band.extend(at, at+1)
			case !l.isPart, t.Ys.Has(y+l.lead) && !t.Stopped():
				combine(r.rows[at], l, 0)
			}
		}
		if y >= t.Ys.Lo {
			rows := out.Rows(y, 1)
			combine(rows[0], &p.layers[len(all)], 2*out.Stride)
			out.commit(rows, y)
		}
	}
}
