package simd

import (
	"encoding/binary"
	"slices"
)

// Fetch copies keys from a row of the source, so many pixels on, to a slot.
type Fetch struct {
	Link
	Slot int32
}

// MostSorted is the most slots that a Sort takes. Of keys of 8 bytes it takes two.
const MostSorted = 8

// Sort puts the keys of the slots In into as many slots Out, in ascending order. It keeps them in
// registers meanwhile, so it spares the stores that would follow each exchange.
type Sort struct {
	In, Out []int32
	// Bitonic says that fewer exchanges will do: with infinities up to a power of two, In is a rotation
	// of a list that falls and then rises.
	Bitonic bool
}

// kind is the number of slots, with MostSorted added for a bitonic sort of four or more.
func (s *Sort) kind() uint32 {
	if s.Bitonic && len(s.In) >= 4 {
		return uint32(len(s.In) + MostSorted)
	}
	return uint32(len(s.In))
}

// Stage is the part of a Network that leads to one row of outputs. It may use what earlier
// stages have left in the slots.
type Stage struct {
	Fetches []Fetch
	Sorts   []Sort
	// Bounds are pairs of slots. The output is the least of the pairs' maxima, and of the Picks.
	Bounds [][2]int32
	// Picks are pairs of slots with keys of floats. The first counts where the second is a NaN.
	Picks [][2]int32
}

// Network is a program of comparisons on slots, each of which holds a KeyBlock.
type Network struct {
	// code has each stage's fetches, sorts, bounds and picks, each list after its length, and a slot
	// as its offset. The sorts are lists of one kind, each after its kind, and then a 0.
	// It ends in padding, since assembly reads ahead.
	code []uint32
	// rows is how many of the source each stage and those before it read.
	rows           []int
	slots, columns int
	picks, wide    bool
}

// NewNetwork encodes the stages.
func NewNetwork(stages []Stage) *Network {
	p := &Network{}
	offset := func(slot int32) uint32 {
		require(slot >= 0 && slot < 1<<20, "no such slot")
		p.slots = max(p.slots, int(slot)+1)
		return uint32(slot) * KeyBlock
	}
	rows := 0
	for _, stage := range stages {
		p.code = append(p.code, uint32(len(stage.Fetches)))
		for _, f := range stage.Fetches {
			require(f.Row >= 0 && f.Column >= 0, "negative link")
			rows, p.columns = max(rows, int(f.Row)+1), max(p.columns, int(f.Column))
			p.code = append(p.code, uint32(f.Row), uint32(f.Column), offset(f.Slot))
		}
		p.encodeSorts(stage.Sorts, offset)
		require(len(stage.Bounds) > 0, "no output")
		for _, pairs := range [][][2]int32{stage.Bounds, stage.Picks} {
			p.code = append(p.code, uint32(len(pairs)))
			for _, pair := range pairs {
				p.code = append(p.code, offset(pair[0]), offset(pair[1]))
			}
		}
		p.picks = p.picks || len(stage.Picks) > 0
		p.rows = append(p.rows, rows)
	}
	p.code = append(p.code, make([]uint32, 16)...)
	return p
}

func (p *Network) encodeSorts(sorts []Sort, offset func(slot int32) uint32) {
	count := 0 // where that of the latest list is
	for i, s := range sorts {
		require(len(s.In) >= 2 && len(s.In) <= MostSorted && len(s.Out) == len(s.In), "no such sort")
		if i == 0 || s.kind() != sorts[i-1].kind() {
			p.code = append(p.code, s.kind(), 0)
			count = len(p.code) - 1
		}
		p.code[count]++
		for _, slots := range [][]int32{s.In, s.Out} {
			for _, slot := range slots {
				p.code = append(p.code, offset(slot))
			}
		}
		p.wide = p.wide || len(s.In) > 2
	}
	p.code = append(p.code, 0)
}

// Scratch is the number of bytes of the slots.
func (p *Network) Scratch() int { return p.slots * KeyBlock }

// KeyRows is the shape of rows of keys, in bytes: their length, which is a KeyBlock at least,
// the size of a key and that of a pixel.
type KeyRows struct{ Length, Key, Pixel int }

func (r KeyRows) check(dst, src [][]byte, columns int) {
	require(r.Key == 1 || r.Key == 2 || r.Key == 4 || r.Key == 8, "no such key")
	require(r.Length >= KeyBlock && r.Pixel > 0 && (r.Length|r.Pixel)%r.Key == 0 && len(dst) > 0, "not rows of keys")
	requireRows(dst, r.Length)
	requireRows(src, r.Length+columns*r.Pixel)
}

// Apply runs a stage for each row of dst, and writes exactly their Length, unless it is stopped.
func (p *Network) Apply(dst, src [][]byte, r KeyRows, scratch []byte, stopped func() bool) {
	r.check(dst, src[:p.rows[len(dst)-1]:len(src)], p.columns)
	require(len(scratch) >= p.Scratch(), "scratch too short")
	require(!p.picks || r.Key >= 4, "picks need floats")
	require(!p.wide || r.Key < 8, "long keys are sorted in pairs")
	vector := network8Vector
	switch r.Key {
	case 2:
		vector = network16Vector
	case 4:
		vector = network32Vector
	case 8:
		vector = network64Vector
	}
	for next := 0; next < r.Length && !stopped(); next += KeyBlock {
		x := min(next, r.Length-KeyBlock)
		done := vector(&dst[0], &src[0], len(dst), x, r.Pixel, &p.code[0], &scratch[0])
		if !done {
			networkGo(dst, src, x, r, p.code, scratch)
		}
	}
}

func networkGo(dst, src [][]byte, x int, r KeyRows, code []uint32, slots []byte) {
	slot := func(offset uint32) *[KeyBlock]byte { return (*[KeyBlock]byte)(slots[offset:]) }
	list := func(words uint32) []uint32 {
		end := 1 + words*code[0]
		items := code[1:end]
		code = code[end:]
		return items
	}
	var larger, unused [KeyBlock]byte
	for _, row := range dst {
		for f := list(3); len(f) >= 3; f = f[3:] {
			*slot(f[2]) = [KeyBlock]byte(src[f[0]][x+int(f[1])*r.Pixel:])
		}
		for code[0] != 0 {
			n := (code[0]-1)%MostSorted + 1
			code = code[1:]
			for s := range slices.Chunk(list(2*n), int(2*n)) {
				sortGo(slots, s[:n], s[n:], r.Key)
			}
		}
		code = code[1:]
		least, pairs := (*[KeyBlock]byte)(row[x:]), list(2)
		exchangeGo(slot(pairs[0]), slot(pairs[1]), &unused, least, r.Key)
		for pairs = pairs[2:]; len(pairs) >= 2; pairs = pairs[2:] {
			exchangeGo(slot(pairs[0]), slot(pairs[1]), &unused, &larger, r.Key)
			exchangeGo(least, &larger, least, &unused, r.Key)
		}
		for pairs = list(2); len(pairs) >= 2; pairs = pairs[2:] {
			exchangeGo(least, slot(pairs[0]), &larger, &unused, r.Key)
			takeWhereNaNKeys(least, &larger, slot(pairs[1]), r.Key)
		}
	}
}

// sortGo sorts by insertion, and so needs no bitonic order.
func sortGo(slots []byte, in, out []uint32, key int) {
	slot := func(offset uint32) *[KeyBlock]byte { return (*[KeyBlock]byte)(slots[offset:]) }
	if len(in) == 2 {
		exchangeGo(slot(in[0]), slot(in[1]), slot(out[0]), slot(out[1]), key)
		return
	}
	var sorted [MostSorted][KeyBlock]byte
	for end, offset := range in {
		sorted[end] = *slot(offset)
		for i := end; i > 0; i-- {
			exchangeGo(&sorted[i-1], &sorted[i], &sorted[i-1], &sorted[i], key)
		}
	}
	for i, offset := range out {
		*slot(offset) = sorted[i]
	}
}

// takeWhereNaNKeys copies the keys of from at which probe has that of a NaN.
func takeWhereNaNKeys(dst, from, probe *[KeyBlock]byte, key int) {
	order := binary.NativeEndian
	for i := 0; i < KeyBlock; i += key {
		if key == 4 && order.Uint32(probe[i:]) > InfinityKey32 || key == 8 && int64(order.Uint64(probe[i:])) > InfinityKey64 {
			copy(dst[i:i+key], from[i:])
		}
	}
}

// exchangeGo compares all the keys in a word at once, by the borrows of their differences.
func exchangeGo(a, b, low, high *[KeyBlock]byte, key int) {
	if key == 8 {
		exchangeInt64s(a, b, low, high)
		return
	}
	order, top := binary.NativeEndian, uint(8*key-1)%64
	tops := [...]uint64{0x8080808080808080, 0x8000800080008000, 0x8000000080000000}[key/2]
	for i := 0; i <= KeyBlock-8; i += 8 {
		first, second := order.Uint64(a[i:i+8]), order.Uint64(b[i:i+8])
		differing := first ^ second
		lowerAtLeast := (first | tops) - second&^tops
		atLeast := (lowerAtLeast ^ (lowerAtLeast^first)&differing) & tops
		swap := differing & (atLeast<<1 - atLeast>>top)
		order.PutUint64(low[i:i+8], first^swap)
		order.PutUint64(high[i:i+8], second^swap)
	}
}

func exchangeInt64s(a, b, low, high *[KeyBlock]byte) {
	order := binary.NativeEndian
	for i := 0; i <= KeyBlock-8; i += 8 {
		first, second := int64(order.Uint64(a[i:i+8])), int64(order.Uint64(b[i:i+8]))
		order.PutUint64(low[i:i+8], uint64(min(first, second)))
		order.PutUint64(high[i:i+8], uint64(max(first, second)))
	}
}
