package simd

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"
)

// LargestDivisor is the most samples of a format whose sum a Divider takes.
func LargestDivisor(f Format) int { return 1 << (31 - 8*f.Size()) }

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

// RoundsProducts reports whether the mean of so many pixels of Product16 is rounded as that of bytes is,
// where all are opaque. Its ratios are off by 2⁻¹⁴ at most, so no mean may come closer to a tie.
func RoundsProducts(divisor float64) bool { return math.Mod(divisor, 2) == 1 && divisor < 1<<12 }

// Divider turns sums of samples into their mean. That of Uint8 or Uint16 has the same format, and is
// rounded to nearest with ties to even. Pixels of Product16 become straight bytes.
type Divider struct {
	// Subtracts says that there are two parts, and the second is taken from the first.
	Subtracts bool
	// Totals is for ChangeParts. It has TotalsBytes, all zero before the first row, which the
	// Divider keeps in an order of its own.
	Totals []byte

	parts   Parts
	means   means
	divisor int32
	inverse float32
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

// means is what a Divider makes.
type means int

const (
	byteMeans means = iota
	wordMeans
	straightMeans
)

func (m means) size() int { return [...]int{byteMeans: 1, wordMeans: 2, straightMeans: 1}[m] }

// NewDivider is for totals of so many samples. Only bytes may have other parts than IntParts.
func NewDivider(divisor int, parts Parts, samples Format) Divider {
	require(samples == Uint8 || parts == IntParts && (samples == Uint16 || samples == Product16), "no such parts")
	require(divisor > 0 && divisor <= LargestDivisor(samples) && (parts != WordParts || FitsWords(divisor)), "no such division")
	d := Divider{parts: parts, divisor: int32(divisor), inverse: 1 / float32(divisor)}
	d.method = [...]division{withinWords, changesByInverse, intsByInverse}[parts]
	if samples == Product16 {
		d.means, d.inverse = straightMeans, 1/float32(divisor*ProductOne)
		return d
	}
	if samples == Uint16 {
		d.means = wordMeans
	}
	if parts == WordParts {
		// The multiplier is too large by less than 1, which moves a total below 256·divisor
		// by less than 1/divisor.
		shift := bits.Len(uint(divisor)) - 1
		d.multiplier, d.shifter = uint16(1<<(16+shift)/divisor+1), 1<<(16-shift)
		return d
	}
	// A product with the inverse is off by less than 2⁻²³ of the largest sample, and an odd divisor
	// keeps a quotient 1/(2·divisor) from a tie.
	if divisor >= 1<<(22-8*samples.Size()) || divisor%2 == 0 && bits.OnesCount(uint(divisor)) > 1 {
		d.method++
	}
	return d
}

// Means adds up the rows of parts, and makes n ≥ CombineBytes samples of dst from the totals.
// With limit, those are pixels of four bytes whose colour must not pass their alpha. ahead is as
// for Combine.
func (d *Divider) Means(dst []byte, parts [][]byte, n int, limit bool, ahead int) {
	require(len(parts) > 0 && n >= CombineBytes && len(dst) >= n*d.means.size(), "nothing to divide")
	require(n%4 == 0 || !limit && d.means != straightMeans, "not pixels")
	require(d.parts != ChangeParts || len(d.Totals) >= TotalsBytes(n), "totals too short")
	requireRows(parts, n*d.parts.Size())
	count := len(parts)
	if d.Subtracts {
		require(count == 2, "not a difference")
		count = 0
	}
	done := divideSumsVector(int(d.method), int(d.means), &dst[0], unsafe.SliceData(d.Totals), &parts[0], count, n, ahead,
		d.divisor, d.inverse, d.multiplier, d.shifter, limit)
	if done {
		return
	}
	var room [CombineBytes]uint32
	for x := 0; x < n; x += len(room) {
		totals := d.addUp(room[:min(len(room), n-x)], parts, x)
		for i, total := range totals {
			switch mean := math.RoundToEven(float64(total) / float64(d.divisor)); {
			case d.means == byteMeans:
				dst[x+i] = byte(mean)
			case d.means == wordMeans:
				recast[uint16](dst)[x+i] = uint16(mean)
			case i%4 == 0:
				straighten(dst[x+i:], totals[i:], d.inverse)
			}
		}
	}
	if limit && d.means == byteMeans {
		takeAlphaGo(dst[:n], dst)
	}
}

// addUp sums the parts from sample x on, for as many samples as room holds.
func (d *Divider) addUp(room []uint32, parts [][]byte, x int) []uint32 {
	if d.parts == IntParts {
		joinParts(room, parts, x, d.Subtracts)
		return room
	}
	words, totals := recast[uint16](room)[:len(room)], room
	joinParts(words, parts, x, d.Subtracts)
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

func joinParts[T uint16 | uint32](totals []T, parts [][]byte, x int, subtracts bool) {
	copy(totals, recast[T](parts[0])[x:])
	if subtracts {
		for i, part := range recast[T](parts[1])[x:][:len(totals)] {
			totals[i] -= part
		}
		return
	}
	for _, row := range parts[1:] {
		takeSums(totals, recast[T](row)[x:])
	}
}
