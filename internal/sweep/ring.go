package sweep

import "github.com/imfilter/imfilter/internal/simd"

// RingOf holds the latest rows of a stream. Each row may have several layers, which are
// neighbours in the tables that it returns.
type RingOf[T sample] struct {
	// End is the number of the row that Push gives next.
	End    int
	table  [][]T // every row twice, so that any window is one slice
	layers int
	size   int
	head   int // where row End goes
}

// Ring is the usual kind.
type Ring = RingOf[float32]

// Ring makes room for size rows of n floats, the first of which is row first.
func (t *Tile) Ring(first, size, layers, n int) Ring {
	return newRing(&t.floats, first, size, layers, n)
}

// WordRing is Ring for one layer of words.
func (t *Tile) WordRing(first, size, n int) RingOf[uint16] {
	return newRing(&t.words, first, size, 1, n)
}

func newRing[T sample](s *store[T], first, size, layers, n int) RingOf[T] {
	rows, _ := s.matrix(size*layers, n)
	table := s.table(2 * size * layers)
	copy(table, rows)
	copy(table[len(rows):], rows)
	return RingOf[T]{End: first, table: table, layers: layers, size: size}
}

// Push drops the oldest rows, and returns count new ones to fill.
func (r *RingOf[T]) Push(count int) [][]T {
	rows := r.table[r.head*r.layers : (r.head+count)*r.layers]
	r.End += count
	r.head += count
	if r.head >= r.size {
		r.head -= r.size
	}
	return rows
}

// From returns the rows from y up to End.
func (r *RingOf[T]) From(y int) [][]T {
	start := r.head - (r.End - y)
	if start < 0 {
		start += r.size
	}
	return r.table[start*r.layers : (start+r.End-y)*r.layers]
}

// Layer picks one layer of up to a Band of pushed rows.
func (r *RingOf[T]) Layer(rows [][]T, layer int, room *[simd.Band][]T) [][]T {
	if r.layers == 1 {
		return rows
	}
	count := len(rows) / r.layers
	for i := range count {
		room[i] = rows[i*r.layers+layer]
	}
	return room[:count]
}
