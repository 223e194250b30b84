package fft

import (
	"iter"
	"math/bits"

	"github.com/imfilter/imfilter/internal/geom"
)

// bitmap has a bit for each sample of a tile, row after row. Bit 0 is the lowest of the first word.
type bitmap []uint64

func (b bitmap) set(place int) { b[place/64] |= 1 << (place % 64) }

// addShifted sets bit i where src has bit i + by. src may be b itself.
func (b bitmap) addShifted(src bitmap, by int) {
	src = src[min(by/64, len(src)):]
	if len(src) == 0 {
		return
	}
	// One rotation serves both of the words that a word's bits go to.
	shift, low := by%64, ^uint64(0)>>(by%64)
	word := bits.RotateLeft64(src[0], -shift)
	src = src[1:]
	dst := b[:len(src)]
	for i, next := range src {
		next = bits.RotateLeft64(next, -shift)
		dst[i] |= next ^ (word^next)&low
		word = next
	}
	b[len(src)] |= word & low
}

// runs yields the spans of set bits within a span.
func (b bitmap) runs(within geom.Span) iter.Seq[geom.Span] {
	return func(yield func(geom.Span) bool) {
		for lo := b.next(within, 0); lo < within.Hi; lo = b.next(within, 0) {
			within.Lo = b.next(geom.Span{Lo: lo, Hi: within.Hi}, ^uint64(0))
			if !yield(geom.Span{Lo: lo, Hi: within.Lo}) {
				return
			}
		}
	}
}

// next is the first place in a span whose bit differs from those of skipped, or else its end.
func (b bitmap) next(within geom.Span, skipped uint64) int {
	for place := uint(within.Lo); place < uint(within.Hi); place = place&^63 + 64 {
		if word := (b[place/64] ^ skipped) >> (place % 64); word != 0 {
			return min(int(place)+bits.TrailingZeros64(word), within.Hi)
		}
	}
	return within.Hi
}

// count is the number of set bits.
func (b bitmap) count() (count int) {
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	return count
}
