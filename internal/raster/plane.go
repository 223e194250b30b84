package raster

import "github.com/imfilter/imfilter/internal/simd"

// Plane is the rows of a view along one axis. Its coordinates count from the view's Min.
type Plane struct {
	view           *View
	offset, stride int
}

// Plane is the rows that step along axis, at the given place on the remaining axes.
func (v *View) Plane(at Point, axis int) Plane {
	at[axis], at[X] = 0, 0
	return Plane{view: v, offset: v.offset(at.Plus(v.min)), stride: v.stride[axis]}
}

func (p Plane) samples(y, x int) simd.Samples {
	return simd.Samples{Bytes: p.view.bytes[p.offset+y*p.stride+x*p.view.stride[X]:], Stride: p.stride, Format: p.view.format}
}

// Read converts n pixels from x on, of consecutive rows from y on, into rows[i][column:].
func (p Plane) Read(rows [][]float32, column, y, x, n int, premultiply bool, b *Buffers) {
	v := p.view
	premultiply = premultiply && v.model == straight
	if v.picture == nil {
		simd.Widen(rows, column, p.samples(y, x), n*v.channels, premultiply)
		return
	}
	for i := range rows {
		decoded := v.decode(b, v.min[X]+x, v.min[Y]+y+i, n)
		simd.Widen(rows[i:i+1], column, simd.Samples{Bytes: decoded, Format: v.format}, n*v.channels, premultiply)
	}
}

// Aim points sink at the rows from (y, x) on that lie step apart, if c is no more than a
// sink can do.
func (p Plane) Aim(sink *simd.Sink, y, x, step int, c *Conversion) {
	if c.direct {
		// Field by field: copying a whole struct would wait for the stores before it.
		sink.Samples.Bytes = p.view.bytes[p.offset+y*p.stride+x*p.view.stride[X]:]
		sink.Samples.Stride, sink.Samples.Format, sink.Step = p.stride*step, p.view.format, c.step
	}
}

// Write stores n pixels of each row from (y, x) on, and may change the rows.
func (p Plane) Write(rows [][]float32, y, x, n int, c *Conversion, b *Buffers) {
	if c.direct {
		simd.Narrow(p.samples(y, x), rows, n*p.view.channels, c.step)
		return
	}
	for i, row := range rows {
		simd.Narrow(p.samples(y+i, x), [][]float32{c.adapt(row, n, b)}, n*p.view.channels, c.step)
	}
}
