package simd

import (
	"math/bits"
	"testing"
	"unsafe"
)

func (t *trial) wordsBelow(limit, n int) []uint16 {
	words := KeysIn[uint16](t.memory(2 * n))
	for i := range words {
		words[i] = uint16(t.IntN(limit))
	}
	return words
}

// eachTrial runs a test that has its own expected values, at each level.
func eachTrial(t *testing.T, seeds int, run func(t *testing.T, draw *trial)) {
	atEachLevel(t, func(t *testing.T) {
		for seed := range seeds {
			run(t, newTrial(seed))
		}
	})
}

func TestRecount(t *testing.T) {
	eachTrial(t, 100, func(t *testing.T, draw *trial) {
		const furthest, limit = 50, 1 << 15
		n := 1 + draw.IntN(150)
		leaving, entering := []int32{0, draw.Int32N(furthest), 7}, []int32{draw.Int32N(furthest), furthest, 9}
		counts, pivots, groups := draw.wordsBelow(1<<16, n+RimPadding), draw.wordsBelow(limit, n+RimPadding), draw.wordsBelow(limit, furthest+n+RimPadding)
		pivots[0] = groups[0]
		want := append([]uint16{}, counts[:n]...)
		for x := range want {
			for i := range leaving {
				if groups[x+int(leaving[i])] < pivots[x] {
					want[x]--
				}
				if groups[x+int(entering[i])] < pivots[x] {
					want[x]++
				}
			}
		}
		rim := NewRim(leaving, entering)
		rim.Recount(counts, pivots, groups, n)
		for x := range want {
			if counts[x] != want[x] {
				t.Fatalf("count %d of %d is %d, want %d", x, n, counts[x], want[x])
			}
		}
	})
}

func TestSeek(t *testing.T) {
	eachTrial(t, 150, func(t *testing.T, draw *trial) {
		height, width, n := 1+draw.IntN(LongestOutline), 1+draw.IntN(LongestOutline), 1+draw.IntN(5)
		top, left := draw.IntN(PlaceLimit+1-height), draw.IntN(PlaceLimit+2-width-n)
		runs := make([]int, height)
		for y := range runs {
			runs[y] = max(width-2*draw.IntN(width/2+2), 0)
			runs[height-1-y] = runs[y]
		}
		count := 1 + draw.IntN(6)
		groups := unsafe.Slice((*PlaceGroup)(unsafe.Pointer(&draw.bytes(2 * GroupSize * count)[0])), count)
		inside := func(group, x int) (mask uint64) {
			for i := range GroupSize {
				y, column := int(groups[group].Rows[i])-top, int(groups[group].Columns[i])-x
				if y >= 0 && y < height && column >= (width-runs[y]+1)/2 && column < (width+runs[y])/2 {
					mask |= 1 << i
				}
			}
			return mask
		}
		before := func(pivot, x int) (sum uint16) {
			for group := range pivot {
				sum += uint16(bits.OnesCount64(inside(group, x)))
			}
			return sum
		}
		end := left + n
		s := Seekers{draw.wordsBelow(count, end), draw.wordsBelow(1, end), draw.wordsBelow(1, end), make([]uint64, end)}
		for x := left; x < end; x++ {
			s.Counts[x], s.Ranks[x] = before(int(s.Pivots[x]), x), uint16(draw.IntN(int(before(count, x))+2))
		}
		NewOutline(runs, width).Seek(groups, &s, top, left, n)
		for x := left; x < end; x++ {
			want := count - 1
			for before(want, x) > s.Ranks[x] {
				want--
			}
			if int(s.Pivots[x]) != want || s.Counts[x] != before(want, x) || s.Outside[x] != ^inside(want, x) {
				t.Fatalf("%d×%d, window %d: pivot %d, count %d, bits %x; want %d, %d, %x",
					height, width, x, s.Pivots[x], s.Counts[x], s.Outside[x], want, before(want, x), ^inside(want, x))
			}
		}
	})
}
