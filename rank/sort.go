package rank

import (
	"math/bits"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// entry is a key in the high half, and its place in the low.
type entry = uint64

const (
	mostDigitBits = 11
	// stint is the number of small steps between looks at whether the tile has stopped.
	stint = 1 << 16
)

type digitTable [1 << mostDigitBits]uint32

// sorter orders the samples of a block, by radix.
type sorter struct {
	entries, spare []entry
	starts         *digitTable
}

func newSorter(t *sweep.Tile, cells int) sorter {
	starts := (*digitTable)(scratch[uint32](t, 1<<mostDigitBits))
	return sorter{bulk[entry](t, cells), bulk[entry](t, cells), starts}
}

// sorted is the samples that count, each with the place row·pitch + column. It is nil if the tile has stopped.
func sorted[K simd.Key](s *sorter, b *block[K], pitch int) []entry {
	entries, some, all := s.entries[:0], K(0), ^K(0)
	for row := range b.tile.Bands(sweep.Span{Hi: b.rows}, 1) {
		if !b.counts(row) {
			continue
		}
		keys, place := b.keys[row*b.columns:][b.xs.Lo:b.xs.Hi], entry(row)*entry(pitch)+entry(b.xs.Lo)
		fresh := entries[len(entries):][:len(keys)]
		for x, key := range keys {
			fresh[x] = entry(key)<<32 | (place + entry(x))
			some, all = some|key, all&key
		}
		entries = entries[:len(entries)+len(keys)]
	}
	// Only the bits that differ need sorting, in digits with no more values than there are entries.
	differing := uint32(some ^ all)
	low, high := bits.TrailingZeros32(differing), bits.Len32(differing)
	widest := min(max(bits.Len(uint(len(entries))), 6), mostDigitBits)
	spare := s.spare[:len(entries)]
	for passes := (high - low + widest - 1) / widest; passes > 0; passes-- {
		digit := (high - low + passes - 1) / passes
		s.distribute(b.tile, spare, entries, uint(32+low), 1<<digit-1)
		entries, spare, low = spare, entries, low+digit
	}
	if b.tile.Stopped() {
		return nil
	}
	return entries
}

// distribute is a stable sort by one digit.
func (s *sorter) distribute(t *sweep.Tile, dst, src []entry, shift uint, mask entry) {
	starts := s.starts
	clear(starts[:mask+1])
	for chunk := range slices.Chunk(src, stint) {
		if t.Stopped() {
			return
		}
		countDigits(starts, chunk, shift, mask)
	}
	var sum uint32
	for digit, count := range starts[:mask+1] {
		starts[digit] = sum
		sum += count
	}
	for chunk := range slices.Chunk(src, stint) {
		if t.Stopped() {
			return
		}
		moveByDigits(dst, starts, chunk, shift, mask)
	}
}

// countDigits, like moveByDigits, loads four entries before it stores anything. A CPU that is
// set not to speculate has each load wait for the addresses of all stores before it.
func countDigits(counts *digitTable, src []entry, shift uint, mask entry) {
	shift, mask = shift%64, mask%entry(len(counts)) // spares the checks below
	for ; len(src) >= 4; src = src[4:] {
		a, b, c, d := src[0]>>shift&mask, src[1]>>shift&mask, src[2]>>shift&mask, src[3]>>shift&mask
		counts[a]++
		counts[b]++
		counts[c]++
		counts[d]++
	}
	for _, e := range src {
		counts[e>>shift&mask]++
	}
}

func moveByDigits(dst []entry, starts *digitTable, src []entry, shift uint, mask entry) {
	shift, mask = shift%64, mask%entry(len(starts))
	take := func(e entry) uint32 {
		next := &starts[e>>shift&mask]
		at := *next
		*next = at + 1
		return at
	}
	for ; len(src) >= 4; src = src[4:] {
		a, b, c, d := src[0], src[1], src[2], src[3]
		i, j, k, l := take(a), take(b), take(c), take(d)
		dst[i], dst[j], dst[k], dst[l] = a, b, c, d
	}
	for _, e := range src {
		dst[take(e)] = e
	}
}
