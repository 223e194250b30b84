package simd

import "math"

// FixedOne is 1 in the fixed point of a Mean, where a uint16 holds an 8-bit sample and 8
// bits of its fraction. A vector has room for twice as many of them as of floats, and they need
// no conversion, so an average from bytes to bytes is about twice as fast.
const FixedOne = 256

// Mean is a weighted average of rows in fixed point. It is off by at most half a last place for
// each weight, and by about a sixth more for the rounding of the weights.
//
// On x86 and in portable Go each product is cut to 16 bits, and the sum starts with half a last
// place for each. NEON adds whole products and rounds once, so its last bits differ.
type Mean struct {
	// Each weight is in 65536ths, and stands in both halves, ready to be broadcast.
	weights []uint32
	// pairs has the sums of the weights that mirror each other, and last the middle one.
	pairs []uint32
}

// MostMeanTaps is the number of weights, in all the Means of a pipeline, that keeps its
// error under a fifth of an 8-bit step.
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
	twice := func(w int) uint32 { return uint32(min(w, math.MaxUint16)) * inBothHalves }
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

const (
	// shortestMean is the fewest samples that assembly takes, since it reads and writes no padding.
	shortestMean = 32
	inBothHalves = 0x10001
)

// meanRounding is how the twins round, which must be as the level's assembly does: a tile's
// width decides which of them runs. Sums have 16 bits more of fraction than their results.
type meanRounding struct {
	start uint32
	kept  uint32 // the bits of a product that count
}

func roundingOf(terms int) meanRounding {
	if level == NEON {
		return meanRounding{start: 1 << 15, kept: math.MaxUint32}
	}
	return meanRounding{start: uint32(terms/2) << 16, kept: math.MaxUint16 << 16}
}

// FromBytes fills dst with the mean of rows of bytes. The weights must be symmetric, and odd
// in number.
func (m *Mean) FromBytes(dst []uint16, rows [][]byte) {
	last, radius := len(m.weights)-1, len(m.pairs)-1
	require(last == 2*radius, "no middle weight")
	requireRows(rows[:last+1:len(rows)], len(dst))
	start := uint32(len(m.pairs)/2) * inBothHalves
	done := len(dst) >= shortestMean && meanOfBytesVector(&dst[0], &rows[0], &m.pairs[0], radius, len(dst), start)
	if done {
		return
	}
	rounding := roundingOf(len(m.pairs))
	for i := range dst {
		sum := rounding.start
		for t, w := range m.pairs {
			average := (uint32(rows[t][i]) + uint32(rows[last-t][i])) * (FixedOne / 2)
			sum += average * (w >> 16) & rounding.kept
		}
		dst[i] = uint16(sum >> 16)
	}
}

// Apply fills dst with the mean of the rows.
func (m *Mean) Apply(dst []uint16, rows [][]uint16) {
	taps := len(m.weights)
	requireRows(rows[:taps:len(rows)], len(dst))
	start := uint32(taps/2) * inBothHalves
	done := len(dst) >= shortestMean && meanOfFixedVector(&dst[0], &rows[0], &m.weights[0], taps, len(dst), start)
	if done {
		return
	}
	rounding := roundingOf(taps)
	for i := range dst {
		dst[i] = m.meanAt(rows, i, rounding)
	}
}

// ApplyDown is Apply for n samples of several rows, whose windows start step rows apart. It goes
// down a few columns at a time, so that a row which they share leaves the second cache only once.
func (m *Mean) ApplyDown(dst, rows [][]uint16, step, n int) {
	taps := len(m.weights)
	require(len(dst) > 0 && step > 0, "no rows")
	requireRows(dst, n)
	requireRows(rows[:taps+(len(dst)-1)*step:len(rows)], n)
	start := uint32(taps/2) * inBothHalves
	done := n >= shortestMean && meansDownVector(&dst[0], len(dst), step, &rows[0], &m.weights[0], taps, n, start)
	for i := 0; !done && i < len(dst); i++ {
		m.Apply(dst[i][:n], rows[i*step:])
	}
}

// ToBytes is Apply, rounded to bytes. With limit, they are premultiplied pixels, and colour is
// kept from passing alpha.
func (m *Mean) ToBytes(dst []byte, rows [][]uint16, limit bool) {
	const half = FixedOne / 2
	taps := len(m.weights)
	require(!limit || len(dst)%4 == 0, "not pixels of an image")
	requireRows(rows[:taps:len(rows)], len(dst))
	start := uint32(taps/2+half) * inBothHalves
	done := len(dst) >= shortestMean && meanToBytesVector(&dst[0], &rows[0], &m.weights[0], taps, len(dst), start, limit)
	if done {
		return
	}
	rounding := roundingOf(taps)
	for i := range dst {
		dst[i] = byte((m.meanAt(rows, i, rounding) + half) / FixedOne)
	}
	if limit {
		for i := range dst {
			dst[i] = min(dst[i], dst[i|3])
		}
	}
}

func (m *Mean) meanAt(rows [][]uint16, i int, rounding meanRounding) uint16 {
	sum := rounding.start
	for t, w := range m.weights {
		sum += uint32(rows[t][i]) * (w >> 16) & rounding.kept
	}
	return uint16(sum >> 16)
}
