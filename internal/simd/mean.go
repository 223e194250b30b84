package simd

import "math"

// WordsPerLevel is the scale of a word: a 16-bit number that holds an 8-bit sample and 8 bits
// of its fraction. A vector has room for twice as many words as floats, and they need no
// conversion, so an average from bytes to bytes is about twice as fast in them.
const WordsPerLevel = 256

// Mean is a weighted average of rows of words. Each product is cut to a word, and the sum is
// corrected by half a word for each. So it is off by at most half a word for each weight, and
// by about a sixth more for the rounding of the weights. All levels give the same bits.
type Mean struct {
	// Each weight is in 65536ths, and stands in both halves, ready to be broadcast.
	weights []uint32
	// pairs has the sums of the weights that mirror each other, and last the middle one.
	pairs []uint32
}

// MostMeanTaps is the number of weights, in all the Means of a pipeline, that keeps its
// error under a fifth of a level.
const MostMeanTaps = 72

// NewMean scales the weights, none of which is negative, to sum 1.
func NewMean(weights []float32) *Mean {
	require(len(weights) > 0 && len(weights) <= MostMeanTaps, "too few or too many weights")
	total, sum, given := 0.0, 0.0, 0
	for _, w := range weights {
		require(w >= 0, "negative weight")
		total += float64(w)
	}
	// Rounding the running sum keeps the total exact.
	var whole [MostMeanTaps]int
	for i, w := range weights {
		sum += float64(w)
		whole[i] = int(math.Round(sum/total*(1<<16))) - given
		given += whole[i]
	}
	twice := func(w int) uint32 { return uint32(min(w, math.MaxUint16)) * 0x10001 }
	last := len(weights) - 1
	m := &Mean{make([]uint32, last+1), make([]uint32, last/2+1)}
	for i := range m.weights {
		m.weights[i] = twice(whole[i])
	}
	for i := range last / 2 {
		m.pairs[i] = twice(whole[i] + whole[last-i])
	}
	m.pairs[last/2] = m.weights[last/2]
	return m
}

// Taps is the number of rows that are averaged.
func (m *Mean) Taps() int { return len(m.weights) }

// shortestMean is the fewest samples that assembly takes, since it reads and writes no padding.
const shortestMean = 32

// FromBytes fills dst with the mean of rows of bytes. The weights must be symmetric, and odd
// in number.
func (m *Mean) FromBytes(dst []uint16, rows [][]byte) {
	last, radius := len(m.weights)-1, len(m.pairs)-1
	require(last == 2*radius, "no middle weight")
	requireRows(rows[:last+1:len(rows)], len(dst))
	start := uint32(len(m.pairs) / 2)
	if onX86() && len(dst) >= shortestMean {
		meanOfBytesVector(&dst[0], &rows[0], &m.pairs[0], radius, len(dst), start*0x10001)
		return
	}
	for i := range dst {
		sum := start
		for t, w := range m.pairs {
			sum += (uint32(rows[t][i]) + uint32(rows[last-t][i])) * (WordsPerLevel / 2) * (w >> 16) >> 16
		}
		dst[i] = uint16(sum)
	}
}

// Apply fills dst with the mean of the rows.
func (m *Mean) Apply(dst []uint16, rows [][]uint16) {
	requireRows(rows[:len(m.weights):len(rows)], len(dst))
	start := uint32(len(m.weights) / 2)
	if onX86() && len(dst) >= shortestMean {
		meanOfWordsVector(&dst[0], &rows[0], &m.weights[0], len(m.weights), len(dst), start*0x10001)
		return
	}
	for i := range dst {
		dst[i] = m.sumAt(rows, i, start)
	}
}

// ToBytes is Apply, rounded to whole levels. With limit, the bytes are premultiplied pixels,
// and colour is kept from passing alpha.
func (m *Mean) ToBytes(dst []byte, rows [][]uint16, limit bool) {
	require(!limit || len(dst)%4 == 0, "not pixels of an image")
	requireRows(rows[:len(m.weights):len(rows)], len(dst))
	start := uint32(len(m.weights)/2 + WordsPerLevel/2)
	if onX86() && len(dst) >= shortestMean {
		meanToBytesVector(&dst[0], &rows[0], &m.weights[0], len(m.weights), len(dst), start*0x10001, limit)
		return
	}
	for i := range dst {
		dst[i] = byte(m.sumAt(rows, i, start) / WordsPerLevel)
	}
	for i := 0; limit && i < len(dst); i++ {
		dst[i] = min(dst[i], dst[i|3])
	}
}

func (m *Mean) sumAt(rows [][]uint16, i int, sum uint32) uint16 {
	for t, w := range m.weights {
		sum += uint32(rows[t][i]) * (w >> 16) >> 16
	}
	return uint16(sum)
}
