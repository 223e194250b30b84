package pngfile

import "encoding/binary"

// adler is the Adler-32 of RFC 1950, in a form that can join the sums of strips, which package
// hash/adler32 cannot. The zero value is that of no bytes.
type adler struct {
	// sum adds the bytes, and weighted adds each times its distance from the end.
	sum, weighted, length uint64
}

const adlerModulus = 65521

func (a adler) value() uint32 {
	return uint32((a.weighted+a.length)%adlerModulus<<16 | (a.sum+1)%adlerModulus)
}

func (a adler) followedBy(b adler) adler {
	return adler{
		sum:      (a.sum + b.sum) % adlerModulus,
		weighted: (a.weighted + a.sum*b.length + b.weighted) % adlerModulus,
		length:   (a.length + b.length) % adlerModulus,
	}
}

func adlerOf(data []byte) (whole adler) {
	// Multiplying four lanes of 16 bits by weights leaves their weighted sum in the top lane.
	const lowBytes, ones, evenWeights, oddWeights = 0x00ff00ff_00ff00ff, 0x00010001_00010001, 0x00080006_00040002, 0x00070005_00030001
	for len(data) > 0 {
		piece := data[:min(len(data), 1<<20)]
		data = data[len(piece):]
		var sum, weighted uint64
		length := uint64(len(piece))
		for ; len(piece) >= 8; piece = piece[8:] {
			word := binary.LittleEndian.Uint64(piece)
			even, odd := word&lowBytes, word>>8&lowBytes
			weighted += 8*sum + (even*evenWeights+odd*oddWeights)>>48
			sum += (even + odd) * ones >> 48
		}
		for _, b := range piece {
			sum += uint64(b)
			weighted += sum
		}
		whole = whole.followedBy(adler{sum, weighted, length})
	}
	return whole
}
