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
	if samples > math.MaxInt16 {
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
	vector, twin, steps := histogramCount16Vector, countGo[uint16], binSteps16
	if c.size == 4 {
		vector, twin, steps = histogramCount32Vector, countGo[uint32], binSteps32
	}
	columns := c.memory[first*levelBins*c.size:]
	done := vector(&columns[0], c.stride, &row[0], len(row), &steps[0], remove)
	if !done {
		twin(columns, c.stride/c.size, row, steps, remove)
	}
}

func countGo[K Key](memory []byte, stride int, row, table []byte, remove bool) {
	columns, steps := KeysIn[K](memory), KeysIn[K](table)
	change := addCounts[K]
	if remove {
		change = subtractCounts[K]
	}
	for x, value := range row {
		coarse, fine := int(value/levelBins), int(value%levelBins)
		change(columns[x*levelBins:], steps[coarse*levelBins:])
		change(columns[(1+coarse)*stride+x*levelBins:], steps[fine*levelBins:])
	}
}

// countWords is 16 counts as whole words. No count is ever negative or too large, so sums and
// differences of words never carry from one count into the next.
func countWords[K Key](counts []K) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer((*[levelBins]K)(counts))), 2*unsafe.Sizeof(counts[0]))
}

func addCounts[K Key](sums, counts []K) {
	to, from := countWords(sums), countWords(counts)
	for i := 0; i+3 < len(to); i += 4 {
		to[i], to[i+1], to[i+2], to[i+3] = to[i]+from[i], to[i+1]+from[i+1], to[i+2]+from[i+2], to[i+3]+from[i+3]
	}
}

func subtractCounts[K Key](sums, counts []K) {
	to, from := countWords(sums), countWords(counts)
	for i := 0; i+3 < len(to); i += 4 {
		to[i], to[i+1], to[i+2], to[i+3] = to[i]-from[i], to[i+1]-from[i+1], to[i+2]-from[i+2], to[i+3]-from[i+3]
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
		twin(c.memory, c.stride/c.size, values, ranks, window)
	}
}

// windowSum is the counts of a window of columns, which is moved on only when it is needed.
type windowSum[K Key] struct {
	_      [0]uint64 // aligns the counts for countWords
	counts [levelBins]K
	end    int
}

// search moves the window to start at x, and finds a rank's bin and its rank there.
func (s *windowSum[K]) search(columns []K, x, window int, rank int32) (bin int, within int32) {
	if 2*(x+window-s.end) > window {
		clear(s.counts[:])
		for s.end = x; s.end < x+window; s.end++ {
			addCounts(s.counts[:], columns[s.end*levelBins:])
		}
	}
	for ; s.end < x+window; s.end++ {
		subtractCounts(s.counts[:], columns[(s.end-window)*levelBins:])
		addCounts(s.counts[:], columns[s.end*levelBins:])
	}
	for step := levelBins / 2; step > 0; step /= 2 {
		bin += step &^ int((rank-int32(s.counts[(bin+step-1)%levelBins]))>>31)
	}
	if bin > 0 {
		rank -= int32(s.counts[bin-1])
	}
	return bin, rank
}

func selectGo[K Key](memory []byte, stride int, values []byte, ranks []int32, window int) {
	columns := KeysIn[K](memory)
	var sums [1 + levelBins]windowSum[K]
	for x := range values {
		coarse, rank := sums[0].search(columns, x, window, ranks[x])
		fine, rank := sums[1+coarse].search(columns[(1+coarse)*stride:], x, window, rank)
		values[x], ranks[x] = byte(coarse*levelBins+fine), rank
	}
}
