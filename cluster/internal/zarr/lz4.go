package zarr

import (
	"math/bits"

	"github.com/pierrec/lz4/v4"
)

// An LZ4 block is a list of sequences: a token with two lengths, bytes as they are, and the
// distance back to a match. The last sequence has no match.
const (
	lz4MinMatch    = 4
	lz4MaxDistance = 1<<16 - 1
	lz4LongLength  = 15 // in a token: the length goes on in further bytes
	lz4LastEnd     = 5  // a match may not end closer to the block's end

	// shortestMatch also keeps a match from starting in the last 12 bytes, as the format asks.
	shortestMatch = 8
	hashBits      = 12
	// firstStep is how far the search moves on after a miss; it grows while the misses go on.
	firstStep = 5
)

// lz4Block has an encoder of its own, because the library's tries every position and takes the
// shortest matches, which on the noisy low bytes of samples costs more than the filter.
type lz4Block struct{ seen [1 << hashBits]uint32 }

func (*lz4Block) expand(dst, src []byte) error {
	n, err := lz4.UncompressBlock(src, dst)
	return checkSize(n, len(dst), err)
}

func (c *lz4Block) compress(dst, src []byte) ([]byte, error) {
	clear(c.seen[:])
	done, misses := 0, 0
	for at := 1; at <= len(src)-shortestMatch-lz4LastEnd; {
		const goldenRatio = 0x9e3779b97f4a7c15
		word := le.Uint64(src[at : at+shortestMatch])
		slot := &c.seen[word*goldenRatio>>(64-hashBits)]
		from := int(*slot)
		*slot = uint32(at)
		if at-from > lz4MaxDistance || le.Uint64(src[from:from+shortestMatch]) != word {
			at += firstStep + misses>>4
			misses++
			continue
		}
		end := at + shortestMatch
		end += commonPrefix(src[end:len(src)-lz4LastEnd], src[from+shortestMatch:])
		for at > done && from > 0 && src[at-1] == src[from-1] {
			at, from = at-1, from-1
		}
		match := end - at - lz4MinMatch
		dst = appendLiterals(dst, src[done:at], match)
		dst = le.AppendUint16(dst, uint16(at-from))
		dst = appendLength(dst, match)
		at, done, misses = end, end, 0
	}
	return appendLiterals(dst, src[done:], 0), nil
}

// commonPrefix needs b to be at least as long as a.
func commonPrefix(a, b []byte) (n int) {
	for ; n+8 <= len(a); n += 8 {
		if difference := le.Uint64(a[n:]) ^ le.Uint64(b[n:]); difference != 0 {
			return n + bits.TrailingZeros64(difference)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}

// appendLiterals begins a sequence.
func appendLiterals(dst, literals []byte, match int) []byte {
	dst = append(dst, byte(min(len(literals), lz4LongLength)<<4|min(match, lz4LongLength)))
	dst = appendLength(dst, len(literals))
	return append(dst, literals...)
}

// appendLength adds what a token could not hold.
func appendLength(dst []byte, length int) []byte {
	for rest := length - lz4LongLength; rest >= 0; rest -= 255 {
		dst = append(dst, byte(min(rest, 255)))
	}
	return dst
}
