package sweep

import "github.com/imfilter/imfilter/internal/simd"

// Ring holds the latest rows of a stream. Each row may have several layers, which are
// neighbours in the tables that it returns.
type Ring struct {
	// End is the number of the row that Push gives next.
	End    int
	table  [][]float32 // every row twice, so that any window is one slice
	layers int
	size   int
	head   int // where row End goes
}

// Ring makes room for size rows of n floats, the first of which is row first.
func (t *Tile) Ring(first, size, layers, n int) Ring {
	rows, table := t.Rows(size*layers, n), t.Table(2*size*layers)
	copy(table[copy(table, rows):], rows)
	return Ring{End: first, table: table, layers: layers, size: size}
}

// Push drops the oldest rows, and returns count new ones to fill.
func (r *Ring) Push(count int) [][]float32 {
	rows := r.table[r.head*r.layers : (r.head+count)*r.layers]
	r.End += count
	if r.head += count; r.head >= r.size {
		r.head -= r.size
	}
	return rows
}

// From returns the rows from y up to End.
func (r *Ring) From(y int) [][]float32 {
	start := r.head - (r.End - y)
	if start < 0 {
		start += r.size
	}
	return r.table[start*r.layers : (start+r.End-y)*r.layers]
}

// Layer picks one layer of up to a Band of pushed rows.
func (r *Ring) Layer(rows [][]float32, layer int, room *[simd.Band][]float32) [][]float32 {
	if r.layers == 1 {
		return rows
	}
	count := len(rows) / r.layers
	for i := range count {
		room[i] = rows[i*r.layers+layer]
	}
	return room[:count]
}
