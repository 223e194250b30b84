package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// layerRows is a ring of a layer's latest rows, which gains a band at a time. The rows of any
// band follow each other in memory, so that one operation takes them for one long row.
type layerRows struct {
	memory []byte // from the window's left on
	stride int
	// size is whole bands. The first band is repeated after them, but for its last row.
	size, latest int
	// A plane of the source has these.
	in   sweep.Reader[byte]
	band *band[byte]
}

// push makes room for a band.
func (r *layerRows) push(height int) {
	r.latest += height
	if r.latest == r.size {
		r.latest = 0
	}
}

// repeatFirst follows the making of the latest band.
func (r *layerRows) repeatFirst(height int) {
	if r.latest == 0 && height > 1 && r.size > height {
		copy(r.memory[r.size*r.stride:], r.memory[:(height-1)*r.stride])
	}
}

// from is the band that starts so many rows before the latest.
func (r *layerRows) from(back int) []byte {
	row := r.latest - back
	if row < 0 {
		row += r.size
	}
	return r.memory[row*r.stride:]
}

func (p *program) pass(src sweep.Source, format simd.Format) sweep.Pass {
	const layerBytes, shortestRow = simd.L2Bytes * 3 / 4, 1024
	size, rows := p.window.Size(), 0
	for _, l := range p.layers {
		rows += l.depth
	}
	bytes := min(max(layerBytes/rows, shortestRow), rowBytesFor(src, size[geom.Y]))
	width := max(sweep.StripWidth(bytes/format.Size(), src.Channels), size[geom.X]/2)
	return sweep.Pass{Reach: p.window.Reach(), Tiling: sweep.Tiling{Width: width, Height: max(1024, 16*size[geom.Y]), Seamless: true}}
}

// newRows is for all layers but the output. In bands of several rows, all have one stride.
func (p *program) newRows(j *job[byte]) (all []layerRows, height int) {
	const longRow = 8192 // bytes, which repay the start of an operation
	t := j.tile
	wanted := t.Xs.Grow(p.window.Before[geom.X], p.window.After[geom.X])
	columns, outside := stripOf(t.Across, wanted), sweep.Outside[byte](t, j.format, t.Fill)
	stride := strideOf[byte](columns, j.pixel, simd.CombineBytes)
	height = min(max(longRow/stride, 1), tallestBand)
	all = make([]layerRows, len(p.layers)-1)
	for i := range all {
		l, r := &p.layers[i], &all[i]
		r.stride, r.size = stride, simd.RoundUp(l.depth-1, height)+height
		count := r.size + height - 1
		if l.taps == nil {
			r.in, r.band = sweep.Read[byte](t, 0), newBand[byte](t, columns, j.pixel, count, simd.CombineBytes, 0)
			r.in.Seek(l.plane)
			r.band.outside, r.memory = outside, r.band.memory[r.band.place(wanted.Lo):]
			continue
		}
		if height == 1 {
			r.stride = sweep.Stride[byte]((t.Xs.Len() + l.extra) * j.pixel)
		}
		r.memory = sweep.Scratch[byte](t, count*r.stride+simd.CombineBytes)
	}
	return all, height
}

func (p *program) run(j *job[byte], out *extremeOutput) {
	t, mostTaps := j.tile, 0
	all, height := p.newRows(j)
	for _, l := range p.layers {
		mostTaps = max(mostTaps, len(l.taps))
	}
	table := sweep.Table[byte](t, mostTaps)
	sourcesOf := func(l *layer, row int) [][]byte {
		for i, tap := range l.taps {
			r := &all[tap.layer]
			table[i] = r.from(int(tap.back))[row*r.stride+int(tap.column)*j.pixel:]
		}
		return table[:len(l.taps)]
	}
	out.reserve(height)
	after := p.window.After[geom.Y]
	reads := t.Ys.Grow(p.window.Before[geom.Y], after)
	for top := range t.Bands(reads, height) {
		count := min(height, reads.Hi-top)
		ys := geom.Span{Lo: top - after, Hi: top - after + count}
		for i := range all {
			l, r := &p.layers[i], &all[i]
			r.push(height)
			switch {
			case r.band != nil:
				r.in.Load(r.band.inner[r.latest:][:count], top, r.band.known)
				r.band.extend(r.latest, r.latest+count)
			case !l.isPart, ys.Shift(l.lead).Within(t.Ys).Len() > 0 && !t.Stopped():
				simd.Combine(j.combiner, r.from(0), sourcesOf(l, 0), (count-1)*r.stride+j.span(t.Xs.Len()+l.extra))
			}
			r.repeatFirst(height)
		}
		outputs := ys.Within(t.Ys)
		if outputs.Len() == 0 {
			continue
		}
		sources := sourcesOf(&p.layers[len(all)], outputs.Lo-ys.Lo)
		rows := out.Rows(outputs.Lo, outputs.Len())
		out.store(simd.Combination[byte]{Dst: rows, Sources: sources, Stride: all[0].stride, Ahead: ahead(2*height, out.Stride)}, outputs.Lo)
	}
}
