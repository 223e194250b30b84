package simd

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"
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

// LargestDivisor is the most bytes whose sum a Divider takes.
const LargestDivisor = 1 << 23

// Parts is the type of the rows that a Divider adds up.
type Parts int

// The kinds of parts.
const (
	// WordParts are uint16, for a divisor that FitsWords.
	WordParts Parts = iota
	// ChangeParts are int16, as is their sum: the change of the totals since the last row.
	ChangeParts
	// IntParts are uint32.
	IntParts
)

// Size is in bytes.
func (p Parts) Size() int { return [...]int{2, 2, 4}[p] }

// FitsWords reports whether a sum of so many bytes can be divided within 16 bits.
func FitsWords(divisor int) bool { return divisor%2 == 1 && divisor > 1 && divisor < 128 }

// Divider turns sums of bytes into their mean, rounded to nearest with ties to even.
type Divider struct {
	// Totals is for ChangeParts. It has TotalsBytes, all zero before the first row, which the
	// Divider keeps in an order of its own.
	Totals []byte

	parts   Parts
	divisor int32
	method  division
	// The quotient of a word is word · multiplier >> 16 · shifter >> 16.
	multiplier, shifter uint16
}

// TotalsBytes is the size of the Totals for rows of n.
func TotalsBytes(n int) int { return 4 * RoundUp(n, CombineBytes) }

// division is a way to divide. NewDivider picks one that is exact for the divisor.
type division int

const (
	withinWords division = iota
	changesByInverse
	changesByRemainder
	intsByInverse
	intsByRemainder
)

// NewDivider is for totals of so many bytes.
func NewDivider(divisor int, parts Parts) Divider {
	require(divisor > 0 && divisor <= LargestDivisor && (parts != WordParts || FitsWords(divisor)), "no such division")
	d := Divider{parts: parts, divisor: int32(divisor), method: [...]division{withinWords, changesByInverse, intsByInverse}[parts]}
	if parts == WordParts {
		// The multiplier is too large by less than 1, which moves a total below 256·divisor
		// by less than 1/divisor.
		shift := bits.Len(uint(divisor)) - 1
		d.multiplier, d.shifter = uint16(1<<(16+shift)/divisor+1), 1<<(16-shift)
		return d
	}
	// A product with the inverse is off by less than 2⁻¹⁵, and an odd divisor keeps a
	// quotient 1/(2·divisor) from a tie.
	if divisor >= 1<<14 || divisor%2 == 0 && bits.OnesCount(uint(divisor)) > 1 {
		d.method++
	}
	return d
}

// Means adds up the rows of parts, and makes n ≥ CombineBytes bytes of dst from the totals.
// With limit, those are pixels of four whose colour must not pass their alpha. ahead is as
// for Combine.
func (d *Divider) Means(dst []byte, parts [][]byte, n int, limit bool, ahead int) {
	require(len(parts) > 0 && n >= CombineBytes && len(dst) >= n && (!limit || n%4 == 0), "nothing to divide")
	require(d.parts != ChangeParts || len(d.Totals) >= TotalsBytes(n), "totals too short")
	requireRows(parts, n*d.parts.Size())
	done := divideSumsVector(int(d.method), &dst[0], unsafe.SliceData(d.Totals), &parts[0], len(parts), n, ahead,
		d.divisor, 1/float32(d.divisor), d.multiplier, d.shifter, limit)
	if done {
		return
	}
	var room [CombineBytes]uint32
	for x := 0; x < n; x += len(room) {
		totals := d.addUp(room[:min(len(room), n-x)], parts, x)
		for i, total := range totals {
			dst[x+i] = byte(math.RoundToEven(float64(total) / float64(d.divisor)))
		}
	}
	if limit {
		takeAlphaGo(dst[:n], dst)
	}
}

// addUp sums the parts from sample x on, for as many samples as room holds.
func (d *Divider) addUp(room []uint32, parts [][]byte, x int) []uint32 {
	clear(room)
	if d.parts == IntParts {
		for _, row := range parts {
			takeSums(room, recast[uint32](row)[x:])
		}
		return room
	}
	words, totals := recast[uint16](room)[:len(room)], room
	for _, row := range parts {
		takeSums(words, recast[uint16](row)[x:])
	}
	if d.parts == ChangeParts {
		totals = recast[uint32](d.Totals)[x:][:len(room)]
		for i, change := range words {
			totals[i] += uint32(int16(change))
		}
		return totals
	}
	for i, word := range slices.Backward(words) { // they share the totals' memory
		totals[i] = uint32(word)
	}
	return totals
}
