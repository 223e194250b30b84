package simd

import (
	"slices"
	"testing"
)

func (t *trial) keepBytes(rows ...[]byte) {
	for _, row := range rows {
		for _, value := range row {
			t.got = append(t.got, float32(value))
		}
	}
}

func (t *trial) byteRows(count, n int) [][]byte {
	rows := make([][]byte, count)
	for i := range rows {
		rows[i] = t.bytes(n)
	}
	return rows
}

func (t *trial) keyRows(n int) KeyRows {
	key := 1 << t.IntN(4)
	return KeyRows{Length: KeyBlock + n*key, Key: key, Pixel: key * (1 + t.IntN(5))}
}

func TestKeys(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		for _, format := range []Format{Uint8, Uint16, Int16, Float32, Float64} {
			for _, recode := range []func([]byte, int, Format){ToKeys, FromKeys} {
				row := t.bytes(RoundUp(2*n, KeyBlock))
				recode(row, 2*n, format)
				t.keepBytes(row)
			}
		}
	})
}

// sorts is a plain sort of some slots, and a bitonic one of its results.
func (t *trial) sorts(slots, key int) []Sort {
	n := 2
	if key < 8 {
		n += t.IntN(MostSorted - 1)
	}
	some := func() (list []int32) {
		for _, slot := range t.Perm(slots)[:n] {
			list = append(list, int32(slot))
		}
		return list
	}
	plain := Sort{In: some(), Out: some()}
	var falling, rising []int32
	for _, slot := range plain.Out {
		if t.IntN(2) == 0 {
			falling = slices.Insert(falling, 0, slot)
		} else {
			rising = append(rising, slot)
		}
	}
	return []Sort{plain, {In: append(falling, rising...), Out: some(), Bitonic: true}}
}

func TestNetwork(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		const slots, height, width = MostSorted + 1, 3, 3
		stages, r := make([]Stage, 3), t.keyRows(n)
		for i := range stages {
			for slot := range int32(slots - 2*i) {
				stages[i].Fetches = append(stages[i].Fetches, Fetch{Link{Row: t.Int32N(height), Column: t.Int32N(width)}, slot})
			}
			for range t.IntN(3) {
				stages[i].Sorts = append(stages[i].Sorts, t.sorts(slots, r.Key)...)
			}
			for range 1 + t.IntN(3) {
				stages[i].Bounds = append(stages[i].Bounds, [2]int32{t.Int32N(slots), t.Int32N(slots)})
			}
		}
		network := NewNetwork(stages)
		dst := t.byteRows(1+t.IntN(len(stages)), r.Length)
		network.Apply(dst, t.byteRows(height, r.Length+(width-1)*r.Pixel), r, t.bytes(network.Scratch()), func() bool { return false })
		t.keepBytes(dst...)
	})
}

func TestSquareMedian(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		side, r := 3+2*t.IntN(7), t.keyRows(n/4)
		for !HasSquare(side, r.Key) || side > 5 && n%3 != 0 { // the twin is slow for large sides
			side -= 2
		}
		dst := t.byteRows(SquareRows(side)*(1+t.IntN(3)), r.Length)
		SquareMedian(dst, t.byteRows(len(dst)+side-1, r.Length+(side-1)*r.Pixel), r, side)
		t.keepBytes(dst...)
	})
}

func TestColumns(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		const height = 4
		window, samples := 1+t.IntN(20), 100<<(10*t.IntN(2))
		width := n + window - 1
		columns, rows := NewColumns(t.bytes(ColumnsBytes(width, samples)), width, samples), t.byteRows(height+1, width)
		for _, row := range rows {
			columns.Add(0, row)
		}
		columns.Remove(0, rows[1])
		values, ranks := t.bytes(n), make([]int32, n)
		for x := range ranks {
			ranks[x] = t.Int32N(int32(height * window))
		}
		columns.Select(values, ranks, window)
		t.keepBytes(values)
		for _, rank := range ranks {
			t.got = append(t.got, float32(rank))
		}
	})
}

func TestPlaces(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		const top, height, width = 1, 3, 90
		bucket := Cell * (1 + t.IntN(3))
		places := Places(KeysIn[uint32](t.memory(4 * 256 * bucket)))
		for i := range places {
			places[i] = t.Uint32N(5)*PlacePitch + t.Uint32N(uint32(n+width))
		}
		buckets, ranks := t.bytes(n), make([]int32, n)
		for x, number := range buckets {
			// Enough places lie in the window, at any position in the bucket.
			ranks[x] = t.Int32N(3)
			for _, i := range t.Perm(bucket)[:3] {
				places[int(number)*bucket+i] = 2*PlacePitch + width - 1
			}
		}
		n = min(n, width)
		places.Find(ranks[:n], buckets[:n], top, height, width)
		for _, index := range ranks[:n] {
			t.got = append(t.got, float32(index))
		}
	})
}
