package zarr

import (
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// coder is the memory for work on one chunk at a time.
type coder struct {
	codec
	chunk   []byte // to encode
	wideRow []byte
}

// chunkBytes is the size of a stored chunk before compression.
func (a *Array) chunkBytes() int { return int(a.Chunk.Product()) * a.stored.Size }

func (a *Array) borrowCoder() *coder {
	if c, ok := a.coders.Get().(*coder); ok {
		return c
	}
	return &coder{codec: a.newCodec(a.chunkBytes())}
}

// Aligned is memory that suits any type of sample: the old, if that is enough.
func Aligned(old []byte, size int) []byte {
	if cap(old) >= size {
		return old[:size]
	}
	return raster.BytesOf(make([]float64, geom.DivideUp(size, 8)))[:size]
}

// Encode is the stored form of a piece of a box's samples, which must be all that its chunk has
// inside the array. It is safe for concurrent use, and may use buffer's memory. noData, if not
// nil, is kept exactly, and no valid sample is rounded onto it.
func (a *Array) Encode(p Piece, box Box, samples []byte, noData *float64, buffer []byte) ([]byte, error) {
	c := a.borrowCoder()
	defer a.coders.Put(c)
	c.chunk = sized(c.chunk, a.chunkBytes())
	if p.size != a.Chunk {
		sample := c.chunk[:a.stored.Size]
		if err := a.storeRow(c, sample, a.fill, nil); err != nil {
			return nil, err
		}
		repeat(c.chunk, sample)
	}
	for row, offset := range a.rows(p, box, samples) {
		if err := a.storeRow(c, c.chunk[offset:][:p.size[raster.X]*a.stored.Size], row, noData); err != nil {
			return nil, err
		}
	}
	if a.swapped {
		endian.Swap(c.chunk, a.stored.Size)
	}
	// Growing by appends would leave several times as much garbage.
	buffer = sized(buffer, a.largestStored())
	return c.encode(buffer[:0], c.chunk)
}

// largestStored is more than any compressor makes of a chunk of noise.
func (a *Array) largestStored() int { return a.chunkBytes() + a.chunkBytes()/4 + 1024 }

func (a *Array) storeRow(c *coder, stored, held []byte, noData *float64) error {
	if a.stored.widen == nil {
		copy(stored, held)
		return nil
	}
	if c.wideRow == nil {
		c.wideRow = Aligned(nil, a.Chunk[raster.X]*a.Type.Size)
	}
	n := copy(c.wideRow, held)
	return a.narrow(stored, c.wideRow[:n], noData)
}

// rowSource has the rows of a piece as they are stored, but for compression.
type rowSource interface {
	read(dst []byte, offset int) error
}

// decodePiece sets a piece of a box's samples.
func (a *Array) decodePiece(src rowSource, p Piece, box Box, samples []byte) error {
	var narrowRow []byte
	if a.stored.widen != nil {
		narrowRow = make([]byte, p.size[raster.X]*a.stored.Size)
	}
	for row, offset := range a.rows(p, box, samples) {
		stored := row
		if narrowRow != nil {
			stored = narrowRow
		}
		if err := src.read(stored, offset); err != nil {
			return err
		}
		if a.swapped {
			endian.Swap(stored, a.stored.Size)
		}
		if narrowRow == nil {
			continue
		}
		if err := a.stored.widen(row, stored, a.holes); err != nil {
			return err
		}
	}
	return nil
}

func (a *Array) fillPiece(p Piece, box Box, samples []byte) {
	for row := range a.rows(p, box, samples) {
		repeat(row, a.fill)
	}
}

func repeat(dst, sample []byte) {
	for done := copy(dst, sample); done < len(dst); done *= 2 {
		copy(dst[done:], dst[:done])
	}
}
