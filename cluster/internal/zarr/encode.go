package zarr

import "github.com/imfilter/imfilter/internal/file/endian"

// coder is the memory for work on one chunk at a time.
type coder struct {
	codec
	stored, chunk []byte
}

func (a *Array) chunkBytes() int { return int(a.Chunk.Product()) * a.Type.Size }

func (a *Array) borrowCoder() *coder {
	if c, ok := a.coders.Get().(*coder); ok {
		return c
	}
	return &coder{codec: a.newCodec(a.chunkBytes())}
}

// Encode is the stored form of a piece of a box's samples, which must be all that its chunk has
// inside the array. It is safe for concurrent use, and may use buffer's memory.
func (a *Array) Encode(p Piece, box Box, samples []byte, noData *float64, buffer []byte) ([]byte, error) {
	c := a.borrowCoder()
	defer a.coders.Put(c)
	c.chunk = sized(c.chunk, a.chunkBytes())
	if p.size != a.Chunk {
		repeat(c.chunk, a.fill)
	}
	for row, offset := range a.rows(p, box, samples) {
		copy(c.chunk[offset:], row)
	}
	if a.swapped {
		endian.Swap(c.chunk, a.Type.Size)
	}
	return c.encode(buffer[:0], c.chunk)
}
