package flat

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// held is real rows in scratch. It is a sink, and then the source of a job that asks for just
// the columns that they have.
type held[T simd.Element] struct {
	axis    sweep.Axis
	ys      sweep.Span
	n       int
	inside  [][]T
	outside []T
}

// newHeld has room for the rows ys and the pixels xs that a job reads.
func newHeld[T simd.Element](j *job[T], ys, xs sweep.Span) *held[T] {
	n := xs.Len() * j.pixel
	rows := newRows(j.medium, ys.Len()+1, n)
	j.paint(rows[0], j.fill)
	return &held[T]{axis: j.tile.Down, ys: ys, n: n, outside: rows[0], inside: rows[1:]}
}

// holdFewRows has a job load each row of a short axis once, where the border would repeat them.
func holdFewRows[T simd.Element](j *job[T], r *rectangle) {
	const fewRows = 24
	if j.tile.Down.Length > fewRows || r.down.Len() == 1 {
		return
	}
	ys, xs := j.tile.Down.Cover(r.down.reads(j.ys)), j.tile.Across.Cover(r.across.reads(j.xs))
	rows := newHeld(j, ys, xs)
	j.in.load(rows.inside, ys.Lo, xs)
	j.in = rows
}

func (h *held[T]) rows(y, count int) ([][]T, int) { return h.inside[y-h.ys.Lo:][:count], 0 }

func (h *held[T]) store([][]T, int) {}

func (h *held[T]) row(y int) []T {
	if y >= h.ys.Lo && y < h.ys.Hi {
		return h.inside[y-h.ys.Lo]
	}
	index, ok := h.axis.Index(y)
	if !ok {
		return h.outside
	}
	return h.inside[index-h.ys.Lo]
}

func (h *held[T]) load(rows [][]T, y int, _ sweep.Span) {
	for i, row := range rows {
		copy(row[:h.n], h.row(y+i))
	}
}

func (h *held[T]) find(table [][]T, y int, _ sweep.Span) (stride int, ok bool) {
	for i := range table {
		table[i] = h.row(y + i)
	}
	return 0, true
}
