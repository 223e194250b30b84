package rank

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// entry is a sample's place in the low half. The high half has its key, or of a longer key the
// bits that are being sorted.
type entry = uint64

// keyOf is the key of an entry whose place is row·pitch + column.
func (b *subtile[K]) keyOf(e entry, pitch int) K {
	place := int(uint32(e))
	switch {
	case unsafe.Sizeof(K(0)) < 8:
		return K(e >> 32)
	case pitch == b.columns:
		return b.keys[place]
	}
	return b.keys[place/simd.PlacePitch*b.columns+place%simd.PlacePitch]
}

// withoutHoles drops the NaNs from the end of sorted entries, if they do not count.
func (b *subtile[K]) withoutHoles(entries []entry, pitch int) []entry {
	for b.holes && len(entries) > 0 && isNaN(b.keyOf(entries[len(entries)-1], pitch)) {
		entries = entries[:len(entries)-1]
	}
	return entries
}

const (
	mostDigitBits = 11
	// stepsPerCheck is the number of small steps between looks at whether the tile has stopped.
	stepsPerCheck = 1 << 16
)

type digitTable [1 << mostDigitBits]uint32

// sorter orders the samples of a subtile, by radix.
type sorter struct {
	entries, spare []entry
	starts         *digitTable
}

func newSorter(t *sweep.Tile, cells int) sorter {
	starts := (*digitTable)(sweep.Scratch[uint32](t, 1<<mostDigitBits))
	return sorter{largeScratch[entry](t, cells), largeScratch[entry](t, cells), starts}
}

// sorted is the samples that count, each with the place row·pitch + column. It is nil if the tile has stopped.
func sorted[K simd.Key](s *sorter, b *subtile[K], pitch int) []entry {
	entries, some, all := s.entries[:0], K(0), ^K(0)
	for row := range b.tile.Bands(geom.Span{Hi: b.rows}, 1) {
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
	if unsafe.Sizeof(K(0)) == 8 {
		s.sortLongKeys(b.tile, entries, func(e entry) int64 { return int64(b.keyOf(e, pitch)) })
	} else {
		entries = s.sortBits(b.tile, entries, uint32(some^all))
	}
	if b.tile.Stopped() {
		return nil
	}
	return entries
}

// sortBits orders entries whose high halves differ in the given bits only. The result is the
// same memory, or the spare.
func (s *sorter) sortBits(t *sweep.Tile, entries []entry, differing uint32) []entry {
	low, high := bits.TrailingZeros32(differing), bits.Len32(differing)
	// A digit has no more values than there are entries.
	widest := min(max(bits.Len(uint(len(entries))), 6), mostDigitBits)
	spare := s.spare[:len(entries)]
	for passes := (high - low + widest - 1) / widest; passes > 0; passes-- {
		digit := (high - low + passes - 1) / passes
		s.distribute(t, spare, entries, uint(32+low), 1<<digit-1)
		entries, spare, low = spare, entries, low+digit
	}
	return entries
}

// sortLongKeys orders entries in place: by the leading bits of their keys' distance from the
// lowest, and then each run that is equal in those by itself.
func (s *sorter) sortLongKeys(t *sweep.Tile, entries []entry, keyOf func(entry) int64) {
	const few, leadingBits = 24, 2 * mostDigitBits
	if len(entries) <= few {
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(keyOf(a), keyOf(b)) })
		return
	}
	lowest, highest := int64(math.MaxInt64), int64(math.MinInt64)
	for _, e := range entries {
		key := keyOf(e)
		lowest, highest = min(lowest, key), max(highest, key)
	}
	shift, differing := max(bits.Len64(uint64(highest-lowest))-leadingBits, 0), uint32(0)
	for i, e := range entries {
		leading := uint32(uint64(keyOf(e)-lowest) >> shift)
		entries[i] = entry(leading)<<32 | entry(uint32(e))
		differing |= leading
	}
	sorted := s.sortBits(t, entries, differing)
	if t.Stopped() {
		return
	}
	copy(entries, sorted)
	for start, end := 0, 1; start < len(entries) && shift > 0; end++ {
		if end < len(entries) && entries[end]>>32 == entries[start]>>32 {
			continue
		}
		if end%stepsPerCheck < end-start && t.Stopped() {
			return
		}
		if end > start+1 {
			s.sortLongKeys(t, entries[start:end], keyOf)
		}
		start = end
	}
}

// distribute is a stable sort by one digit.
func (s *sorter) distribute(t *sweep.Tile, dst, src []entry, shift uint, mask entry) {
	starts := s.starts
	clear(starts[:mask+1])
	for chunk := range slices.Chunk(src, stepsPerCheck) {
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
	for chunk := range slices.Chunk(src, stepsPerCheck) {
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
