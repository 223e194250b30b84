package simd

import (
	"math"
	"testing"
)

// combinable is n bytes of a combiner's samples, with a NaN here and there if it passes over them.
func (t *trial) combinable(c Combiner, n int, holes bool) []byte {
	if c < MaxFloats || c > AddFloats {
		return t.bytes(n)
	}
	floats := t.floats(n / 4)
	for i := range floats {
		if holes && c != AddFloats && t.IntN(3) == 0 {
			floats[i] = float32(math.NaN())
		}
	}
	return recast[byte](floats)
}

func (t *trial) combinableRows(c Combiner, count, n int, holes bool) [][]byte {
	rows := make([][]byte, count)
	for i := range rows {
		rows[i] = t.combinable(c, n, holes)
	}
	return rows
}

func (t *trial) keepEveryByte(rows ...[]byte) {
	for _, row := range rows {
		t.keepSamples(Samples{Bytes: row})
	}
}

func TestCombine(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1)
		dst := t.bytes(bytes)
		Combine(c, dst, t.combinableRows(c, 1+t.IntN(5), bytes, true), bytes, t.IntN(2)*4096)
		t.keepEveryByte(dst)

		row := t.combinable(c, 2*CombineBytes+4*n, true)
		Combine(c, row, [][]byte{row, row[4:], row[4*n:]}, 2*CombineBytes, 0)
		t.keepEveryByte(row)
	})
}

func TestScan(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes, count := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1), 1+t.IntN(4)
		s := Scan[byte]{
			Dst: t.combinableRows(c, count, bytes, false), Sources: t.combinableRows(c, count, bytes, true),
			Before: t.combinable(c, bytes, false), After: t.bytes(bytes), Ahead: t.IntN(2) * 4096,
		}
		if t.IntN(2) == 0 {
			s.Others = t.combinableRows(c, count, bytes, false)
		}
		s.Run(c, bytes)
		t.keepEveryByte(append(s.Dst, s.After)...)
	})
}

func TestRoll(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		samples, size, count := CombineBytes+n-1, 2+2*t.IntN(2), 1+t.IntN(3)
		rows := func(bytes int) [][]byte { return t.combinableRows(AddInts, count, bytes, false) }
		r := Roll{
			Size: size, Dst: rows(samples * size), Entering: rows(samples), Leaving: rows(samples),
			Before: t.bytes(samples * size), After: t.bytes(samples * size),
		}
		r.Run(samples)
		t.keepEveryByte(append(r.Dst, r.After)...)
	})
}

// partsOf spreads each total over rows of integers, of which there are enough.
func partsOf(totals []int, size int, memory func(n int) []byte) [][]byte {
	count := 2
	if size == 2 {
		count = totals[len(totals)-1]/math.MaxUint16 + 1
	}
	rows := make([][]byte, count)
	for j := range rows {
		rows[j] = memory(size * len(totals))
		for i, total := range totals {
			if size == 2 {
				recast[uint16](rows[j])[i] = uint16((total + j) / count)
			} else {
				recast[uint32](rows[j])[i] = uint32((total + j) / count)
			}
		}
	}
	return rows
}

func TestDivider(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		divisor, size, totals := 1+t.IntN(1000), 2+2*t.IntN(2), make([]int, CombineBytes+n-1)
		for i := range totals {
			totals[i] = t.IntN(255*divisor + 1)
		}
		totals[len(totals)-1] = 255 * divisor
		d, dst := NewDivider(divisor, size), t.bytes(len(totals))
		d.Means(dst, partsOf(totals, size, t.memory), len(dst), len(dst)%4 == 0, 0)
		t.keepEveryByte(dst)
	})
}

// Every method is monotonic, so it is right everywhere if it is right on both sides of each tie.
func TestDividersRoundCorrectly(t *testing.T) {
	divisors := []int{16129, 16383, 16384, 16385, 65535, 65536, 66049, 1000000, LargestDivisor - 1, LargestDivisor}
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
		for _, size := range []int{2, 4} {
			if size == 2 && divisor > 1<<15 {
				continue
			}
			d, parts := NewDivider(divisor, size), partsOf(totals, size, func(n int) []byte { return make([]byte, n) })
			methods[d.method] = true
			for _, l := range Levels() {
				got, restore := make([]byte, len(totals)), Use(l)
				d.Means(got, parts, len(got), false, 0)
				restore()
				for i, total := range totals {
					want, twice := total/divisor, 2*(total%divisor)
					if twice > divisor || twice == divisor && want%2 == 1 {
						want++
					}
					if int(got[i]) != want {
						t.Fatalf("%v, size %d: %d/%d is %d, want %d", l, size, total, divisor, got[i], want)
					}
				}
			}
		}
	}
	if len(methods) != int(intsByRemainder)+1 {
		t.Errorf("only the methods %v ran", methods)
	}
}

func TestDivide(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		row := t.floats(RoundUp(n, Block))
		Divide(row, n, float32(n))
		t.keep(n, row)
	})
}

func TestSwapPairsAndTakeAlpha(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		pairs := t.bytes(RoundUp(2*n, CombineBytes))
		SwapPairs(pairs, 2*n)
		size := 1 + t.IntN(2)
		bytes := CombineBytes + 4*size*(n-1)
		row, own := t.bytes(bytes), t.bytes(bytes)
		TakeAlpha(row, t.bytes(bytes), bytes, size)
		TakeAlpha(own, own, bytes, size)
		t.keepEveryByte(pairs, row, own)
	})
}
