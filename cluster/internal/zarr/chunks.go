package zarr

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/raster"
)

// Box is a part of an array. Where it passes the array's ends, it wraps around.
type Box struct{ Min, Size raster.Point }

// Piece is the part of a Box that lies in one chunk.
type Piece struct {
	Index                raster.Point // of the chunk
	inChunk, inBox, size raster.Point
}

// Pieces cuts a box that is not empty.
func (a *Array) Pieces(box Box) iter.Seq[Piece] {
	return func(yield func(Piece) bool) {
		var p Piece
		for {
			for axis, length := range a.Shape {
				at := ((box.Min[axis]+p.inBox[axis])%length + length) % length
				p.Index[axis], p.inChunk[axis] = at/a.Chunk[axis], at%a.Chunk[axis]
				p.size[axis] = min(a.Chunk[axis]-p.inChunk[axis], length-at, box.Size[axis]-p.inBox[axis])
			}
			if !yield(p) || !p.advance(box) {
				return
			}
		}
	}
}

// advance moves inBox to the next piece, if there is one.
func (p *Piece) advance(box Box) bool {
	for axis := raster.X; axis >= 0; axis-- {
		p.inBox[axis] += p.size[axis]
		if p.inBox[axis] < box.Size[axis] {
			return true
		}
		p.inBox[axis] = 0
	}
	return false
}

// rows yields each row of a piece in the box's samples, with its offset in the chunk's bytes.
func (a *Array) rows(p Piece, box Box, samples []byte) iter.Seq2[[]byte, int] {
	return func(yield func([]byte, int) bool) {
		size := a.Type.Size
		planes := p.size
		planes[raster.Y], planes[raster.X] = 1, 1
		var plane raster.Point
		for more := true; more; more = plane.Next(planes) {
			inBox, inChunk := offset(plane.Plus(p.inBox), box.Size), offset(plane.Plus(p.inChunk), a.Chunk)
			for range p.size[raster.Y] {
				if !yield(samples[inBox*size:][:p.size[raster.X]*size], inChunk*size) {
					return
				}
				inBox += box.Size[raster.X]
				inChunk += a.Chunk[raster.X]
			}
		}
	}
}

// Buffers read and write the chunks of arrays with one layout, on one goroutine.
type Buffers struct {
	array         *Array
	codec         codec
	stored, chunk []byte
}

// NewBuffers allocates little before the first use.
func (a *Array) NewBuffers() *Buffers { return &Buffers{array: a, codec: a.newCodec(a.chunkBytes())} }

func (a *Array) chunkBytes() int { return int(a.Chunk.Product()) * a.Type.Size }

// Read fills samples with a box, in this machine's byte order. A missing chunk is all fill value.
func (b *Buffers) Read(ctx context.Context, s store.Store, box Box, samples []byte) error {
	for p := range b.array.Pieces(box) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := b.readPiece(ctx, s, p, box, samples); err != nil {
			return fmt.Errorf("chunk %s: %w", b.array.Key(p.Index), err)
		}
	}
	return nil
}

func (b *Buffers) readPiece(ctx context.Context, s store.Store, p Piece, box Box, samples []byte) error {
	a := b.array
	stored, err := s.Read(ctx, a.Key(p.Index), b.stored)
	if errors.Is(err, fs.ErrNotExist) {
		for row := range a.rows(p, box, samples) {
			repeat(row, a.fill)
		}
		return nil
	}
	if err != nil {
		return err
	}
	b.stored = stored
	if err := b.codec.open(stored); err != nil {
		return err
	}
	for row, offset := range a.rows(p, box, samples) {
		if err := b.codec.read(row, offset); err != nil {
			return err
		}
		if a.swapped {
			endian.Swap(row, a.Type.Size)
		}
	}
	return nil
}

// Write stores a piece of a box's samples, which must be all that its chunk has inside the array.
func (b *Buffers) Write(ctx context.Context, s store.Store, p Piece, box Box, samples []byte) (err error) {
	a := b.array
	b.chunk = sized(b.chunk, a.chunkBytes())
	if p.size != a.Chunk {
		repeat(b.chunk, a.fill)
	}
	for row, offset := range a.rows(p, box, samples) {
		copy(b.chunk[offset:], row)
	}
	if a.swapped {
		endian.Swap(b.chunk, a.Type.Size)
	}
	b.stored, err = b.codec.encode(b.stored[:0], b.chunk)
	if err != nil {
		return err
	}
	return s.Write(ctx, a.Key(p.Index), b.stored)
}

func repeat(dst, sample []byte) {
	for done := copy(dst, sample); done < len(dst); done *= 2 {
		copy(dst[done:], dst[:done])
	}
}
