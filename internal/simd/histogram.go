package simd

import (
	"math"
	"unsafe"
)

// levelBins is the number of counts on each of a histogram's two levels.
const levelBins = 16

// Columns is a histogram of bytes for each column of an image, as in Perreault and Hébert's
// median. Each has 16 coarse counts by the high four bits, and for each of those 16 fine ones
// by the low four. All are cumulative, so that one comparison finds a rank's bin.
type Columns struct {
	// memory has the coarse counts of all columns, and then each set of fine ones, stride apart.
	memory        []byte
	stride, width int
	size          int // of a count
}

func columnsFor(width, samples int) Columns {
	c := Columns{width: width, size: 2}
	if samples > math.MaxInt16 { // assembly compares counts as signed numbers
		c.size = 4
	}
	c.stride = RoundUp(width*levelBins*c.size, 128) + 64 // an odd number of cache lines
	return c
}

// ColumnsBytes is the memory that NewColumns needs.
func ColumnsBytes(width, samples int) int { return (1 + levelBins) * columnsFor(width, samples).stride }

// NewColumns makes width empty histograms, of which no window will have more than so many samples.
func NewColumns(memory []byte, width, samples int) Columns {
	c := columnsFor(width, samples)
	c.memory = memory[:ColumnsBytes(width, samples):len(memory)]
	clear(c.memory)
	return c
}

// binSteps has what a sample in each bin adds to 16 counts.
func binSteps[K Key](size int) []byte {
	table := make([]byte, levelBins*levelBins*size)
	for bin := range levelBins {
		for i := bin; i < levelBins; i++ {
			KeysIn[K](table)[bin*levelBins+i] = 1
		}
	}
	return table
}

var binSteps16, binSteps32 = binSteps[uint16](2), binSteps[uint32](4)

// Add counts a row's samples, in the columns from first on.
func (c *Columns) Add(first int, row []byte) { c.count(first, row, false) }

// Remove undoes Add.
func (c *Columns) Remove(first int, row []byte) { c.count(first, row, true) }

func (c *Columns) count(first int, row []byte, remove bool) {
	require(first >= 0 && len(row) > 0 && first+len(row) <= c.width, "no such columns")
	vector, steps := histogramCount16Vector, binSteps16
	if c.size == 4 {
		vector, steps = histogramCount32Vector, binSteps32
	}
	columns := c.memory[first*levelBins*c.size:]
	done := vector(&columns[0], c.stride, &row[0], len(row), &steps[0], remove)
	if !done {
		countGo(quadsIn(columns), c.stride/quadBytes, c.size/2, row, quadsIn(steps), remove)
	}
}

// quad is 16 counts of two bytes, or 8 of four. No count is ever negative or too large, so sums
// and differences of whole words never carry from one count into the next.
type quad struct{ a, b, c, d uint64 }

const quadBytes = 32

func quadsIn(memory []byte) []quad {
	return unsafe.Slice((*quad)(unsafe.Pointer(&memory[0])), len(memory)/quadBytes)
}

func (q *quad) add(r *quad)      { *q = quad{q.a + r.a, q.b + r.b, q.c + r.c, q.d + r.d} }
func (q *quad) subtract(r *quad) { *q = quad{q.a - r.a, q.b - r.b, q.c - r.c, q.d - r.d} }

// countGo is for columns of so many quads.
func countGo(columns []quad, stride, quads int, row []byte, steps []quad, remove bool) {
	for part := range quads {
		for x, value := range row {
			coarse, fine, at := int(value/levelBins), int(value%levelBins), x*quads+part
			if remove {
				columns[at].subtract(&steps[coarse*quads+part])
				columns[(1+coarse)*stride+at].subtract(&steps[fine*quads+part])
			} else {
				columns[at].add(&steps[coarse*quads+part])
				columns[(1+coarse)*stride+at].add(&steps[fine*quads+part])
			}
		}
	}
}

// Select sets each values[x] to the sample of rank ranks[x] in window columns from x on, and
// ranks[x] to its rank among the samples that equal it.
func (c *Columns) Select(values []byte, ranks []int32, window int) {
	n := len(values)
	require(n > 0 && len(ranks) >= n && window > 0 && n+window-1 <= c.width, "no such columns")
	coarse, fine, twin := histogramCoarse16Vector, histogramFine16Vector, selectGo[uint16]
	if c.size == 4 {
		coarse, fine, twin = histogramCoarse32Vector, histogramFine32Vector, selectGo[uint32]
	}
	done := coarse(&c.memory[0], &values[0], &ranks[0], n, window) && fine(&c.memory[0], c.stride, &values[0], &ranks[0], n, window)
	if !done {
		twin(quadsIn(c.memory), c.stride/quadBytes, values, ranks, window)
	}
}

// windowSum is the counts of a window of columns, which is moved on only when it is needed.
type windowSum[K Key] struct {
	quads [2]quad
	end   int
}

// search moves the window to start at x, and finds a rank's bin and its rank there.
func (s *windowSum[K]) search(columns []quad, x, window int, rank int32) (bin int, within int32) {
	quads := int(unsafe.Sizeof(K(0))) / 2
	for part := range quads {
		sum := &s.quads[part]
		if 2*(x+window-s.end) > window {
			*sum = quad{}
			for i := x; i < x+window; i++ {
				sum.add(&columns[i*quads+part])
			}
			continue
		}
		for i := s.end; i < x+window; i++ {
			sum.subtract(&columns[(i-window)*quads+part])
			sum.add(&columns[i*quads+part])
		}
	}
	s.end = x + window
	counts := (*[levelBins]K)(unsafe.Pointer(&s.quads))
	for step := levelBins / 2; step > 0; step >>= 1 {
		bin += step &^ int((rank-int32(counts[(bin+step-1)&(levelBins-1)]))>>31)
	}
	if bin > 0 {
		rank -= int32(counts[bin-1])
	}
	return bin, rank
}

func selectGo[K Key](columns []quad, stride int, values []byte, ranks []int32, window int) {
	var sums [1 + levelBins]windowSum[K]
	for x := range values {
		coarse, rank := sums[0].search(columns, x, window, ranks[x])
		fine, rank := sums[1+coarse].search(columns[(1+coarse)*stride:], x, window, rank)
		values[x], ranks[x] = byte(coarse*levelBins+fine), rank
	}
}
