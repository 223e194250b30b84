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
		t.keepSamples(Samples{Bytes: row, Format: Uint8})
	}
}

func TestCombine(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1)
		dst := t.bytes(bytes)
		Combine(c, dst, t.combinableRows(c, 1+t.IntN(5), bytes, true), bytes)
		t.keepEveryByte(dst)

		row := t.combinable(c, 2*CombineBytes+4*n, true)
		Combine(c, row, [][]byte{row, row[4:], row[4*n:]}, 2*CombineBytes)
		t.keepEveryByte(row)
	})
}

func TestCombination(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes, count := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1), 1+t.IntN(3)
		b := Combination[byte]{Dst: t.combinableRows(c, count, bytes, false), Stride: bytes + 8, Ahead: t.IntN(2) * 4096}
		b.Sources = t.combinableRows(c, 1+t.IntN(6), (count-1)*b.Stride+bytes, true)
		b.Run(c, bytes)
		t.keepEveryByte(b.Dst...)

		samples := bytes / 4
		means := Combination[float32]{Dst: [][]float32{t.floats(samples)}, Sources: [][]float32{t.floats(samples), t.floats(samples)}, Divisor: 7}
		means.Run(AddFloats, samples)
		t.keep(samples, means.Dst[0])
	})
}

func TestCombineDown(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		c, bytes, height := Combiner(n%int(AddInts+1)), CombineBytes+4*(n-1), 2+t.IntN(6)
		dst := t.combinableRows(c, Band, bytes, false)
		CombineDown(c, dst, t.combinableRows(c, height+Band-1, bytes, true), bytes, t.IntN(2)*4096)
		t.keepEveryByte(dst...)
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
	dst, rows := memory(n), [][]byte{memory(d.parts.Size() * n), memory(d.parts.Size() * n)}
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
				for j, part := range []int{total / 3, total - total/3} {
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

func TestDivider(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		divisor, parts, totals := 1+t.IntN(300), Parts(t.IntN(3)), make([]int, CombineBytes+n-1)
		if parts == WordParts {
			divisor = 3 + 2*t.IntN(63)
		}
		for i := range totals {
			totals[i] = t.IntN(255*divisor + 1)
		}
		t.keepEveryByte(meansOf(NewDivider(divisor, parts), totals, len(totals)%4 == 0, t.memory))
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
		for parts := range IntParts + 1 {
			if parts == WordParts && !FitsWords(divisor) || parts == ChangeParts && divisor > 1<<17 {
				continue
			}
			d := NewDivider(divisor, parts)
			methods[d.method] = true
			for _, l := range Levels() {
				restore := Use(l)
				got := meansOf(d, totals, false, func(n int) []byte { return make([]byte, n) })
				restore()
				for i, total := range totals {
					want, twice := total/divisor, 2*(total%divisor)
					if twice > divisor || twice == divisor && want%2 == 1 {
						want++
					}
					if int(got[i]) != want {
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

func TestDivide(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		row := t.floats(RoundUp(n, Block))
		Divide(row, n, float32(n))
		t.keep(n, row)
	})
}
