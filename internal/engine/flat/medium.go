package flat

import (
	"unsafe"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// source has the pixels xs, which are real ones, of the rows from y on, which may lie anywhere.
type source[T simd.Element] interface {
	// load copies them into padded rows.
	load(rows [][]T, y int, xs sweep.Span)
	// find points the table at them if it can, and tells how many bytes lie from row to row.
	find(table [][]T, y int, xs sweep.Span) (stride int, ok bool)
}

// sink takes the outputs of a job, up to a band of rows at a time.
type sink[T simd.Element] interface {
	// rows is where to write them. stride is 0 unless that is the destination itself.
	rows(y, count int) (rows [][]T, stride int)
	store(rows [][]T, y int)
}

// medium is a form in which a tile's samples are worked on.
type medium[T simd.Element] interface {
	// take is n elements of scratch, from the start of a cache line.
	take(n int) []T
	table(count int) [][]T
	// paint fills a row with pixels of one value.
	paint(row []T, fill sweep.Fill)
	// plane is the source's plane at an offset from the tile's.
	plane(offset sweep.Point) source[T]
	output(keepsAlpha bool) sink[T]
}

// job is a rectangle of outputs, with the means to compute it.
type job[T simd.Element] struct {
	medium[T]
	tile     *sweep.Tile
	ys, xs   sweep.Span
	pixel    int // in elements
	combiner simd.Combiner
	fill     sweep.Fill
	in       source[T]
	out      sink[T]
}

// newJob is the whole tile, from its source to its destination.
func newJob[T simd.Element](m medium[T], t *sweep.Tile, pixel int, c simd.Combiner, keepsAlpha bool) *job[T] {
	return &job[T]{
		medium: m, tile: t, ys: t.Ys, xs: t.Xs, pixel: pixel, combiner: c, fill: t.Fill,
		in: m.plane(sweep.Point{}), out: m.output(keepsAlpha),
	}
}

// unit is the fewest elements that the primitives work on.
func unit[T simd.Element]() int { return simd.CombineBytes / sizeOf[T]() }

func sizeOf[T simd.Element]() int { return int(unsafe.Sizeof(T(0))) }

// span is the number of elements to work on for so many pixels.
func (j *job[T]) span(pixels int) int { return max(pixels*j.pixel, unit[T]()) }

// strideFor leaves a unit of padding after n elements, and is an odd number of cache lines.
func strideFor[T simd.Element](n int) int {
	line := 64 / sizeOf[T]()
	return ((n+unit[T]()+line-1)/line | 1) * line
}

// newRows is count padded rows of n elements.
func newRows[T simd.Element](m medium[T], count, n int) [][]T {
	stride := strideFor[T](n)
	return cut(m, m.take(count*stride), count, stride)
}

// cut lists count rows that lie stride apart. The last one ends with the memory.
func cut[T simd.Element](m medium[T], memory []T, count, stride int) [][]T {
	rows := m.table(count)
	for i := range rows {
		rows[i] = memory[i*stride : min((i+1)*stride, len(memory))]
	}
	return rows
}

// twice lists the rows of a ring twice, so that any run of them is one slice.
func twice[T simd.Element](m medium[T], rows [][]T) [][]T {
	table := m.table(2 * len(rows))
	copy(table, rows)
	copy(table[len(rows):], rows)
	return table
}

// repeat fills a row with copies of its first period elements.
func repeat[T simd.Element](row []T, period int) {
	for done := period; done < len(row); done *= 2 {
		copy(row[done:], row[:done])
	}
}

const tallestBand = 16

// bandFor is how many rows of n elements stay in the first cache together.
func bandFor[T simd.Element](n int) int { return min(max(16<<10/(n*sizeOf[T]()), 1), tallestBand) }
