package zarr

import (
	"iter"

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

// rowStarts yields where each row of a piece starts in a box and in its chunk, in samples.
func (a *Array) rowStarts(p Piece, box Box) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		planes := p.size
		planes[raster.Y], planes[raster.X] = 1, 1
		var plane raster.Point
		for more := true; more; more = plane.Next(planes) {
			inBox, inChunk := offset(plane.Plus(p.inBox), box.Size), offset(plane.Plus(p.inChunk), a.Chunk)
			for range p.size[raster.Y] {
				if !yield(inBox, inChunk) {
					return
				}
				inBox += box.Size[raster.X]
				inChunk += a.Chunk[raster.X]
			}
		}
	}
}

// rows yields each row of a piece in the box's samples, with its offset in the stored chunk's bytes.
func (a *Array) rows(p Piece, box Box, samples []byte) iter.Seq2[[]byte, int] {
	return func(yield func([]byte, int) bool) {
		size := a.Type.Size
		for inBox, inChunk := range a.rowStarts(p, box) {
			if !yield(samples[inBox*size:][:p.size[raster.X]*size], inChunk*a.stored.Size) {
				return
			}
		}
	}
}
