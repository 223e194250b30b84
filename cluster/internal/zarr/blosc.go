package zarr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

// A Blosc 1 frame has a header of 16 bytes:
//
//	version, compressor's version, flags, sample size, and as uint32: size, block size, frame size
//
// Then come the offset of each block, and the blocks. A block is shuffled, and then cut into one
// stream, or one for each byte of a sample. A stream begins with its length, and is not
// compressed if that is its full size.
const (
	bloscHeader  = 16
	bloscVersion = 2

	byteShuffled = 1 << 0
	uncompressed = 1 << 1
	bitShuffled  = 1 << 2
	notSplit     = 1 << 4
	formatShift  = 5

	formatLZ4  = 1
	formatZlib = 3
	formatZstd = 4

	// writtenBlock fits in the second-level cache.
	writtenBlock = 128 << 10
)

var bloscFormats = map[string]byte{"lz4": formatLZ4, "lz4hc": formatLZ4, "zlib": formatZlib, "zstd": formatZstd}

var (
	le       = binary.LittleEndian
	errFrame = errors.New("the blosc frame is damaged")
)

// blosc expands only the blocks that are read, and unshuffles only the samples that are, since
// most chunks are opened for a thin halo.
type blosc struct {
	shuffler
	size, sampleSize int
	format           byte // to write
	compressors      map[byte]compressor

	frame                []byte
	flags                byte
	typeSize, blockSize  int
	current              int      // the block that is expanded, or -1
	planes               [][]byte // of that block: one for each byte of a sample, or one in all
	shuffled, unshuffled []byte
}

func newBlosc(size, sampleSize int, format byte) *blosc {
	all := map[byte]compressor{formatLZ4: new(lz4Block), formatZlib: new(deflated), formatZstd: new(zstdFrame)}
	return &blosc{size: size, sampleSize: sampleSize, format: format, compressors: all}
}

func (b *blosc) open(frame []byte) error {
	if len(frame) < bloscHeader || frame[0] != bloscVersion || int64(le.Uint32(frame[12:])) != int64(len(frame)) {
		return errFrame
	}
	if err := checkSize(int(le.Uint32(frame[4:])), b.size, nil); err != nil {
		return err
	}
	b.frame, b.flags, b.typeSize, b.current = frame, frame[2], int(frame[3]), -1
	if b.flags&uncompressed != 0 {
		b.blockSize, b.current = b.size, 0
		b.planes = append(b.planes[:0], frame[bloscHeader:])
		return checkSize(len(frame)-bloscHeader, b.size, nil)
	}
	b.blockSize = int(le.Uint32(frame[8:]))
	if b.typeSize == 0 || b.blockSize < 1 || b.blockSize > b.size || (b.size-1)/b.blockSize >= (len(frame)-bloscHeader)/4 {
		return errFrame
	}
	if b.compressors[b.flags>>formatShift] == nil {
		return fmt.Errorf("blosc's compressor number %d is not the one in the metadata", b.flags>>formatShift)
	}
	return nil
}

func (b *blosc) read(dst []byte, offset int) error {
	for len(dst) > 0 {
		within := offset - b.current*b.blockSize
		if b.current < 0 || within < 0 || within >= b.blockSize {
			if err := b.expand(offset / b.blockSize); err != nil {
				return err
			}
			continue
		}
		n := min(len(dst), b.blockSize-within)
		b.interleave(dst[:n], b.planes, within/len(b.planes))
		dst, offset = dst[n:], offset+n
	}
	return nil
}

// streams is how many a block has.
func streams(length, blockSize, typeSize int, flags byte) int {
	if flags&notSplit != 0 || length != blockSize || typeSize > 16 || length/typeSize < 128 {
		return 1
	}
	return typeSize
}

func (b *blosc) expand(block int) error {
	length := min(b.blockSize, b.size-block*b.blockSize)
	count := streams(length, b.blockSize, b.typeSize, b.flags)
	start := le.Uint32(b.frame[bloscHeader+4*block:])
	if int64(start) > int64(len(b.frame)) || length%count != 0 {
		return errFrame
	}
	b.current = -1
	b.shuffled = sized(b.shuffled, length)
	rest := b.frame[start:]
	for stream := range slices.Chunk(b.shuffled, length/count) {
		if len(rest) < 4 || int64(le.Uint32(rest)) > int64(len(rest)-4) {
			return errFrame
		}
		packed := rest[4:][:le.Uint32(rest)]
		rest = rest[4+len(packed):]
		if len(packed) == len(stream) {
			copy(stream, packed)
		} else if err := b.compressors[b.flags>>formatShift].expand(stream, packed); err != nil {
			return err
		}
	}
	b.current = block
	b.findPlanes()
	return nil
}

// findPlanes undoes at once any shuffle other than that of our samples' bytes.
func (b *blosc) findPlanes() {
	samples := len(b.shuffled) / b.typeSize
	byBytes := b.flags&byteShuffled != 0 && b.typeSize > 1 && samples > 0
	byBits := b.flags&bitShuffled != 0 && samples%8 == 0 && samples > 0
	if !byBytes && !byBits {
		b.planes = append(b.planes[:0], b.shuffled)
		return
	}
	body := samples * b.typeSize
	b.planes = slices.AppendSeq(b.planes[:0], slices.Chunk(b.shuffled[:body], samples))
	if !byBytes {
		b.unshuffled = sized(b.unshuffled, samples)
		for _, plane := range b.planes {
			gatherBits(b.unshuffled, plane)
			copy(plane, b.unshuffled)
		}
	}
	if b.typeSize != b.sampleSize || b.blockSize%b.sampleSize != 0 {
		b.unshuffled = sized(b.unshuffled, len(b.shuffled))
		b.interleave(b.unshuffled[:body], b.planes, 0)
		copy(b.unshuffled[body:], b.shuffled[body:])
		b.planes = append(b.planes[:0], b.unshuffled)
	}
}

// encode always shuffles bytes: a reader goes by the frame's flags, not by the metadata.
func (b *blosc) encode(frame, chunk []byte) (_ []byte, err error) {
	blockSize := min(writtenBlock, len(chunk))
	blocks := (len(chunk)-1)/blockSize + 1
	flags := b.format<<formatShift | byteShuffled
	frame = append(frame[:0], bloscVersion, 1, flags, byte(b.sampleSize))
	frame = le.AppendUint32(frame, uint32(len(chunk)))
	frame = le.AppendUint32(frame, uint32(blockSize))
	frame = append(frame, make([]byte, 4+4*blocks)...)
	b.current = -1
	for i := range blocks {
		block := chunk[i*blockSize : min((i+1)*blockSize, len(chunk))]
		le.PutUint32(frame[bloscHeader+4*i:], uint32(len(frame)))
		b.shuffled = sized(b.shuffled, len(block))
		b.deinterleave(b.shuffled, block, b.sampleSize)
		for stream := range slices.Chunk(b.shuffled, len(block)/streams(len(block), blockSize, b.sampleSize, flags)) {
			frame, err = b.appendStream(frame, stream)
			if err != nil {
				return nil, err
			}
		}
	}
	if len(frame) > bloscHeader+len(chunk) {
		frame = append(frame[:bloscHeader], chunk...)
		frame[2] |= uncompressed
	}
	le.PutUint32(frame[12:], uint32(len(frame)))
	return frame, nil
}

func (b *blosc) appendStream(frame, stream []byte) ([]byte, error) {
	start := len(frame) + 4
	frame, err := b.compressors[b.format].compress(le.AppendUint32(frame, 0), stream)
	if err != nil {
		return nil, err
	}
	if len(frame)-start >= len(stream) {
		frame = append(frame[:start], stream...)
	}
	le.PutUint32(frame[start-4:], uint32(len(frame)-start))
	return frame, nil
}
