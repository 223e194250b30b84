package zarr

import "github.com/imfilter/imfilter/internal/simd"

// A shuffled block has a plane for each byte of a sample. Samples of 2, 4 or 8 bytes take one,
// two or three rounds of zipping, since the even bytes of samples are samples of half the size.
type shuffler struct{ scratch []byte }

// interleave fills dst with samples from the first on.
func (s *shuffler) interleave(dst []byte, planes [][]byte, first int) {
	switch size := len(planes); size {
	case 1:
		copy(dst, planes[0][first:])
	case 2, 4, 8:
		s.scratch = sized(s.scratch, 2*len(dst))
		zip(dst, planes, 1, first, s.scratch)
	default:
		for i := range dst {
			dst[i] = planes[i%size][first+i/size]
		}
	}
}

// zip interleaves every step-th plane.
func zip(dst []byte, planes [][]byte, step, first int, scratch []byte) {
	if len(planes) <= 2*step {
		simd.Zip(dst, planes[0][first:], planes[step][first:])
		return
	}
	even, odd, rest := scratch[:len(dst)/2], scratch[len(dst)/2:len(dst)], scratch[len(dst):]
	zip(even, planes, 2*step, first, rest)
	zip(odd, planes[step:], 2*step, first, rest)
	simd.Zip(dst, even, odd)
}

// deinterleave puts the planes of samples of 1, 2, 4 or 8 bytes one after another in dst.
func (s *shuffler) deinterleave(dst, src []byte, size int) {
	if size == 1 {
		copy(dst, src)
		return
	}
	s.scratch = sized(s.scratch, 2*len(src))
	unzip(dst, src, size, len(src)/size, s.scratch)
}

// unzip puts the planes step bytes apart.
func unzip(dst, src []byte, size, step int, scratch []byte) {
	if size == 2 {
		simd.Unzip(dst, dst[step:], src)
		return
	}
	even, odd, rest := scratch[:len(src)/2], scratch[len(src)/2:len(src)], scratch[len(src):]
	simd.Unzip(even, odd, src)
	unzip(dst, even, size/2, 2*step, rest)
	unzip(dst[step:], odd, size/2, 2*step, rest)
}

// gatherBits makes bytes of src's eight rows, of which row k has bit k of every byte.
func gatherBits(dst, src []byte) {
	row := len(src) / 8
	for i := range row {
		var square uint64
		for k := range 8 {
			square |= uint64(src[k*row+i]) << (8 * k)
		}
		// Transpose the 8×8 bits, by blocks of 1, 2 and 4.
		moved := (square>>7 ^ square) & 0x00aa00aa00aa00aa
		square ^= moved ^ moved<<7
		moved = (square>>14 ^ square) & 0x0000cccc0000cccc
		square ^= moved ^ moved<<14
		moved = (square>>28 ^ square) & 0x00000000f0f0f0f0
		square ^= moved ^ moved<<28
		le.PutUint64(dst[8*i:], square)
	}
}
