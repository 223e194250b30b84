package simd

import (
	"encoding/binary"
	"math"
	"testing"
)

func TestRoll(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		samples, size, count := CombineBytes+n-1, 2+2*t.IntN(2), 1+t.IntN(3)
		sample := 1 + t.IntN(size/2)
		rows := func(bytes int) [][]byte { return t.combinableRows(AddInts, count, bytes, false) }
		r := Roll{
			SampleSize: sample, Size: size, Dst: rows(samples * size), Entering: rows(samples * sample), Leaving: rows(samples * sample),
			Before: t.bytes(samples * size), After: t.bytes(samples * size),
		}
		r.Run(samples)
		t.keepEveryByte(append(r.Dst, r.After)...)
	})
}

func TestSubtractBytes(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		samples := CombineBytes + n - 1
		dst := t.bytes(2 * samples)
		SubtractBytes(dst, t.bytes(samples), t.bytes(samples), samples, t.IntN(2)*4096)
		t.keepEveryByte(dst)
	})
}

// meansOf hands a divider the totals in two parts each. As changes, they take several rows,
// which pass the totals and come back.
func meansOf(d Divider, totals []int, limit bool, memory func(n int) []byte) []byte {
	n := len(totals)
	dst, rows := memory(n*d.means.size()), [][]byte{memory(d.parts.Size() * n), memory(d.parts.Size() * n)}
	d.Totals = memory(TotalsBytes(n))
	clear(d.Totals)
	given := make([]int, n)
	for _, excess := range []int{1000, 0} {
		for more := true; more; {
			more = false
			for i, total := range totals {
				if d.parts == ChangeParts {
					total = min(total+excess-given[i], math.MaxInt16)
					given[i] += total
					more = more || total == math.MaxInt16
				}
				for j, part := range splitTotal(total, d.Subtracts) {
					if d.parts == IntParts {
						recast[uint32](rows[j])[i] = uint32(part)
					} else {
						recast[uint16](rows[j])[i] = uint16(part)
					}
				}
			}
			d.Means(dst, rows, n, limit, 0)
		}
	}
	return dst
}

func splitTotal(total int, subtracts bool) [2]int {
	if subtracts {
		return [2]int{total - 77, -77} // both wrap
	}
	return [2]int{total / 3, total - total/3}
}

func TestAccumulate(t *testing.T) {
	for _, l := range Levels() {
		restore := Use(l)
		for _, pixel := range []int{2, 4, 6, 12, 16} {
			size, period := min(pixel&-pixel, 4), PrefixPeriod(pixel)
			const n = 2 * AccumulateBytes
			row := guarded(n + period - pixel)
			for i := period; i < len(row); i += size {
				row[i] = byte(i / 3)
			}
			want := make([]int, n+period)
			for i := period; i < len(row); i += size {
				want[i] = want[i-pixel] + int(row[i])
			}
			Accumulate(row, n, size, period, period/pixel, pixel)
			for i := 0; i < n; i += size {
				if got := int(binary.LittleEndian.Uint16(row[i:])); got != want[i+period-pixel] {
					t.Fatalf("%v, pixels of %d bytes: the total at %d is %d, want %d", l, pixel, i, got, want[i+period-pixel])
				}
			}
		}
		restore()
	}
}

func TestDivider(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		divisor, parts, totals := 1+t.IntN(300), Parts(t.IntN(3)), make([]int, CombineBytes+n-1)
		if parts == WordParts {
			divisor = 3 + 2*t.IntN(63)
		}
		samples := Uint8
		if parts == IntParts {
			samples = []Format{Uint8, Uint16, Product16}[t.IntN(3)]
		}
		if samples == Product16 {
			totals = totals[:len(totals)&^3]
		}
		for i := range totals {
			totals[i] = t.IntN((1<<(8*samples.Size())-1)*divisor + 1)
		}
		d := NewDivider(divisor, parts, samples)
		d.Subtracts = t.IntN(2) == 0
		t.keepEveryByte(meansOf(d, totals, len(totals)%4 == 0 && samples == Uint8, t.memory))
	})
}

// Every method is monotonic, so it is right everywhere if it is right on both sides of each tie.
func TestDividersRoundCorrectly(t *testing.T) {
	divisors := []int{16129, 16383, 16384, 16385, 65535, 65536, 66049, 1000000, LargestDivisor(Uint8) - 1, LargestDivisor(Uint8)}
	for divisor := range 300 {
		divisors = append(divisors, 1+divisor)
	}
	methods := map[division]bool{}
	for _, divisor := range divisors {
		var totals []int
		for mean := range 255 {
			tie := mean*divisor + divisor/2
			totals = append(totals, mean*divisor, max(tie-1, 0), tie, tie+1)
		}
		totals = append(totals, 255*divisor)
		for parts := range IntParts + 1 {
			if parts == WordParts && !FitsWords(divisor) || parts == ChangeParts && divisor > 1<<17 {
				continue
			}
			d := NewDivider(divisor, parts, Uint8)
			methods[d.method] = true
			for _, l := range Levels() {
				restore := Use(l)
				got := meansOf(d, totals, false, func(n int) []byte { return make([]byte, n) })
				restore()
				for i, total := range totals {
					if want := roundedQuotient(total, divisor); int(got[i]) != want {
						t.Fatalf("%v, parts %d: %d/%d is %d, want %d", l, parts, total, divisor, got[i], want)
					}
				}
			}
		}
	}
	if len(methods) != int(intsByRemainder)+1 {
		t.Errorf("only the methods %v ran", methods)
	}
}

func roundedQuotient(total, divisor int) int {
	quotient, twice := total/divisor, 2*(total%divisor)
	if twice > divisor || twice == divisor && quotient%2 == 1 {
		quotient++
	}
	return quotient
}

func TestDividersRoundSixteenBitsCorrectly(t *testing.T) {
	for _, divisor := range []int{1, 2, 9, 12, 25, 61, 63, 64, 65, 121, 255, 961, 4097, LargestDivisor(Uint16) - 1, LargestDivisor(Uint16)} {
		totals := []int{math.MaxUint16 * divisor}
		for mean := math.MaxUint16 - 1; mean >= 0; mean -= 1 + (math.MaxUint16-mean)/500 {
			tie := mean*divisor + divisor/2
			totals = append(totals, mean*divisor, max(tie-1, 0), tie, tie+1)
		}
		for _, l := range Levels() {
			restore := Use(l)
			got := recast[uint16](meansOf(NewDivider(divisor, IntParts, Uint16), totals, false, guarded))
			restore()
			for i, total := range totals {
				if want := roundedQuotient(total, divisor); int(got[i]) != want {
					t.Fatalf("%v: %d/%d is %d, want %d", l, total, divisor, got[i], want)
				}
			}
		}
	}
}
