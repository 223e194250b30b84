package simd

import (
	"math"
	"math/bits"
)

// Roll moves sums of bytes down rows. The sums are integers of Size 2 or 4, which wrap. For
// each j and the first n samples of each row:
//
//	Dst[j] = Before + Σ (Entering[k] − Leaving[k]), for k up to j
//
// After is the last of those.
type Roll struct {
	Size                   int
	Dst, Entering, Leaving [][]byte
	Before, After          []byte
	// Ahead is the distance in bytes from an entering row to one that will be read soon, or 0.
	Ahead int
}

// Run rolls n ≥ CombineBytes samples.
func (r *Roll) Run(n int) {
	count := len(r.Dst)
	require(count > 0 && len(r.Entering) == count && len(r.Leaving) == count, "tables of unequal length")
	require(n >= CombineBytes && (r.Size == 2 || r.Size == 4) && min(len(r.Before), len(r.After)) >= n*r.Size, "nothing to roll")
	requireRows(r.Dst, n*r.Size)
	requireRows(r.Entering, n)
	requireRows(r.Leaving, n)
	done := rollVector(r.Size, &r.Dst[0], &r.Entering[0], &r.Leaving[0], count, &r.Before[0], &r.After[0], n, r.Ahead)
	if done {
		return
	}
	sums := r.After[:n*r.Size]
	copy(sums, r.Before)
	for j, dst := range r.Dst {
		if r.Size == 2 {
			rollGo(recast[uint16](sums), r.Entering[j], r.Leaving[j])
		} else {
			rollGo(recast[uint32](sums), r.Entering[j], r.Leaving[j])
		}
		copy(dst, sums)
	}
}

func rollGo[T uint16 | uint32](sums []T, entering, leaving []byte) {
	entering, leaving = entering[:len(sums)], leaving[:len(sums)]
	for i := range sums {
		sums[i] += T(entering[i]) - T(leaving[i])
	}
}

// LargestDivisor is the most bytes whose sum a Divider takes.
const LargestDivisor = 1 << 23

// Divider turns sums of bytes into their mean, rounded to nearest with ties to even.
type Divider struct {
	size    int
	divisor int32
	method  division
	// The quotient of a word is word · multiplier >> 16 · shifter >> 16.
	multiplier, shifter uint16
}

// division is a way to divide, each of which is exact where it is chosen.
type division int

const (
	withinWords division = iota
	wordsByInverse
	wordsByRemainder
	intsByInverse
	intsByRemainder
)

// NewDivider is for totals of so many bytes, whose parts are integers of size 2 or 4.
func NewDivider(divisor, size int) Divider {
	require(divisor > 0 && divisor <= LargestDivisor && (size == 2 || size == 4), "no such division")
	d := Divider{size: size, divisor: int32(divisor), method: wordsByInverse}
	odd := divisor%2 == 1
	if size == 2 && odd && divisor > 1 && divisor < 128 {
		// The multiplier is too large by less than 1, which moves a total below 256·divisor
		// by less than 1/divisor.
		shift := bits.Len(uint(divisor)) - 1
		d.method, d.multiplier, d.shifter = withinWords, uint16(1<<(16+shift)/divisor+1), 1<<(16-shift)
		return d
	}
	if size == 4 {
		d.method = intsByInverse
	}
	// A product with the inverse is off by less than 2⁻¹⁵, and an odd divisor keeps a
	// quotient 1/(2·divisor) from a tie.
	if divisor >= 1<<14 || !odd && bits.OnesCount(uint(divisor)) > 1 {
		d.method++
	}
	return d
}

// Means adds up the rows of sums, and makes n ≥ CombineBytes bytes of dst from the totals.
// With limit, those are pixels of four whose colour must not pass their alpha. ahead is as
// for Combine.
func (d *Divider) Means(dst []byte, sums [][]byte, n int, limit bool, ahead int) {
	require(len(sums) > 0 && n >= CombineBytes && len(dst) >= n && (!limit || n%4 == 0), "nothing to divide")
	requireRows(sums, n*d.size)
	done := divideSumsVector(int(d.method), &dst[0], &sums[0], len(sums), n, ahead, d.divisor, 1/float32(d.divisor), d.multiplier, d.shifter, limit)
	if done {
		return
	}
	var room [CombineBytes]uint32
	for x := 0; x < n; x += len(room) {
		totals := room[:min(len(room), n-x)]
		clear(totals)
		for _, row := range sums {
			if d.size == 4 {
				takeSums(totals, recast[uint32](row)[x:])
				continue
			}
			for i, word := range recast[uint16](row)[x:][:len(totals)] {
				totals[i] += uint32(word)
			}
		}
		for i, total := range totals {
			dst[x+i] = byte(math.RoundToEven(float64(total) / float64(d.divisor)))
		}
	}
	if limit {
		takeAlphaGo(dst[:n], dst)
	}
}

// Divide divides n floats, rounded up to a Block. Unlike a product with the inverse, that
// gives the exact quotient wherever a float can hold it.
func Divide(row []float32, n int, divisor float32) {
	row = row[:RoundUp(n, Block):len(row)]
	done := divideRowVector(&row[0], len(row), divisor)
	if done {
		return
	}
	for i := range row {
		row[i] /= divisor
	}
}
