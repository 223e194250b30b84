package sweep

import "github.com/imfilter/imfilter/internal/simd"

// Ring holds the latest rows of a stream. Each row may have several layers, which are
// neighbours in the tables that it returns.
type Ring[T simd.Element] struct {
	// End is the number of the row that Push gives next.
	End    int
	table  [][]T // every row twice, so that any window is one slice
	layers int
	size   int
	head   int // where row End goes
}

// NewRing makes room for size padded rows of n elements, the first of which is row first.
func NewRing[T simd.Element](t *Tile, first, size, layers, n int) Ring[T] {
	rows, table := Rows[T](t, size*layers, n), Table[T](t, 2*size*layers)
	copy(table, rows)
	copy(table[len(rows):], rows)
	return Ring[T]{End: first, table: table, layers: layers, size: size}
}

// Push drops the oldest rows, and returns count new ones to fill.
func (r *Ring[T]) Push(count int) [][]T {
	rows := r.table[r.head*r.layers : (r.head+count)*r.layers]
	r.End += count
	r.head += count
	if r.head >= r.size {
		r.head -= r.size
	}
	return rows
}

// From returns the rows from y up to End.
func (r *Ring[T]) From(y int) [][]T {
	start := r.head - (r.End - y)
	if start < 0 {
		start += r.size
	}
	return r.table[start*r.layers : (start+r.End-y)*r.layers]
}

// Layer picks one layer of up to a Band of pushed rows.
func (r *Ring[T]) Layer(rows [][]T, layer int, room *[simd.Band][]T) [][]T {
	if r.layers == 1 {
		return rows
	}
	count := len(rows) / r.layers
	for i := range count {
		room[i] = rows[i*r.layers+layer]
	}
	return room[:count]
}
