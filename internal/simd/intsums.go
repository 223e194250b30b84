package simd

// Roll moves sums of unsigned samples down rows. The sums are integers of Size 2 or 4, which wrap, and
// are larger than the SampleSize. For each j and the first n samples of each row:
//
//	Dst[j] = Before + Σ (Entering[k] − Leaving[k]), for k up to j
//
// After is the last of those.
type Roll struct {
	SampleSize, Size       int
	Dst, Entering, Leaving [][]byte
	Before, After          []byte
	// Ahead is the distance in bytes from an entering row to one that will be read soon, or 0.
	Ahead int
}

// Run rolls n ≥ CombineBytes samples.
func (r *Roll) Run(n int) {
	count := len(r.Dst)
	require(count > 0 && len(r.Entering) == count && len(r.Leaving) == count, "tables of unequal length")
	require((r.Size == 2 || r.Size == 4) && (r.SampleSize == 1 || r.SampleSize == r.Size/2), "no such sums")
	require(n >= CombineBytes && min(len(r.Before), len(r.After)) >= n*r.Size, "nothing to roll")
	requireRows(r.Dst, n*r.Size)
	requireRows(r.Entering, n*r.SampleSize)
	requireRows(r.Leaving, n*r.SampleSize)
	done := rollVector(r.SampleSize, r.Size, &r.Dst[0], &r.Entering[0], &r.Leaving[0], count, &r.Before[0], &r.After[0], n, r.Ahead)
	if done {
		return
	}
	sums := r.After[:n*r.Size]
	copy(sums, r.Before)
	for j, dst := range r.Dst {
		switch {
		case r.Size == 2:
			rollGo(recast[uint16](sums), r.Entering[j], r.Leaving[j])
		case r.SampleSize == 2:
			rollGo(recast[uint32](sums), recast[uint16](r.Entering[j]), recast[uint16](r.Leaving[j]))
		default:
			rollGo(recast[uint32](sums), r.Entering[j], r.Leaving[j])
		}
		copy(dst, sums)
	}
}

func rollGo[T uint16 | uint32, Sample byte | uint16](sums []T, entering, leaving []Sample) {
	entering, leaving = entering[:len(sums)], leaving[:len(sums)]
	for i := range sums {
		sums[i] += T(entering[i]) - T(leaving[i])
	}
}

// SubtractBytes makes n ≥ CombineBytes int16s of dst from entering − leaving. ahead is as for a Roll.
func SubtractBytes(dst, entering, leaving []byte, n, ahead int) {
	require(n >= CombineBytes && len(dst) >= 2*n && min(len(entering), len(leaving)) >= n, "nothing to subtract")
	done := subtractBytesVector(&dst[0], &entering[0], &leaving[0], n, ahead)
	if done {
		return
	}
	differences := recast[int16](dst)
	for i, sample := range entering[:n] {
		differences[i] = int16(sample) - int16(leaving[i])
	}
}

const (
	// LongestPrefixPeriod is three of the widest vectors.
	LongestPrefixPeriod = 3 * CacheLine
	// AccumulateBytes is what Accumulate rounds its length up to.
	AccumulateBytes = 2 * LongestPrefixPeriod
)

// PrefixPeriod is the bytes of the fewest whole pixels that Accumulate can carry its totals across,
// at this level. It is 0 if there are none.
func PrefixPeriod(pixel int) int {
	for _, vectors := range [...]int{1, 3} {
		if period := vectors * integerVectorBytes(); period%pixel == 0 {
			return period
		}
	}
	return 0
}

func integerVectorBytes() int {
	return [...]int{Go: 16, AVX: 16, AVX2: 32, AVX512: 64, NEON: 16}[level]
}

// Accumulate turns n bytes of integers of size 2 or 4, which wrap, into running totals. With all
// distances in bytes, and a period from PrefixPeriod:
//
//	row[i] = row[i − period] + Σ old[i + k·step], for k below taps
func Accumulate(row []byte, n, size, period, taps, step int) {
	n, vectors := RoundUp(n, AccumulateBytes), period/integerVectorBytes()
	require((size == 2 || size == 4) && (vectors == 1 || vectors == 3) && period%integerVectorBytes() == 0, "no such period")
	require(n > 0 && taps > 0 && step >= 0 && step%size == 0 && len(row) >= n+(taps-1)*step, "nothing to accumulate")
	switch done := accumulateVector(size, vectors, &row[0], taps, step, n); {
	case done:
	case size == 2:
		accumulateGo(recast[uint16](row), n/2, period/2, taps, step/2)
	default:
		accumulateGo(recast[uint32](row), n/4, period/4, taps, step/4)
	}
}

func accumulateGo[T uint16 | uint32](row []T, n, period, taps, step int) {
	for i, total := range row[:n] {
		for k := 1; k < taps; k++ {
			total += row[i+k*step]
		}
		if i >= period {
			total += row[i-period]
		}
		row[i] = total
	}
}
