package sweep

import (
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
)

// input is a plane to read.
type input struct {
	plane   raster.Plane
	outside bool // all of it is the fill value
}

// locate finds position i of an axis in the job's input, counted from the input's start.
func (j *job) locate(axis, i int) (index int, ok bool) {
	held := j.inBox.span(axis)
	if !held.has(i) {
		if i, ok = j.call.source.Axis(axis).Index(i); !ok {
			return 0, false
		}
	}
	// A volume between passes ends at the reach. Only rows that complete a band lie
	// beyond, and their results are dropped.
	return min(max(i, held.Lo), held.Hi-1) - held.Lo, true
}

// inputAt is the plane at the given offset from the tile's.
func (t *Tile) inputAt(offset Point) input {
	j := t.job
	var at Point
	for axis := MaxAxes - j.call.source.Dims; axis < X; axis++ {
		if axis != j.Axis {
			var ok bool
			if at[axis], ok = j.locate(axis, t.at[axis]+offset[axis]); !ok {
				return input{outside: true}
			}
		}
	}
	return input{plane: j.in.Plane(at, j.Axis)}
}

// Load fills the rows with the pixels xs of the source's rows from y on. Both may lie
// anywhere: the border rule supplies what is outside.
func (t *Tile) Load(rows [][]float32, y int, xs Span) { t.load(t.in, rows, y, xs) }

func (t *Tile) load(in input, rows [][]float32, y int, xs Span) {
	j := t.job
	held := j.inRows
	if y >= held.Lo && y+len(rows) <= held.Hi && xs.Lo >= 0 && xs.Hi <= t.Across.Length && !in.outside {
		in.plane.Read(rows, 0, y-held.Lo, xs.Lo-j.inBox.min[X], xs.Len(), j.call.spec.Average, &t.buffers)
		return
	}
	for len(rows) > 0 {
		run := 1
		if held.has(y) {
			run = min(len(rows), held.Hi-y)
		}
		if index, ok := t.job.locate(t.job.Axis, y); ok && !in.outside {
			t.loadRun(in.plane, rows[:run], index, xs)
		} else {
			for _, row := range rows[:run] {
				fillWith(row[:xs.Len()*t.Channels], t.Fill)
			}
		}
		rows, y = rows[run:], y+run
	}
}

// loadRun reads the real pixels of rows that follow each other, and then the border.
func (t *Tile) loadRun(plane raster.Plane, rows [][]float32, y int, xs Span) {
	read := func(to, from, n int) {
		j := t.job
		plane.Read(rows, (to-xs.Lo)*t.Channels, y, from-j.inBox.min[X], n, j.call.spec.Average, &t.buffers)
	}
	inside := Span{min(max(xs.Lo, 0), xs.Hi), max(min(xs.Hi, t.Across.Length), xs.Lo)}
	if inside.Len() > 0 {
		read(inside.Lo, inside.Lo, inside.Len())
	}
	for _, gap := range [...]Span{{xs.Lo, inside.Lo}, {inside.Hi, xs.Hi}} {
		for x := gap.Lo; x < gap.Hi; {
			from, ok := t.Across.Index(x)
			to, n := (x-xs.Lo)*t.Channels, 1
			switch {
			case !ok:
				n = gap.Hi - x
				for _, row := range rows {
					fillWith(row[to:][:n*t.Channels], t.Fill)
				}
			case t.Across.Border == grid.Wrap:
				n = min(gap.Hi-x, t.Across.Length-from)
				read(x, from, n)
			case !inside.has(from):
				read(x, from, 1)
			case t.Across.Border == grid.Clamp:
				n = gap.Hi - x
				repeatPixel(rows, to, (from-xs.Lo)*t.Channels, n, t.Channels)
			default:
				repeatPixel(rows, to, (from-xs.Lo)*t.Channels, 1, t.Channels)
			}
			x += n
		}
	}
}

func repeatPixel[T sample](rows [][]T, to, from, times, channels int) {
	for _, row := range rows {
		pixel, gap := row[from:][:channels], row[to:][:times*channels]
		for c, value := range pixel {
			for i := c; i < len(gap); i += channels {
				gap[i] = value
			}
		}
	}
}
